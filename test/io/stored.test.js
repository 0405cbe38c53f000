// Files that earlier versions wrote still open, whole. scripts/fixtures/stored.js made them.
import { readdirSync, readFileSync } from "node:fs";
import { read } from "nanvolve";
import { expect, test } from "vitest";
import { warningsOf } from "../support/arrays.js";

const root = new URL("../fixtures/stored/", import.meta.url);
const files = readdirSync(root).flatMap((commit) => {
  const written = JSON.parse(readFileSync(new URL(`${commit}/written.json`, root), "utf8"));
  return Object.entries(written).map(([name, array]) => [`${commit}/${name}`, array]);
});

test.each(files)("%s gives what was written", (path, { data, coords, ...labels }) => {
  let array;
  const warnings = warningsOf(() => {
    array = read(new URL(path, root));
  });
  expect(warnings).toEqual([]);
  expect([...array.data]).toEqual(data.map((value) => value ?? Number.NaN));
  expect(array).toMatchObject(labels);
  if (coords) expect(array.coords.map((axis) => [...axis])).toEqual(coords);
});
