import { gzipSync } from "node:zlib";
import { decode, inspect, read } from "nanvolve";
import { describe, expect, test } from "vitest";
import { decodeText, listed } from "./files.js";

const _ = Number.NaN;

test("the CO2 sample needs no options: values against dates", () => {
  const co2 = read("notebooks/data/mauna-loa-co2-weekly.csv");
  expect(co2).toMatchObject({ shape: [2284], name: "co2", axisInfo: [{ name: "date", kind: "date" }] });
  expect([co2.coords[0][0], co2.data[0]]).toEqual([Date.UTC(1958, 2, 29), 316.1]);
  expect(co2.data.filter(Number.isNaN)).toHaveLength(59);
});

describe("one series, however it was saved", () => {
  const plain = "t,flux (µJy)\n1,1500.5\n2,\n3,-2.25\n";
  const utf16 = (text) => Buffer.from(text, "utf16le");

  test.each(
    Object.entries({
      plain,
      "with a byte-order mark": `\ufeff${plain}`,
      "as UTF-16": utf16(`\ufeff${plain}`),
      "as big-endian UTF-16": utf16(`\ufeff${plain}`).swap16(),
      "as UTF-16 without a mark": utf16(plain),
      "with gzip": gzipSync(plain),
      "with Windows line ends": plain.replaceAll("\n", "\r\n"),
      "with doubled Windows line ends": plain.replaceAll("\n", "\r\r\n"),
      "with old Mac line ends": plain.replaceAll("\n", "\r"),
      "with tabs": plain.replaceAll(",", "\t"),
      "with trailing commas": plain.replaceAll("\n", ",\n"),
      "with a margin of empty cells": ",t,flux (µJy)\n,1,1500.5\n,2,\n,3,-2.25\n",
      "with semicolons and decimal commas": "t;flux (µJy)\n1;1.500,5\n2;NA\n3;−2,25",
      "with spaces and decimal commas": "t flux (µJy)\n1 1500,5\n2 nan\n3 -2,25",
      "with Excel's sep line": "sep=|\nt|flux [µJy]\n1|1500.5\n2|#N/A\n3|-2.25",
      "with quotes": '"t", "flux\n(µJy)"\n"1", "1,500.5"\n"2", ""\n"3", "-2.25"',
      "with titles and settings": `Run 7, 5" telescope\nLatitude,19.5\n,\n${plain}`,
      "with comments": "# note\nt,flux (µJy)\n1,1500.5\n% 9,9\n2,N/A\n3,-2.25\n# end",
      "with a commented header": "# made in 2024\n# t flux (µJy)\n#-------\n 1  1500.5\n 2\tNaN # cloud\n 3  -2.25",
      "with blank rows": "\nt,flux (µJy)\n\n1,1500.5\n,\n2,\n\n3,-2.25\n,\n\n",
      "with Fortran exponents": "t flux[µJy]\n1D0 0.15005D+04\n2.0d0 NaN\n3. -0.225+001",
      "with characters of full width": "t,flux（µJy）\n１,１５００．５\n２,\n３,－２．２５",
      "with a row of units": "t,flux\n-,µJy\n1,1500.5\n2,--\n3,-2.25",
      "with a row of dashes": "t,flux (µJy)\n-,-\n1,1500.5\n2,-\n3,-2.25",
      "with a column of text": 't,site,flux (µJy)\n1,"Hilo, HI",1500.5\n2,Mauna Loa,\n3,,-2.25',
    }),
  )("%s", (_title, text) => {
    expect(listed(text)).toMatchObject({
      x: [1, 2, 3],
      data: [1500.5, _, -2.25],
      name: "flux",
      unit: "µJy",
      warnings: [],
    });
  });
});

test("Western signs and letters that every Latin code page shares are read in silence, or as encoding says", () => {
  const bytes = Buffer.from("Gr\xf6\xdfe (\x80/m\xb3)\n1\n", "latin1");
  expect(listed(bytes)).toMatchObject({ name: "Größe", unit: "€/m³", warnings: [] });
  expect(listed(bytes, { encoding: "windows-1251" })).toMatchObject({ unit: "Ђ/mі", warnings: [] });
});

test.each([
  ["Polish", "przep\xb3yw", "windows-1250", "przepływ"],
  ["Japanese", "\x83\x66\x81\x5b\x83\x5e", "shift_jis", "データ"],
])("a %s word is no Western one", (_title, word, encoding, name) => {
  const bytes = Buffer.from(`t,${word}\n1,2\n`, "latin1");
  expect(() => listed(bytes)).toThrow(new RegExp(`line 1 that are neither UTF-8 nor Western text.*${encoding}`));
  expect(listed(bytes, { encoding }).name).toBe(name);
});

