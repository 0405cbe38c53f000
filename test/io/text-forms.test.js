import { readFileSync } from "node:fs";
import fc from "fast-check";
import { decode, encode, inspect, read, select } from "nanvolve";
import { describe, expect, test } from "vitest";
import { sizeOf, warningsOf } from "../support/arrays.js";
import { decodeText, listed, unlessRefused } from "./files.js";
import { casesFrom, expectAnswer, useFolder } from "./peers.js";

const _ = Number.NaN;
const file = useFolder();
const csvOf = (array, options) => Buffer.from(encode(array, { format: "csv", ...options })).toString();

const cases = casesFrom("text_forms.py", file());

test.each(cases)("$title gives what was saved, in silence", (entry) => {
  expect(warningsOf(() => expectAnswer(entry))).toEqual([]);
  expect(inspect(readFileSync(entry.path)).hdus[0].shape).toEqual(entry.shape);
});

test("any edit to one of these gives a sound array or a clear error", () => {
  const jcamp = "##JCAMP-DX=5\n##FIRSTX=1\n##LASTX=5\n##NPOINTS=5\n##XYDATA=(X++(Y..Y))\n1AJT\n3CM7%\n##END=";
  const texts = [...cases.map(({ path }) => readFileSync(path, "utf8").slice(0, 900)), jcamp];
  const added = fc.string({ unit: fc.constantFrom(...',;|\t "\n#-.09a:/'), maxLength: 3 });
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat(999)), fc.nat(6), added), { maxLength: 4 });
  const property = fc.property(fc.noBias(fc.nat(texts.length - 1)), edits, (index, list) => {
    let text = texts[index];
    for (const [place, removed, more] of list) {
      const at = Math.floor((place / 1000) * text.length);
      text = text.slice(0, at) + more + text.slice(at + removed);
    }
    const array = unlessRefused(() => listed(text));
    if (array)
      expect([array.data.length, array.coords.map(({ length }) => length)]).toEqual([sizeOf(array.shape), array.shape]);
  });
  fc.assert(property, { seed: 6, numRuns: 1500 });
});

test("every decimal is read to the bit", () => {
  const digits = (most) => fc.stringMatching(new RegExp(`^[0-9]{1,${most}}$`));
  const spelt = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    fc.tuple(digits(18), digits(18), fc.integer({ min: -25, max: 25 })).map(([a, b, e]) => `${a}.${b}e${e}`),
    fc.tuple(digits(4), digits(18)).map(([a, b]) => `-${a}.${b}`),
    // Exactly between two doubles.
    fc.bigInt(2n ** 52n, 2n ** 53n).map((n) => `${n}.5`),
  );
  const cells = fc.sample(spelt, { seed: 1, numRuns: 8000 });
  expect([...decodeText(`y\n${cells.join("\n")}`).data]).toEqual(cells.map(Number));
});

test("a file of several megabytes is read across its pieces, whatever ends its lines", () => {
  const rows = Array.from({ length: 90_000 }, (_, i) => `${i},"é, ${i % 7}",${i / 8}`);
  for (const end of ["\r\r\n", "\r"]) {
    const { data, coords } = decodeText(["t,note,y", ...rows].join(end));
    expect(data).toHaveLength(rows.length);
    expect(data.every((value, i) => value === i / 8 && coords[0][i] === i)).toBe(true);
  }
});

