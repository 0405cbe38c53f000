import { encode } from "nanvolve";
import { expect, test } from "vitest";
import { warningsOf } from "../support/arrays.js";

const axis = (name) => ({ name, unit: "m", kind: "number" });
const map = {
  data: [1, 2, 3, 4],
  shape: [2, 2],
  coords: [Float64Array.of(0, 1), Float64Array.of(0, 1)],
  axisInfo: [axis("y"), axis("x")],
};
const said = (labels) => warningsOf(() => encode({ ...map, ...labels }, { format: "fits" })).join();

test("a FITS image says which labels it cannot keep", () => {
  expect(said({})).toBe("");
  expect(said({ bounds: [Float64Array.of(-1, 0.5, 0.5, 3), undefined] })).toMatch(/the cells' bounds/);
  expect(said({ period: 360 })).toMatch(/the period of directions/);
  const latitude = { name: "lat", unit: "deg", kind: "number", axes: [0, 1], data: Float64Array.of(1, 1, 2, 2) };
  expect(said({ auxCoords: [latitude] })).toMatch(/no place for lat/);
});
