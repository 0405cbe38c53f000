// The parts of the panel's model that need no browser.
import { expect, test } from "vitest";
import { cellFor } from "../../packages/labextension/src/model/code.ts";
import { parseMatrix } from "../../packages/labextension/src/model/matrix.ts";
import { declaredNames } from "../../packages/labextension/src/model/names.ts";
import { typedNumber } from "../../packages/labextension/src/model/numbers.ts";
import { formatOf, suggestedName } from "../../packages/labextension/src/model/result-file.ts";
import { partFrom } from "../../packages/labextension/src/model/typed.ts";

test.for([
  "1 -2\n0.5 4e0",
  "[1, −2; 1/2, 4]",
  "[[1, -2], [.5, 4]]",
  "\n1\t-2\r\n0.5\t+4\r\n",
  "1,0\t-2\n0,5\t4",
  "1, -2; 0,5, 4",
])("the matrix %j is understood", (text) => {
  expect(parseMatrix(text, 2)).toEqual([
    [1, -2],
    [0.5, 4],
  ]);
});

test("a row or a column serves as a 1-D kernel", () => {
  expect(parseMatrix("1 2 3", 1)).toEqual([1, 2, 3]);
  expect(parseMatrix("1\n2\n3", 1)).toEqual([1, 2, 3]);
  expect(parseMatrix("1,2,3", 1)).toEqual([1, 2, 3]);
  expect(parseMatrix("0,25 0,5 0,25", 1)).toEqual([0.25, 0.5, 0.25]);
});

test.for([
  [" ", "is empty"],
  ["1 2\n3", "Row 2 of the matrix has a length of 1"],
  ["0,25;0,5;0,25", "may part two numbers or mark decimals"],
  ["1 NaN", 'holds "NaN"'],
  ["1/0", 'holds "1/0"'],
  ["0x10", 'holds "0x10"'],
  ["1 2\n3 4", "type a single row"],
])("the matrix %j is refused: %s", ([text, message]) => {
  expect(() => parseMatrix(text, 1)).toThrow(message);
});

test.for([
  ["a/m.v2.FITS.gz", { ending: "fits" }, "m.v2-smoothed.fits"],
  ["table.tsv", { ending: "csv" }, "table-smoothed.tsv"],
  ["table.dat", { ending: "csv" }, "table-smoothed.csv"],
  ["photo.png", { ending: "npy" }, "photo-smoothed.npy"],
  ["sst.zarr", { ending: "nc" }, "sst-smoothed.nc"],
  ["plain", { ending: "npy" }, "plain-smoothed.npy"],
])("%s is saved in a format that can hold it", ([path, summary, name]) => {
  expect(suggestedName({ source: { kind: "file", path }, summary })).toBe(name);
});

test.for([
  ["1,5", 1.5],
  ["0,125", 0.125],
  [" −2.5e1", -25],
  ["1,500", NaN],
  ["1.500,5", NaN],
  ["1 500", NaN],
])("a field that holds %j gives %d", ([text, number]) => {
  expect(typedNumber(text)).toBe(number);
});

test("a name to save under sets the format, and holds no folder", () => {
  expect(formatOf("Map.FIT")).toBe("fits");
  expect(() => formatOf("../map.fits")).toThrow("give a name only");
  expect(() => formatOf("map.constructor")).toThrow("must end in");
});

test("a cell overwrites none of the notebook's names, and spells paths and columns as strings", () => {
  const call = { name: "convolve", kernel: { from: "library", name: "box", options: { width: 3 } }, options: {} };
  const data = { path: 'a"b\\\n.csv', part: { column: "<b>", x: null } };
  const notebook = "const { data, a: smoothed } = f(); let kernels = [];\nfunction data2() {}";
  expect(
    cellFor({ data, calls: [call], figure: { options: {} } }, { names: declaredNames(notebook) }).split("\n"),
  ).toEqual([
    'import { compare, convolve, kernels as nanvolve_kernels, read } from "nanvolve";',
    "",
    'const data3 = read("a\\"b\\\\\\n.csv", { column: "<b>", x: null });',
    "const kernel = nanvolve_kernels.box({ width: 3 });",
    "const smoothed2 = convolve(data3, kernel);",
    "await compare(data3, smoothed2);",
  ]);
});

test.for([
  ["const n = 200, data = [1, 2];", ["n", "data"]],
  ["let [a, , ...b] = f(), { c = 1, d: e, ...g }: T = h;", ["a", "b", "c", "e", "g"]],
  ['import data, { x as kernel } from "other"; import * as width from "y";', ["data", "kernel", "width"]],
  ['import { read, smooth as blur } from "nanvolve";', ["blur"]],
  ["function f(data) { const kernel = 1; } class A {} enum B {} if (f) { var smoothed; }", ["f", "A", "B", "smoothed"]],
  ['// const data\nconst s = "let kernel"; const = ; const after = 1', ["s", "after"]],
])("the cell %j declares %j", ([cell, names]) => {
  expect(declaredNames(cell)).toEqual(names);
});

test.for([
  ["-999,0", ",", [-999]],
  ["-9,99; -0,5, 7 8", ",", [-9.99, -0.5, 7, 8]],
  ["-999,0", ".", [-999, 0]],
  ["ND, no data; −1e3", ".", ["ND", "no data", -1000]],
])("the gap values %j, where the decimal mark is %j, are %j", ([text, decimal, missing]) => {
  expect(partFrom({ field: "missing", text }, { isText: true, decimal })).toEqual({ missing });
});
