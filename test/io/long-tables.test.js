import { decode, smooth } from "nanvolve";
import { expect, test } from "vitest";

const rows = Array.from({ length: 8 }, (_, i) => `${i},${"ab"[i % 2]},${i * i}`);
const bytes = new TextEncoder().encode(["time (h),station,rain", ...rows].join("\n"));
const readings = ({ data }) => [...data].filter(Number.isFinite).map((value) => Number(value.toFixed(9)));

test("series whose times interleave take a width in time, or count their own rows, but not each other's", () => {
  const merged = decode(bytes, { by: "station" });
  expect(() => smooth(merged, { box: 3 })).toThrow(/do not share their time.*give the width a unit.*x: null/);
  const means = [2, 20 / 3, 56 / 3, 26, 5, 35 / 3, 83 / 3, 37].map((value) => Number(value.toFixed(9)));
  expect(readings(smooth(merged, { box: "5 h" }))).toEqual(means);
  expect(readings(smooth(decode(bytes, { by: "station", column: "rain", x: null }), { box: 3 }))).toEqual(means);
});