test("words in another script need their code page", () => {
  const bytes = Buffer.from("\xe4\xee\xe6\xe4\xfc\n1\n", "latin1");
  expect(() => listed(bytes)).toThrow(/neither UTF-8 nor Western text.*windows-1251/);
  expect(listed(bytes, { encoding: "windows-1251" }).name).toBe("дождь");
  expect(listed(Buffer.from("Größe\n1\n", "latin1")).name).toBe("Größe");
});

test("a measurement that happens to rise is not taken for x beside t", () => {
  expect(listed("rain,t\n1.5,1\n2,2\n4.5,3")).toMatchObject({ x: [1, 2, 3], data: [1.5, 2, 4.5] });
  expect(listed("depth,t\n1,9\n2,8.5\n3,6")).toMatchObject({ x: [1, 2, 3], data: [9, 8.5, 6] });
  const open = "rain,t\n1.5,1\n2,2\n4.5,7";
  expect(() => listed(open)).toThrow(/several columns/);
  expect(listed(open, { column: "rain" }).x).toEqual([1, 2, 7]);
});

test("a decimal year beside the parts of a date is no measurement", () => {
  const text = "year,month,decimal,co2\n1958,3,1958.208,315\n1958,4,1958.292,317\n1958,5,1958.375,316";
  expect(listed(text)).toMatchObject({ name: "co2", x: { 0: Date.UTC(1958, 2, 1) } });
});

test("words under the headings are refused, unless the line above is evidently a title", () => {
  expect(() => listed("rain\ntrace\n1\n2")).toThrow(/the headings or a row/);
  expect(listed("rain\ntrace\n1\n2", { missing: "trace" }).data).toEqual([Number.NaN, 1, 2]);
  const noted = "time,rain\nelapsed,gauge\n1,5\n2,3";
  expect(() => listed(noted)).toThrow(/the headings or a note/);
  expect(listed(noted, { names: ["time", "rain"] })).toMatchObject({ name: "rain", data: [5, 3] });
  for (const title of ["Station,Hilo", "Latitude,19.5", "Hilo, Hawaii", "Date:,unknown"])
    expect(listed(`${title}\ntime,rain\n1,5\n2,3`)).toMatchObject({ name: "rain", warnings: [] });
  expect(() => listed("load,strain\nnewtons,microstrain\n1,5\n2,3")).toThrow(/the headings or a note/);
  const undetected = "site,y\nHilo,ND\nKona,3\nPuna,4";
  expect(() => listed(undetected)).toThrow(/if it is a row, pass missing: "ND"/);
  expect(listed(undetected, { missing: "ND" }).data).toEqual([_, 3, 4]);
});

test("headings that do not match their columns are not taken for a grid's title", () => {
  const rows = "\n3 1 7\n1 5 2\n2 2 9";
  expect(() => listed(`depth air temp rain${rows}`)).toThrow(/4 names on line 1 but 3 cells/);
  expect(() => listed('"a" "b" "c"\n"1" 3 1 7\n"2" 1 5 2')).toThrow(/3 names on line 1 but 4 cells/);
  expect(listed(`Counts of the north field${rows}`).shape).toEqual([3, 3]);
});

test.each([
  ["2024-03-29", Date.UTC(2024, 2, 29)],
  ["2024/3/29", Date.UTC(2024, 2, 29)],
  ["20240329", Date.UTC(2024, 2, 29)],
  ["20240329.0", Date.UTC(2024, 2, 29)],
  ["2024-03", Date.UTC(2024, 2)],
  ["29/03/2024", Date.UTC(2024, 2, 29)],
  ["3/29/2024 1:05 PM", Date.UTC(2024, 2, 29, 13, 5)],
  ["02.03.2024", Date.UTC(2024, 2, 2)],
  ["29-Mar-2024", Date.UTC(2024, 2, 29)],
  ['"March 29, 2024"', Date.UTC(2024, 2, 29)],
  ["2024-03-29T06:30:15.25-03:30", Date.UTC(2024, 2, 29, 10, 0, 15, 250)],
])("the date %s is a coordinate", (date, time) => {
  expect(listed(`date,y\n${date},5\n`)).toMatchObject({ x: [time], data: [5], axisInfo: [{ kind: "date" }] });
});

test.each([
  ["depth,velocity\n1,5\n2,6\n3,7", "depth", "velocity"],
  ["run,time\n1,5\n2,9\n3,7", "run", "time"],
  ["id,wavelength,flux\n1,5,0\n2,6,0\n3,7,0", "wavelength", "flux"],
  ["site,energy\nHilo,5\nKona,6", "index", "energy"],
])("in %j, %s is x and %s the values", (text, x, name) => {
  expect(decodeText(text)).toMatchObject({ name, axisInfo: [{ name: x }] });
});

