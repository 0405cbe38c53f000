// Axes that are easily mistaken for others: rounded, cut, or with a row absent.
import { select, smooth } from "nanvolve";
import { expect, test } from "vitest";
import { arrayOf, expectClose } from "../support/arrays.js";

const UNITS = { lat: "degrees_north", lon: "degrees_east", depth: "m", time: "" };
function on(axes, valueAt) {
  const coords = Object.values(axes).map((values) => Float64Array.from(values));
  const axisInfo = Object.keys(axes).map((name) => ({
    name,
    unit: UNITS[name],
    kind: name === "time" ? "date" : "number",
  }));
  return {
    ...arrayOf(
      coords.map(({ length }) => length),
      valueAt,
    ),
    coords,
    axisInfo,
  };
}

test("float32 longitudes 0.01° apart go all the way round, unless a few are left off", () => {
  const lon = Float32Array.from({ length: 36_000 }, (_, i) => (i - 17_999) / 100);
  const spike = (i) => (i === 0 ? 3 : 0);
  const ring = on({ lon }, spike);
  expect(smooth(ring, { box: 3 }).data.at(-1)).toBeCloseTo(1, 12);
  expect(select(ring, { lon: [179.895, -179.895] }).shape).toEqual([21]);
  expect(smooth(on({ lon: lon.subarray(0, -2) }, spike), { box: 3 }).data.at(-1)).toBe(0);
});

test("kilometres on a section along a parallel do not fall to depth", () => {
  const section = on({ depth: [0, 10, 20], lon: [0, 1] }, (i) => 3 * (i >> 1));
  expect(() => smooth(section, { fwhm: "300 km" })).toThrow(/needs its latitude.*give degrees/);
  const deep = [
    [1.5, 1.5],
    [3, 3],
    [4.5, 4.5],
  ];
  expect(() => smooth(section, { box: "30 m" })).toThrow("name another axis in axes");
  expectClose(smooth(section, { box: "0.03 km", axes: "depth" }), deep);
});

const months = Array.from({ length: 12 }, (_, month) => Date.UTC(2001, month, 1));

test("with a width in days, a slope on monthly dates is per true day", () => {
  const ramp = on({ time: months }, (i) => (months[i] - months[0]) / 86_400_000);
  expectClose(
    smooth(ramp, { box: "70 d", derivative: 1 }),
    months.map(() => 1),
    1e-9,
  );
});

test("a range from a month to its own year is the rest of that year", () => {
  expectClose(
    select(
      on({ time: months }, (i) => i),
      { time: ["2001-10", "2001"] },
    ),
    [9, 10, 11],
  );
});

test("a longitude outside a region that straddles the seam is refused", () => {
  const region = on({ lon: [340, 350, 0, 10] }, (i) => i);
  expect(() => select(region, { lon: 180 })).toThrow(/outside the axis; lon runs from 340 .* to 370/);
  expectClose(select(region, { lon: 1 }), [2]);
});

test("velocities with no unit are not taken for wavelengths", () => {
  const line = {
    ...arrayOf([3], (i) => i),
    coords: [[1, 2, 3]],
    axisInfo: [{ name: "VELO", unit: "", kind: "number" }],
  };
  expect(() => smooth(line, { fwhm: "2 km/s" })).toThrow(/km\/s fits none of the axes VELO \(no unit\)/);
});
