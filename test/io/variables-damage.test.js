// Damaged NetCDF, HDF5, Zarr and .npz. NANVOLVE_SEED and NANVOLVE_EFFORT search further.
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { decode, inspect, read } from "@nanvolve/io";
import fc from "fast-check";
import { beforeAll, expect, test, vi } from "vitest";
import { expectClose, sizeOf } from "../support/arrays.js";
import { casesFrom, useFolder } from "./peers.js";

const file = useFolder();
const cases = casesFrom("variable_forms.py", file());
const [seed, effort] = [Number(process.env.NANVOLVE_SEED ?? 1), Number(process.env.NANVOLVE_EFFORT ?? 1)];

const stores = cases.filter(({ path }) => /(ocean|packed|bare)\d.zarr|sharded/.test(path));
const files = cases
  .filter(({ path }) => statSync(path).isFile() && !path.endsWith("chunks.nc"))
  .map((entry) => ({ ...entry, bytes: readFileSync(entry.path) }));
for (const path of ["single.h5", "deflated.h5"])
  files.push({
    title: path,
    path,
    options: {},
    bytes: readFileSync(new URL(`../fixtures/hdf5/${path}`, import.meta.url)),
  });

const share = fc.noBias(fc.nat(99_999)).map((n) => n / 100_000);
const anyOf = (entries) => fc.noBias(fc.nat(entries.length - 1)).map((index) => entries[index]);
const named = (entries) => anyOf(entries.map((entry) => ({ ...entry, [fc.toStringMethod]: () => entry.title })));
const changes = fc.array(fc.tuple(share, fc.nat(255)), { minLength: 1, maxLength: 4 });
const holds = (property, runs) => fc.assert(property, { seed, numRuns: runs * effort, endOnFailure: true });

beforeAll(() => {
  vi.spyOn(console, "warn").mockImplementation(() => {});
});

function unlessRefused(action) {
  try {
    return action();
  } catch (error) {
    if (error.name === "FileError" || error.name === "ArgumentError") return undefined;
    throw error;
  }
}

function expectSound(array) {
  if (!array) return;
  expect(array.data.length).toBe(sizeOf(array.shape));
  expect(array.coords.map((values) => values.length)).toEqual(array.shape);
}

/** Squaring the place aims most changes at the headers. */
function changed(bytes, list) {
  const copy = Uint8Array.from(bytes);
  for (const [at, byte] of list) copy[Math.floor(at ** 2 * bytes.length)] = byte;
  return copy;
}

/** Reads a store while one of its files, picked by `at` among those that `pattern` matches, is changed. */
function readChanged({ path, options }, pattern, at, change) {
  const names = readdirSync(path, { recursive: true }).filter(
    (name) => pattern.test(name) && statSync(join(path, name)).isFile(),
  );
  const target = join(path, names.sort()[Math.floor(at * names.length)]);
  const bytes = readFileSync(target);
  writeFileSync(target, change(bytes));
  try {
    return unlessRefused(() => read(path, options));
  } finally {
    writeFileSync(target, bytes);
  }
}

test("a truncated file is refused, or gives the very same array", () => {
  const property = fc.property(named(files), share, ({ bytes, options, path }, kept) => {
    const cut = bytes.subarray(0, Math.floor(kept * bytes.length));
    const array = unlessRefused(() => decode(cut, { ...options, name: basename(path) }));
    if (array) expectClose(array, decode(bytes, options), 0);
  });
  holds(property, 80);
});

test("changed bytes give a sound array or a clear error, and do no harm to the next file", () => {
  const property = fc.property(named(files), changes, ({ bytes, options }, list) => {
    expectSound(unlessRefused(() => decode(changed(bytes, list), options)));
  });
  holds(property, 100);
  expect(read(file("deflated.nc")).data).toEqual(
    Float32Array.from(cases.find(({ path }) => path.endsWith("deflated.nc")).data),
  );
});

test("any change to a classic header or a zip directory is survived", () => {
  const ours = files.filter(({ bytes }) => bytes[0] !== 0x89);
  const property = fc.property(named(ours), changes, ({ bytes, options }, list) => {
    const damaged = changed(
      bytes,
      bytes[0] === 0x50 ? list.map(([at, byte]) => [(1 - at) ** 0.1 * 0.99999, byte]) : list,
    );
    unlessRefused(() => inspect(damaged));
    expectSound(unlessRefused(() => decode(damaged, options)));
  });
  holds(property, 700);
});

test("a store with a truncated file is refused, or gives the very same array", () => {
  const property = fc.property(named(stores), share, share, (store, at, kept) => {
    const array = readChanged(store, /./, at, (bytes) => bytes.subarray(0, Math.floor(kept * bytes.length)));
    if (array) expectClose(array, store, 0);
  });
  holds(property, 30);
});

test("changed chunks give a sound array or a clear error", () => {
  holds(
    fc.property(named(stores), share, changes, (store, at, list) =>
      expectSound(readChanged(store, /\d$/, at, (bytes) => changed(bytes, list))),
    ),
    30,
  );
});

test("any wrong value in a store's metadata gives a sound array or a clear error", () => {
  const values = anyOf(["0", "-1", "3", "0.5", "1e15", "null", "true", '""', '"x"', "[]", "[[1]]", "{}"]);
  const property = fc.property(named(stores), share, share, values, (store, at, place, value) => {
    const change = (bytes) => {
      const found = [...String(bytes).matchAll(/(?<=[:[,]\s*)(?:"[^"]*"|[\w.-]+)(?=\s*[,\]}])/g)];
      const { index = 0, 0: old = "" } = found[Math.floor(place * found.length)] ?? {};
      return String(bytes).slice(0, index) + value + String(bytes).slice(index + old.length);
    };
    expectSound(readChanged(store, /\.zarray|\.zattrs|zarr\.json/, at, change));
  });
  holds(property, 60);
});

test.each([
  [{ shape: [1e6, 1e6, 7] }, /past the limit of 2147483647 samples/],
  [{ chunks: [1e5, 1e5, 3] }, /claims chunks of .* past the limit/],
  [{ shape: [3000, 3000, 3], chunks: [1, 1, 1] }, /limit of 4194304 chunks/],
  [{ compressor: { id: "bz2" } }, /the codec .*bz2/],
])("a store that claims %j is refused at once", (claim, message) => {
  const target = file("bare2.zarr/.zarray");
  const bytes = readFileSync(target);
  writeFileSync(target, JSON.stringify({ ...JSON.parse(bytes), ...claim }));
  expect(() => read(file("bare2.zarr"))).toThrow(message);
  writeFileSync(target, bytes);
});

test("a changed bit in a checksummed chunk never changes the array", () => {
  for (const { bytes, options, ...answer } of files.filter(({ path }) => /deflated.n/.test(path)))
    for (let at = bytes.length - 400; at < bytes.length; at += 57) {
      const array = unlessRefused(() =>
        decode(
          bytes.map((byte, i) => (i === at ? byte ^ 4 : byte)),
          options,
        ),
      );
      if (array) expectClose(array, answer, 0);
    }
});