test("a date and its time are one cell among spaces", () => {
  expect(listed("date\ttime\ty\n2024-03-29\t06:30\t5")).toMatchObject({ name: "y", warnings: [] });
  expect(listed("2024-03-29 06:30 5\n2024-03-29 07:30 6").x).toEqual([6, 7].map((h) => Date.UTC(2024, 2, 29, h, 30)));
});

test("a spreadsheet's serial dates need an option", () => {
  const text = "date,y\n45302,1\n45303.25,2";
  expect(() => listed(text)).toThrow(/pass serialDates: true/);
  expect(listed(text, { serialDates: true }).x).toEqual([Date.UTC(2024, 0, 11), Date.UTC(2024, 0, 12, 6)]);
  expect(listed(text, { serialDates: 1904 }).x[0]).toBe(Date.UTC(2028, 0, 12));
  expect(listed(text, { serialDates: false }).x).toEqual([45302, 45303.25]);
});

test("missing takes numbers and words, in x too", () => {
  const text = "x,y\n-999,-999.0\n0,ND\n1,5\n2,-9\n";
  expect(listed(text, { missing: [-999, "ND", "-9"] })).toMatchObject({ x: [_, 0, 1, 2], data: [_, _, 5, _] });
  expect(listed("date,y\n2024-01-01,1\n-999,2\n2024-01-03,3", { missing: -999 }).x[1]).toBe(_);
  expect(listed("x,y\n0,5\n1,0\n2,7", { missing: 0 })).toMatchObject({ x: [0, 1, 2], data: [5, _, 7] });
});

test("unnamed numbers are a grid, and titles go to the header", () => {
  const grid = listed("Scan 4,,\n,,\n5,,3\n1,NaN,2\n");
  expect(grid).toMatchObject({ shape: [2, 3], data: [5, _, 3, 1, _, 2], header: { COMMENT: ["Scan 4"] } });
  const labelled = listed(",0,1\n10,1,2\n20,3,4\n", { layout: "grid", x: 0 });
  expect(labelled).toMatchObject({ shape: [2, 2], data: [1, 2, 3, 4], x: [10, 20] });
});

describe("no row is dropped or shifted silently", () => {
  test.each([
    ["an empty line in a single column", "y\n\n1\n\n3\n", [_, 1, _, 3]],
    ["an empty row of a grid", "1,2,3\n,,\n0,5,6\n", [1, 2, 3, _, _, _, 0, 5, 6]],
  ])("%s is a gap, with a warning", (_title, text, data) => {
    expect(listed(text)).toMatchObject({ data, warnings: [expect.stringContaining("read as gaps")] });
  });

  test.each(["Source: NOAA", "Total,11"])("the footer %s is left out, with a warning", (footer) => {
    expect(listed(`x,y\n1,5\n2,6\n${footer}\n`)).toMatchObject({
      data: [5, 6],
      warnings: [expect.stringContaining("line 4")],
    });
  });

  test.each([
    ["100 5\n101 6\n[Comments]\nlaser 532\npower 10 mW\nslit 25", 3],
    ["x,y\n1,5\n2,6\n\nlaser,532\n", 5],
    ["1\t5\n2\t6\n>>>>>End Spectral Data<<<<<", 3],
    ["5\n6\nEND\n", 3],
  ])("the footer of %j is left out, with a warning", (text, line) => {
    expect(listed(text)).toMatchObject({ data: [5, 6], warnings: [expect.stringContaining(`line ${line}`)] });
  });

  test.each([
    ["y\nND\n3\n4", 2],
    ["y\n<0.5\n3\n4", 2],
    ["y\n3\n########\n4", 3],
    [",5,3,4\n1,7,7,7\n2,8,8,8", 1],
  ])("%j is refused, since a line could be read two ways", (text, line) => {
    expect(() => listed(text)).toThrow(`line ${line}`);
  });

  test.each([["x,y\n#REF!,3\n2,4", 2]])("the doubtful row of %j gets a warning with its line", (text, line) => {
    expect(listed(text)).toMatchObject({ data: [3, 4], warnings: [expect.stringContaining(`line ${line}`)] });
  });

  test("rows out of order stay so, with a warning", () => {
    expect(listed("time,y\n2,5\n1,6\n3,7")).toMatchObject({
      x: [2, 1, 3],
      warnings: [expect.stringContaining("not in order")],
    });
  });

  test.each([
    ["a short row", "x,y\n1,5\n2\n3,7\n4,8", /1 cell on line 3/],
    ["a long row", "x,y\n1,5\n2,6,7\n3,7\n4,8", /3 cells on line 3/],
    ["a cut last row", "x,y\n1,5\n2,6\n3,7\n4", /line 5.*truncated/],
    ["a faulty first value", "1,5o\n2,6\n3,7\n4,8", /"5o" on line 1/],
    ["a faulty first coordinate", "x,y\nabout,5\n2,6\n3,7\n4,8", /"about" on line 2/],
    ["a cell too narrow to show", "date,y\n2024-01-01,1\n########,2\n2024-01-03,3", /"########" on line 3/],
    ["a second header", "x,y\n1,5\nx,y\n2,6\n3,7", /on line 3/],
    ["an impossible date", "date,y\n2024-02-28,1\n2024-02-30,2\n2024-03-01,3", /"2024-02-30" on line 3/],
    ["an impossible day", "year,month,day,y\n2023,2,28,1\n2023,2,29,2\n2023,3,1,3", /"29" on line 3/],
    ["an open quote", 'x,y\n1,5\n2,"6\n3,7\n4,8', /quote on line 3/],
    ["mixed decimal marks", "x;y\n1;5,5\n2;6.5\n3;7,5", /"6.5" on line 3/],
    ["an accountant's negative", "x,y\n1,5\n2,(6.5)\n3,7", /on line 3.*minus sign/],
    ["values that are all words", "time,y\n1,5%\n2,6%", /no evident column/],
  ])("%s is an error that names the place", (_title, text, message) => {
    expect(() => decodeText(text)).toThrow(message);
  });
});

