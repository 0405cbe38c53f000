// The loop for plain rows, against JavaScript's own Number and Date, on tables that are large enough for threads.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { decode, read } from "@nanvolve/io";
import { expect, test } from "vitest";
import { seeded } from "../support/random.js";
import { useFolder } from "./peers.js";

const file = useFolder();
const bytesOf = (text) => new TextEncoder().encode(text);
const pick = (random, list) => list[Math.floor(random() * list.length)];
const digits = (random, count) => Array.from({ length: count }, () => Math.floor(10 * random())).join("");
const numberOf = (cell) => (/^(|na|nan)$/i.test(cell) ? NaN : Number(cell.replace("inf", "Infinity")));

function expectSame(found, cells, valueOfCell = numberOf) {
  expect(found.length).toBe(cells.length);
  const wrong = cells.findIndex((cell, i) => !Object.is(found[i], valueOfCell(cell)));
  expect(wrong < 0 ? "" : `${cells[wrong]} is read as ${found[wrong]}`).toBe("");
}

/** Up to 19 digits of the point half-way between two doubles, and their neighbours. */
function nearTie(random) {
  const half =
    (2n ** 53n + 2n * BigInt(Math.floor(random() * 2 ** 52)) + 1n) * 5n ** BigInt(pick(random, [0, 1, 2, 30]));
  return `${BigInt(String(half).slice(0, 19)) + BigInt(pick(random, [-1, 0, 0, 1]))}e-${pick(random, [0, 1, 2, 9])}`;
}

const SPELLINGS = [
  (random) => String((random() - 0.5) * 10 ** Math.floor(40 * random() - 20)),
  (random) => (random() * 10 ** Math.floor(260 * random() - 130)).toExponential(Math.floor(21 * random())),
  (random) => `${pick(random, ["", "-", "+"])}${digits(random, 1 + 20 * random())}.${digits(random, 20 * random())}`,
  (random) => `${pick(random, ["0.", ".", "-0.0000000000"])}${digits(random, 1 + 24 * random())}`,
  (random) => `${digits(random, 1 + 19 * random())}${pick(random, ["", "E+2", "e05", "e-22", "e-23", "e22"])}`,
  (random) => pick(random, ["0", "-0", "-0.0", "0e9", "NaN", "nan", "NA", "inf", "-inf", "5e-324", "1e400"]),
  nearTie,
];
const cellsOf = (random, count) => Array.from({ length: count }, () => pick(random, SPELLINGS)(random));

test.each([
  [1, ",", "\n"],
  [2, ", ", "\r\n"],
  [3, "\t", "\r"],
  [4, "  \t", " \n"],
  [5, "|", "\r\r\n"],
])("a grid of any spellings has the nearest doubles (seed %i)", (seed, delimiter, end) => {
  const random = seeded(seed);
  const cells = cellsOf(random, 60_000);
  const rows = Array.from({ length: cells.length / 6 }, (_, row) => cells.slice(6 * row, 6 * row + 6).join(delimiter));
  expectSame(decode(bytesOf(rows.join(end)), { layout: "grid", decimal: "." }).data, cells);
});

test("a column among words, quotes and comments is the same on several threads", () => {
  const random = seeded(6);
  const some = [...cellsOf(random, 5000), ""];
  const cells = Array.from({ length: 400_000 }, () => pick(random, some));
  const words = ["north", "a b", "é", '"x, y"', "a/b", '"two\nlines"'];
  const rows = cells.map((cell, row) => {
    const word = random() < 0.01 ? pick(random, words) : words[0];
    return `${random() < 0.001 ? "# a note\n" : ""}${row},${word},${cell}`;
  });
  writeFileSync(file("large.csv"), `t,place,y\n${rows.join("\n")}\n`);
  // Threads start after some reads.
  for (let round = 0; round < 12; round++) expectSame(read(file("large.csv"), { column: "y" }).data, cells);
});

test("decimal commas, and rows longer than a piece", () => {
  const cells = cellsOf(seeded(7), 60_000);
  const rows = [0, 1, 2].map((row) => cells.slice(20_000 * row, 20_000 * (row + 1)).join(";"));
  for (const text of [rows.join("\n"), cells.map((cell, i) => cell + (i % 4 < 3 ? ";" : "\n")).join("")])
    expectSame(decode(bytesOf(text.replaceAll(".", ",")), { layout: "grid", decimal: "," }).data, cells);
});

test.each([10, 16, 19, 23, 24])("dates of %i characters", (length) => {
  const random = seeded(length);
  const [first, last] = [Date.parse("0001-01-01"), Date.parse("9999-12-31")];
  const times = Array.from({ length: 20_000 }, (_, i) => first + ((i + 0.9 * random()) * (last - first)) / 20_000);
  const cells = times.map((time) => new Date(time).toISOString().slice(0, length));
  const text = `t,y\n${cells.map((cell) => `${cell.replace("T", pick(random, "T "))},1`).join("\n")}`;
  const [found] = decode(bytesOf(text)).coords;
  expectSame(found.map(Math.round), cells, (cell) => Date.parse(length === 10 ? cell : cell.replace(/Z?$/, "Z")));
});

test.each([
  "2023-02-29",
  "1900-02-29",
  "2024-04-31",
  "2024-13-01",
  "2024-01-00",
  "2024-01-01T10:60",
  "2024-01-01T10:00:61",
])("%s is no date", (cell) => {
  const rows = Array.from({ length: 3000 }, (_, row) => `${new Date(864e5 * row).toISOString().slice(0, 10)},1`);
  rows[1501] = `${cell},1`;
  expect(() => decode(bytesOf(`t,y\n${rows.join("\n")}`))).toThrow(/line 1503/);
});

test.each(["1e", "1.2.3", "-", "1-2", "nano", "1 2", "1,2"])("%s is not passed for a number", (cell) => {
  const rows = Array.from({ length: 3000 }, (_, row) => `${row},${row === 1501 ? cell : 0.5}`);
  const load = () => decode(bytesOf(`t,y\n${rows.join("\n")}`));
  if (cell === "-") expect(load().data[1501]).toBeNaN();
  else expect(load).toThrow(/line 1503/);
});

test("without WebAssembly, a table is read and a map is written with the same numbers", () => {
  const cells = cellsOf(seeded(8), 30_000);
  writeFileSync(file("plain.csv"), cells.map((cell, i) => cell + (i % 100 < 99 ? "," : "\r\n")).join(""));
  const program = `
    import { read, write } from "@nanvolve/io";
    write(process.argv[2], read(process.argv[1], { layout: "grid", missing: 0 }));`;
  const flags = ["--import", "data:text/javascript,delete globalThis.WebAssembly", "--input-type=module", "-e"];
  execFileSync(process.execPath, [...flags, program, file("plain.csv"), file("plain.tif")]);
  expectSame(read(file("plain.tif")).data, cells, (cell) => numberOf(cell) || NaN);
  expectSame(read(file("plain.csv"), { layout: "grid", missing: 0 }).data, cells, (cell) => numberOf(cell) || NaN);
});
