import { decode, encode, smooth } from "nanvolve";
import { expect, test } from "vitest";
import { labelled, steps } from "../support/labelled.js";

test("a Mercator map keeps its kilometres on the ground through FITS", () => {
  // At 60° north, a pixel of 200 m on the map covers 100 m of ground.
  const north = 6378137 * Math.log(Math.tan((75 * Math.PI) / 180));
  const [y, x] = [steps(81, north + 8000, -200), steps(81, -8000, 200)];
  const data = new Float64Array(81 * 81).fill(1, 40 * 81 + 40, 40 * 81 + 41);
  const crs = {
    epsg: 3857,
    isGeographic: false,
    unit: "m",
    axes: [0, 1],
    transform: [200, 0, -8100, 0, -200, north + 8100],
  };
  const map = labelled(
    [
      { name: "y", unit: "m", at: y },
      { name: "x", unit: "m", at: x },
    ],
    { data, crs },
  );
  const back = decode(encode(map, { format: "fits" }));
  expect(back.crs).toMatchObject({ epsg: 3857, axes: [0, 1] });
  const row = smooth(back, { sigma: "0.5 km" }).data.subarray(40 * 81);
  expect(row[45] / row[40]).toBeCloseTo(Math.exp(-0.5), 2);
});
