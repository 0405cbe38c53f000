import { collapse, decode, select, smooth } from "nanvolve";
import { describe, expect, test } from "vitest";

const rows = Array.from({ length: 8 }, (_, i) => `${i},${"ab"[i % 2]},${i * i}`);
const bytes = new TextEncoder().encode(["time (h),station,rain", ...rows].join("\n"));
const readings = ({ data }) => [...data].filter(Number.isFinite).map((value) => Number(value.toFixed(9)));

test("series whose times interleave take a width in time, or count their own rows, but not each other's", () => {
  const merged = decode(bytes, { by: "station" });
  expect(() => smooth(merged, { box: 3 })).toThrow(/do not share their time.*give the width a unit.*x: null/);
  const means = [2, 20 / 3, 56 / 3, 26, 5, 35 / 3, 83 / 3, 37].map((value) => Number(value.toFixed(9)));
  expect(readings(smooth(merged, { box: "6 h" }))).toEqual(means);
  expect(readings(smooth(decode(bytes, { by: "station", column: "rain", x: null }), { box: 3 }))).toEqual(means);
});

test("nor are they integrated over each other's cells, which would halve both", () => {
  const merged = decode(bytes, { by: "station" });
  expect(() => collapse(merged, "time", "integral")).toThrow(/do not share their time/);
  expect(readings(collapse(merged, "time", "mean"))).toEqual([14, 21]);
});

describe("each of such series is smoothed as if it were alone", () => {
  const tableOf = (heading, lines, options) =>
    decode(new TextEncoder().encode([heading, ...lines].join("\n")), options);

  test("so a full window of its own readings is covered", () => {
    const options = { box: "4 h", align: "trailing", minCoverage: 1 };
    const merged = decode(bytes, { by: "station" });
    expect(readings(smooth(merged, options))).toEqual([2, 10, 26, 5, 17, 37]);
    expect(readings(smooth(select(merged, { station: "b" }), options))).toEqual([5, 17, 37]);
  });

  const places = { a: [0, 2, 4, 6, 8, 10, 14, 16], b: [1.5, 2.5, 6.5, 7, 11, 11, 15.5, 19], c: [5] };
  const cells = (name) => places[name].map((x, i) => `${x},${i === 2 ? "" : (i * i) % 7},${1 + (i % 2)}`);
  const lines = Object.keys(places).flatMap((name) => cells(name).map((line) => `${line},${name}`));
  test.each([
    ["time (h)", { box: "5 h", boundary: "reflect" }],
    ["time (h)", { sigma: "0.8 h", gaps: "fill" }],
    ["time (h)", { box: "5 h", statistic: "sum" }],
    ["depth (m)", { box: "7 m" }],
  ])("along %s, with %j", (x, options) => {
    const read = { x: 0, column: "rain" };
    const all = smooth(tableOf(`${x},rain,rain_err,station`, lines, { ...read, by: "station" }), options);
    const each = Object.keys(places).map((name) => smooth(tableOf(`${x},rain,rain_err`, cells(name), read), options));
    expect(readings(all)).toEqual(each.flatMap(readings));
    expect(readings(all.variance)).toEqual(each.flatMap(({ variance }) => readings(variance)));
  });
});

test("a column of directions is known by its name and unit", () => {
  const text = "time (h),wind_direction (deg),speed\n0,350,1\n1,20,2\n2,350,3\n";
  const wind = decode(new TextEncoder().encode(text), { column: "wind_direction" });
  const { data } = smooth(wind, { box: 3 });
  expect([data[0], data[2]]).toEqual([expect.closeTo(5, 9), expect.closeTo(5, 9)]);
  // The scatter of directions is no direction, so it has a median.
  expect(smooth(smooth(wind, { box: 3, statistic: "std" }), { box: 1, statistic: "median" }).shape).toEqual([3]);
});
