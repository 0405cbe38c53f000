// Files and right answers from astropy, NumPy, pandas, Pillow and tifffile, by way of the scripts in peers/.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { read } from "@nanvolve/io";
import { afterAll, expect } from "vitest";
import { expectClose } from "../support/arrays.js";
import { runPython } from "../support/python.js";

const scripts = fileURLToPath(new URL("peers", import.meta.url));

/** An empty folder that lasts for one test file. The function gives the path of a file in it. */
export function useFolder() {
  const folder = mkdtempSync(join(tmpdir(), "nanvolve-io-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name = "") => join(folder, name);
}

export function runPeer(script, args) {
  const source = readFileSync(join(scripts, script), "utf8");
  return runPython(`import sys; sys.path.insert(0, ${JSON.stringify(scripts)})\n${source}`, args);
}

/** What astropy, NumPy or pandas finds in each of these files. */
export function readBack(paths, script = "read_back.py") {
  return JSON.parse(runPeer(script, paths), (_, value) =>
    ["NaN", "Infinity", "-Infinity"].includes(value) ? +value : value,
  );
}

/** Runs a script of peers/, and gives the cases that it reports. */
export function casesFrom(script, ...args) {
  const unpack = (base64) => new Float64Array(new Uint8Array(Buffer.from(base64, "base64")).buffer);
  return JSON.parse(runPeer(script, args)).map((entry) => ({
    ...entry,
    title: `${basename(entry.path)} ${JSON.stringify(entry.options)}`,
    data: unpack(entry.data),
    coords: Object.entries(entry.coords).map(([axis, values]) => [Number(axis), unpack(values)]),
  }));
}

const largest = (values) =>
  values.reduce((most, value) => (Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most), 0);

/** Expects `load`, given a case's path and options, to give the case's values, coordinates and labels. */
export function expectAnswer({ title, path, options, data, shape, tolerance, coords, labels }, load = read) {
  const array = load(path, options);
  expectClose(array, { data, shape }, tolerance * largest(data), `${title}: sample`);
  expect(array.coords.map((values) => values.length)).toEqual(shape);
  expect(array).toMatchObject(labels);
  for (const [axis, values] of coords) {
    const along = [values.length];
    expectClose(
      { data: array.coords[axis], shape: along },
      { data: values, shape: along },
      1e-13 * largest(values),
      "coordinate",
    );
  }
}