describe("ASCII grids", () => {
  const esri = "NCOLS 3\nNROWS 2\nXLLCENTER 105\nYLLCENTER 205\nCELLSIZE 10\nNODATA_VALUE -1\n5 6\n7 8 -1.0\n9\n";
  const grass = "north: 220\nsouth: 200\neast: 130\nwest: 100\nrows: 2\ncols: 3\n5 6 7\n8 * 9\n";

  test.each([esri, grass])("%j has gaps and coordinates", (text) => {
    const crs = { transform: [10, 0, 100, 0, -10, 220] };
    expect(listed(text)).toMatchObject({ shape: [2, 3], data: [5, 6, 7, 8, _, 9], x: [215, 205], crs });
  });

  test("a wrong count is refused, and skipRows still reads the bare numbers", () => {
    expect(() => decodeText(esri.slice(0, -2))).toThrow(/fewer values than the 2 rows of 3/);
    expect(() => decodeText(`${esri} 1`)).toThrow(/more values/);
    expect(listed(grass, { skipRows: 6, missing: "*" })).toMatchObject({ data: [5, 6, 7, 8, _, 9], x: [0, 1] });
  });
});

describe("JCAMP-DX", () => {
  const jcamp = (body, form = "XYDATA=(X++(Y..Y))") =>
    `##TITLE=simulated\n##JCAMP-DX=5.01\n##XUNITS=NANOMETERS\n##YUNITS=ABSORBANCE\n##YFACTOR=0.001\n##FIRSTX=107\n##LASTX=100\n##NPOINTS=8\n##${form}\n${body}\n##END=\n`;

  test.each([
    ["plain", "107 1 2 3 $$ note\n104 5.0E+01 50,50 -12 -12"],
    ["packed", "107+1+2+3\n104+50+50+50-12-12"],
    ["squeezed", "107ABC\n104E0E0E0a2a2"],
    ["with differences", "107AJJ\n105CM7%%o2%\n100a2"],
    ["with repeats", "107AJT\n105CM7%T\n102E0a2T"],
    ["in pairs", "107,1;106,2;105,3\n104,50 103,50 102,50 101,-12 100,-12", "XYPOINTS=(XY..XY)"],
  ])("%s", (_title, body, form) => {
    expect(listed(jcamp(body, form))).toMatchObject({
      data: [0.001, 0.002, 0.003, 0.05, 0.05, 0.05, -0.012, -0.012],
      x: [107, 106, 105, 104, 103, 102, 101, 100],
      axisInfo: [{ name: "wavelength", unit: "nm" }],
      name: "absorbance",
    });
  });

  test.each([
    [jcamp("107AJJ\n105DM7%%o2%"), /check value on line 11/],
    [jcamp("107 1 2 3"), /3 points, where NPOINTS is 8/],
    [jcamp("107As99999999999"), /more points/],
    [jcamp("", "NTUPLES=NMR SPECTRUM"), /uses JCAMP-DX's NTUPLES/],
    [jcamp("107 1").repeat(2), /several JCAMP-DX blocks/],
  ])("fault %# is named", (text, message) => {
    expect(() => decodeText(text)).toThrow(message);
  });
});

test.each([
  [
    "USGS RDB",
    "# note\nagency_cd\tsite_no\tpeak_dt\tpeak_tm\tq\n5s\t15s\t10d\t6s\t8s\nUSGS\t0159\t2000-03-22\t\t5\nUSGS\t0159\t2001-06-08\t06:30\t6\n",
  ],
  ["TOA5", '"TOA5","mast"\n"TIMESTAMP","q"\n"TS","m/s"\n"","Avg"\n"2000-03-22 00:00:00",5\n"2001-06-08 06:30:00",6\n'],
  ["a table with empty notes", "date,notes,q,\n2000-03-22 00:00,,5,\n2001-06-08 06:30,,6,\n"],
])("%s opens on its values", (_title, text) => {
  const x = [Date.UTC(2000, 2, 22), Date.UTC(2001, 5, 8, 6, 30)];
  expect(listed(text)).toMatchObject({ name: "q", data: [5, 6], x, warnings: [] });
});

test("ICARTT's units and missing values are followed", () => {
  const header =
    "15, 1001\nName\nPlace\nSource\nMission\n1, 1\n2020, 1, 1, 2020, 1, 1\n1\nUTC, s\n1\n1\n-9999\nO3, ppb\n0\nUTC, O3";
  expect(listed(`${header}\n1, 5\n2, -9999\n`)).toMatchObject({ name: "O3", unit: "ppb", data: [5, _], x: [1, 2] });
});

test.each([
  ['<?xml version="1.0"?>\n<VOTABLE>\n1 2 3', /is a VOTable/],
  ["[\n[1,2,3],\n[4,5,6]\n]", /is JSON/],
  ["%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 5\n2 2 6", /Matrix Market/],
])("%j is refused by name", (text, message) => {
  expect(() => decodeText(text)).toThrow(message);
});

test.each(["#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#WERT!", "#¡REF!", "#NV", "Err:502"])("%s is a gap", (error) => {
  expect(listed(`day,ratio\n1,0.5\n2,${error}\n3,0.7`)).toMatchObject({ data: [0.5, _, 0.7], warnings: [] });
  expect(listed(`ratio\n${error}\n0.7`).data).toEqual([_, 0.7]);
});

test.each([
  ["Missing months are -99.99.", "5 -99.99 -1", [5, _, -1]],
  ["(-99.99 missing data;  -1 no data for days in month)", "5 -1 -99.99", [5, _, _]],
  ["(-99.99 missing data;  -1 no data for days in month)", "-2 -1 -99.99", [-2, -1, _]],
  ["missing_value = 1e20", "5 1e20 6", [5, _, 6]],
  ["NoData: -32768", "-5 -32768 6", [-5, _, 6]],
  ["Missing data are marked with 9999.0", "5 9999 6", [5, _, 6]],
  ["999 missing readings were filled", "998 999 1003", [998, 999, 1003]],
  ["missing: 12 days in 1999", "12 1999 999", [12, 1999, 999]],
  ["t: missing = 999", "998 999 1003", [998, 999, 1003]],
  ["y: missing = 0", "1 0 3", [1, _, 3]],
])("under the comment %j, %s are read rightly", (comment, values, data) => {
  const rows = values.split(" ").map((value, row) => `${998 + row},${value}`);
  expect(listed(`# ${comment}\nt,y\n${rows.join("\n")}`)).toMatchObject({ data, x: [998, 999, 1000], warnings: [] });
});

test.each([
  ["DATE (MM/DD/YYYY),MST,y\n01/02/2018,00:00,1\n01/02/2018,06:30,2", Date.UTC(2018, 0, 2, 6, 30)],
  ["date,logged,y\n2018-01-02,00:00,1\n2018-01-02,06:30,2", Date.UTC(2018, 0, 2, 6, 30)],
  ["year,month,day,at,y\n2018,1,2,00:00,1\n2018,1,2,06:30,2", Date.UTC(2018, 0, 2, 6, 30)],
  ["Year,DOY,MST,y\n2018,2,0,1\n2018,2,630,2", Date.UTC(2018, 0, 2, 6, 30)],
  ["time(UTC),y\n20180102:0000,1\n20180102:0630,2", Date.UTC(2018, 0, 2, 6, 30)],
  ["t,y\n20180102T000000Z,1\n20180102T063000Z,2", Date.UTC(2018, 0, 2, 6, 30)],
  [
    "period;y\n2018-01-02T00:00:00.0/2018-01-02T06:30:00.0;1\n2018-01-02T06:30:00.0/PT1H;2",
    Date.UTC(2018, 0, 2, 6, 30),
  ],
  ["period,y\n201712,1\n201801,2", Date.UTC(2018, 0, 1)],
])("the times of %j are x", (text, second) => {
  const series = listed(text);
  expect([series.x[1], series.data, series.axisInfo[0].unit]).toEqual([second, [1, 2], ""]);
});

test("a measurement that happens to fall is not x beside times that cannot be read", () => {
  expect(listed("when,a,b\n2018Q1,9,1\n2018Q2,8,5\n2018Q3,7,2", { column: "b" }).x).toEqual([0, 1, 2]);
});

test("a clock that is a measurement, and a month beside years that never repeat, are not part of x", () => {
  expect(listed("date,sunrise,y\n2024-01-01,07:10,1\n2024-01-02,07:09,2").x[0]).toBe(Date.UTC(2024, 0, 1));
  expect(listed("year,month,y\n2001,5,1\n2002,4,2\n2003,7,3", { column: "y" }).x).toEqual([2001, 2002, 2003]);
});

test("a light curve opens on its flux, and values on themselves rather than their errors", () => {
  expect(decodeText("TIME,TIMECORR,SAP_FLUX,PDCSAP_FLUX\n1,0,5,6\n2,0,5,6").name).toBe("PDCSAP_FLUX");
  expect(decodeText("t,rate,rate_err\n1,5,6\n2,5,6").name).toBe("rate");
});

describe("years of two digits", () => {
  const dates = (text, options) => listed(`date,y\n${text.split(" ").join(",1\n")},1`, options);

  test("get a century with a warning, or from the option", () => {
    const x = [Date.UTC(1958, 2, 29), Date.UTC(1958, 2, 30)];
    expect(dates("29/03/58 30/03/58")).toMatchObject({ x, warnings: [expect.stringContaining("century: 1900")] });
    expect(dates("13/03/24 14/03/24").x[0]).toBe(Date.UTC(2024, 2, 13));
    expect(dates("13/03/24 14/03/24", { century: 1900 })).toMatchObject({
      x: { 0: Date.UTC(1924, 2, 13) },
      warnings: [],
    });
  });

  test("are refused where spreadsheets disagree", () => {
    expect(() => dates("29/03/41 30/03/41")).toThrow(/century: 1900 or century: 2000/);
    expect(dates("29/03/41 30/03/41", { century: 1900 }).x[0]).toBe(Date.UTC(1941, 2, 29));
  });

  test("agree with a title that has them in full, or are refused", () => {
    const titled = (title, year) => listed(`${title}\ndate,y\n29/03/${year},1\n30/03/${year},1`);
    expect(titled("Rain in 2041", 41)).toMatchObject({ x: { 0: Date.UTC(2041, 2, 29) }, warnings: [] });
    expect(() => titled("Rain in 1924", 24)).toThrow(/century: 1900 or century: 2000/);
  });

  test("may come first", () => {
    expect(() => dates("24-03-01 24-03-02 24-03-03")).toThrow(/pass dateOrder: "dmy" or dateOrder: "ymd"/);
    expect(dates("24-03-01 24-03-02", { dateOrder: "ymd" }).x[1]).toBe(Date.UTC(2024, 2, 2));
  });
});

describe("each remedy that an error offers works", () => {
  test.each([
    ["dateOrder", "1/1/2000,5\n2/1/2000,6\n3/1/2000,7"],
    ["decimal", "1\t1,234\n2\t2,345"],
    ["decimal", "y\n1,5\n2,7"],
    ["names", "a,b\n1,2,3\n2,5,6", { column: 2 }],
    ["skipRows", "7\n8\n1,5\n2,6\n3,7\n4,8\n5,9"],
    ["missing", "x,y\n1,5\n2,ND\n3,<0.1\n4,-9", { missing: -9 }],
    ["layout", Array.from({ length: 7 }, (_, i) => `${i} ${2 * i} 1`).join("\n")],
    ["column", "t,id,a,a\n1,7,2,3\n2,7,5,6\n3,7,4,1"],
    ["x", "date,y\n2024-02-28,1\n2024-02-30,2\n2024-03-01,3"],
    ["encoding", Buffer.from("é\n1\n2\n", "latin1"), { encoding: "utf-8" }],
  ])("%s, for %j", (option, text, given = {}) => {
    let error;
    try {
      listed(text, { ...given, name: "a.csv" });
    } catch (caught) {
      error = caught;
    }
    expect(error).toMatchObject({ name: "FileError", option });
    for (const remedy of error.remedies) expect(listed(text, { ...given, ...remedy }).data.length).toBeGreaterThan(1);
  });
});

describe("writing", () => {
  test("keeps an instant's zone, and microseconds", () => {
    expect(csvOf(decodeText("time,y\n2024-02-01T00:00:00+01:00,1"))).toBe("time,y\n2024-01-31T23:00:00Z,1\n");
    expect(csvOf(decodeText("time,y\n2024-02-01T06:00:00,1"))).toBe("time,y\n2024-02-01T06:00:00,1\n");
    const fast = read(file("microseconds.csv"));
    expect(csvOf(fast)).toContain("2024-01-31T23:00:00.000250Z");
    expect(decodeText(csvOf(fast)).coords).toEqual(fast.coords);
  });

  test("extras are columns, and the values are still what is read", () => {
    const spectrum = decodeText("wave (nm),counts\n1,5\n2,6");
    const text = csvOf(spectrum, { extras: { error: { data: [0.5, _], shape: [2], unit: "ct" } } });
    expect(text).toBe("wave (nm),counts,error (ct)\n1,5,0.5\n2,6,NaN\n");
    expect(decodeText(text).name).toBe("counts");
    expect(() => csvOf([[1, 2]], { extras: { error: [[1, 2]] } })).toThrow(/beside a grid/);
  });

  test("history, a role and a calendar come back from ECSV", () => {
    const axisInfo = [{ name: "step", unit: "days since 2000-01-01", kind: "number", calendar: "360_day" }];
    const labels = { shape: [3], coords: [[30, 0, 60]], axisInfo, name: "tas", unit: "K", history: ["a,=1+1\nb"] };
    const text = csvOf({ data: [1, 2, 3], ...labels }, { format: "ecsv", extras: { model: [4, 5, 6] } });
    expect(listed(text)).toMatchObject({ data: [1, 2, 3], x: [30, 0, 60], axisInfo, history: labels.history });
    const banded = {
      data: [1],
      shape: [1],
      coords: [[7]],
      axisInfo: [{ name: "k", unit: "", kind: "number", role: "spectral" }],
    };
    expect(decodeText(csvOf(banded, { format: "ecsv" })).axisInfo).toEqual(banded.axisInfo);
  });

  test("a grid comes back from ECSV as a grid, however narrow", () => {
    const grid = select(decodeText("1 2 3\n4 5 6\n7 8 9"), { x: { index: [0, 2] } });
    expect(listed(csvOf(grid, { format: "ecsv" }))).toMatchObject({ shape: [3, 2], history: grid.history, header: {} });
  });

  const tall = Array.from({ length: 9 }, (_, i) => [i, 1, 2]);
  const named = (name) => ({ data: [4, 5, 7], shape: [3], name });
  test.each([
    [tall, [9, 3]],
    [tall.map((row) => row.slice(1)), [9, 2]],
    [
      [[1], [2]],
      [2, 1],
    ],
    [named("2024"), [3]],
    [named("NA"), [3]],
    [{ ...named("y"), coords: [[3, 1, 2]], axisInfo: [{ name: "depth", unit: "", kind: "number" }] }, [3]],
  ])("what read would take otherwise (%#) gets a warning with the options", (array, shape) => {
    let bytes;
    const [warning] = warningsOf(() => {
      bytes = encode(array, { format: "csv" });
    });
    const options = JSON.parse(`{${/needs (.*)/.exec(warning)[1]}}`.replace(/(\w+):/g, '"$1":'));
    expect(listed(bytes, options)).toMatchObject({ shape, data: array.data ?? array.flat() });
  });

  test("a row past the limit of columns gets a warning", () => {
    const wide = { data: new Float64Array(70_000), shape: [1, 70_000] };
    expect(warningsOf(() => encode(wide, { format: "csv" }))).toEqual([expect.stringContaining("65536 columns")]);
  });

  test("gaps alone come back", () => {
    expect([...decode(encode([_, _], { format: "tsv" })).data]).toEqual([_, _]);
  });
});
