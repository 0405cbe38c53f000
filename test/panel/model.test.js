// The parts of the panel's model that need no browser.
import { expect, test } from "vitest";
import { cellFor } from "../../packages/labextension/src/model/code.ts";
import { parseMatrix } from "../../packages/labextension/src/model/matrix.ts";
import { formatOf, suggestedName } from "../../packages/labextension/src/model/result-file.ts";

test.for(["1 -2\n0.5 4e0", "[1, −2; 1/2, 4]", "[[1, -2], [.5, 4]]", "\n1\t-2\r\n0.5\t+4\r\n"])(
  "the matrix %j is understood",
  (text) => {
    expect(parseMatrix(text, 2)).toEqual([
      [1, -2],
      [0.5, 4],
    ]);
  },
);

test("a row or a column serves as a 1-D kernel", () => {
  expect(parseMatrix("1 2 3", 1)).toEqual([1, 2, 3]);
  expect(parseMatrix("1\n2\n3", 1)).toEqual([1, 2, 3]);
});

test.for([
  [" ", "is empty"],
  ["1 2\n3", "Row 2 of the matrix has a length of 1"],
  ["1 NaN", 'holds "NaN"'],
  ["1/0", 'holds "1/0"'],
  ["0x10", 'holds "0x10"'],
  ["1 2\n3 4", "type a single row"],
])("the matrix %j is refused: %s", ([text, message]) => {
  expect(() => parseMatrix(text, 1)).toThrow(message);
});

test.for([
  ["a/m.v2.FITS.gz", { hasFitsHeader: true }, "m.v2-smoothed.fits"],
  ["table.tsv", { format: "text" }, "table-smoothed.tsv"],
  ["table.dat", { format: "text" }, "table-smoothed.csv"],
  ["photo.png", { format: "png" }, "photo-smoothed.npy"],
  ["plain", { format: "npy" }, "plain-smoothed.npy"],
])("%s is saved in a format that can hold it", ([path, summary, name]) => {
  expect(suggestedName({ source: { kind: "file", path }, summary })).toBe(name);
});

test("a name to save under sets the format, and cannot leave the source's folder", () => {
  expect(formatOf("Map.FIT")).toBe("fits");
  expect(() => formatOf("../map.fits")).toThrow("give a name only");
  expect(() => formatOf("map.constructor")).toThrow("must end in");
});

test("a cell overwrites none of the notebook's names, and spells paths and columns as strings", () => {
  const call = { name: "convolve", kernel: { from: "library", name: "box", options: { width: 3 } }, options: {} };
  const data = { path: 'a"b\\\n.csv', part: { column: "<b>", x: null } };
  const notebook = "const { data, a: smoothed } = f(); let kernels = [];\nfunction data2() {}";
  expect(cellFor({ data, call, figure: {} }, notebook).split("\n")).toEqual([
    'import { compare, convolve, kernels as nanvolve_kernels, read } from "nanvolve";',
    "",
    'const data3 = read("a\\"b\\\\\\n.csv", { column: "<b>", x: null });',
    "const kernel = nanvolve_kernels.box({ width: 3 });",
    "const smoothed2 = convolve(data3, kernel);",
    "await compare(data3, smoothed2);",
  ]);
});