describe("an ambiguous file names the option that settles it", () => {
  const tall = Array.from({ length: 7 }, (_, i) => `${i} ${2 * i} 1`).join("\n");

  test.each([
    ["a,b,c\n1,2,3\n2,5,6", { column: "C" }, { data: [3, 6], x: [1, 2] }],
    ["a,b\n1,2,3\n2,5,6", { names: ["t", "flux", "error"] }, { data: [2, 5] }],
    ["1\n1,5\n2,6\n3,7", { skipRows: 1 }, { data: [5, 6, 7] }],
    ["01/02/2024,5\n01/03/2024,6", { dateOrder: "mdy" }, { x: [Date.UTC(2024, 0, 2), Date.UTC(2024, 0, 3)] }],
    ["1\t1,234\n2\t2,345", { decimal: "," }, { data: [1.234, 2.345] }],
    ["1;1.234\n2;2.345", { decimal: "." }, { data: [1.234, 2.345] }],
    ["y\n1,5\n2,7", { decimal: "," }, { data: [1.5, 2.7] }],
    ["x,y\n1,5\n2,ND\n3,7", { missing: "ND" }, { data: [5, _, 7] }],
    [tall, { layout: "grid" }, { shape: [7, 3] }],
  ])("%j needs %o", (text, options, expected) => {
    expect(() => decodeText(text)).toThrow(new RegExp(`(pass|or) .*${Object.keys(options)[0]}`));
    expect(listed(text, options)).toMatchObject(expected);
  });
});

test("inspect lists a table's columns and a grid's shape", () => {
  const [table] = inspect(Buffer.from("date,site,rain (mm)\n2024-01-01,Hilo,5\n")).hdus;
  expect(table).toMatchObject({ kind: "table", shape: [1], x: 0, column: 2 });
  expect(table.columns.map(({ kind }) => kind)).toEqual(["date", "other", "number"]);
  expect(inspect(Buffer.from("1 2 3\n0 5 6")).hdus).toMatchObject([{ kind: "image", shape: [2, 3] }]);
});

test.each([
  [() => decodeText(""), /is empty/],
  [() => decodeText("<!DOCTYPE html><p>404</p>"), /web page/],
  [() => decodeText("\0\0\0\0\x01\x02"), /binary data/],
  [() => decodeText("no numbers", { name: "MAP.FITS" }), /MAP.FITS is named as FITS but/],
  [() => decodeText("1", { encoding: "klingon" }), /encoding is "klingon"/],
  [() => decodeText("a,a\n1,2", { column: "a" }), /columns 0 and 1; pass a number/],
  [() => decodeText("1", { layout: "grid", column: 0 }), /leave one out/],
  [() => decodeText("1", { skip_rows: 1 }), /did you mean skipRows/],
  [() => decode("map.fits"), /use read for a path/],
])("bad input %# gets a clear error", (action, message) => {
  expect(action).toThrow(message);
});
