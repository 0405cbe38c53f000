// What can be read off an image: the pointer's values, colour bars, contours and regions.
import { compareSpecOn, LivePress } from "@nanvolve/display/internal";
import { compareSpec, plotSpec } from "nanvolve";
import { describe, expect, test } from "vitest";
import { bitmapsOf, gridOf, piecesOf, readoutAt, sceneOf } from "./figures.js";

const number = (text) => Number(text.replace("−", "-"));
const noise = (i, j) => (Math.sin(i * 12.9898 + j * 78.233) * 43758.5453) % 1;

describe("the pointer", () => {
  test("shows the sample's position, and its value in each panel", async () => {
    const spec = compareSpec([[1.25, null, -3e-9]], [[1, 2, 123456]], { unit: 'K"\\' });
    expect(await readoutAt(spec, 0.4, 0.2)).toEqual(["1.25", "1", "0.25"].map((v) => [`${v} K"\\`, "column 0, row 0"]));
    expect((await readoutAt(spec, 0.6, 0)).map(([value]) => value)).toEqual(["gap", '2 K"\\', "gap"]);
    expect((await readoutAt(spec, 2, 0)).map(([value]) => number(value.split(" ")[0]))).toEqual([
      -3e-9, 123456, -123456,
    ]);
    expect((await sceneOf(spec)).marks("text")).toEqual([]);
  });

  test("shows each plane of a cube", async () => {
    const spec = plotSpec(gridOf([8, 3, 4], (i, j, k) => 100 * i + 10 * j + k));
    expect((await readoutAt(spec, 3, 1)).map(([value]) => value)).toEqual(["213", "413", "613"]);
  });

  test("on a large image finds the peak nearby, and gives that sample's own position", async () => {
    const image = gridOf([1500, 1500], (i, j) => (i === 701 && j === 902 ? 98.76 : noise(i, j)));
    const spec = plotSpec(image);
    expect(await readoutAt(spec, 901, 701)).toEqual([["98.76", "column 902, row 701"]]);
    const [[value, place]] = await readoutAt(spec, 1499, 1499);
    const [column, row] = place.match(/\d+/g).map(Number);
    expect(Math.hypot(1499 - column, 1499 - row)).toBeLessThan(5);
    expect(number(value)).toBeCloseTo(noise(row, column), 3);
  });
});

describe("the colour bar", () => {
  const sources = (peak) =>
    gridOf([80, 80], (i, j) => 0.1 * noise(i, j) + peak * Math.exp(-((i - 30) ** 2 + (j - 50) ** 2) / 3));
  const arrowsOf = (scene) => scene.marks("symbol").flatMap(({ items }) => items.map(({ fill }) => fill));

  test("has an arrow at each end that is clipped, and the panel gives the true range", async () => {
    const image = [[-5, 0, 1, 7.25]];
    const scene = await sceneOf(plotSpec(image, { limits: [-5, 2] }));
    expect(arrowsOf(scene)).toEqual(["rgb(253,231,37)"]);
    expect(scene.texts).toContain("−5 to 7.25");
    expect(arrowsOf(await sceneOf(plotSpec(image, { limits: [0, 2] })))).toHaveLength(2);
    expect(arrowsOf(await sceneOf(plotSpec(image)))).toEqual([]);
  });

  test("reaches the peaks of skewed data, and still shows the faint sky", async () => {
    const spec = compareSpec(sources(9.9), sources(6.3), { panels: ["before", "after"] });
    const [before, after] = bitmapsOf(await sceneOf(spec)).panels;
    expect(spec.description).toMatch(/to 9\.\d+, asinh stretch/);
    expect(before.data[30 * 80 + 50] - after.data[30 * 80 + 50]).toBeGreaterThan(15);
    expect(new Set(before.data.slice(0, 800)).size).toBeGreaterThan(25);
    expect(plotSpec(sources(9.9), { stretch: "linear" }).description).not.toContain("asinh");
    expect(plotSpec(sources(0)).description).not.toContain("asinh");
  });
});

describe("contours", () => {
  const cone = (gap) => gridOf([41, 51], (i, j) => (gap(i, j) ? NaN : Math.hypot(i - 20, j - 30)));
  const pointsOf = async (spec) => {
    const scene = await sceneOf(spec);
    const [{ items }] = scene.marks("line");
    const points = piecesOf(scene, "#ffffff")[0].filter((_, i) => items[i].defined !== false);
    return { points, breaks: items.length - points.length };
  };

  test("of a cone are closed circles at the levels' radii", async () => {
    const { points, breaks } = await pointsOf(
      plotSpec(
        cone(() => false),
        { contours: [5.5, 12.5] },
      ),
    );
    expect(breaks).toBe(1);
    expect(new Set(points.map(([x, y]) => Math.hypot(x - 30, y - 20).toFixed(1)))).toEqual(new Set(["5.5", "12.5"]));
    const steps = points.slice(1).map(([x, y], i) => Math.hypot(x - points[i][0], y - points[i][1]));
    expect(steps.filter((step) => step > 1.5)).toHaveLength(1);
    expect(steps.filter((step) => step <= 1.5).reduce((a, b) => a + b) / (2 * Math.PI * 18)).toBeCloseTo(1, 2);
  });

  test("stop at gaps", async () => {
    const { points, breaks } = await pointsOf(
      plotSpec(
        cone((i) => i === 20),
        { contours: [12.5] },
      ),
    );
    expect(breaks).toBe(1);
    expect(Math.min(...points.map(([, y]) => Math.abs(y - 20)))).toBe(1);
  });

  test("given as a number are at round levels", () => {
    expect(
      plotSpec(
        cone(() => false),
        { contours: 3, limits: [0, 36] },
      ).description,
    ).toContain("Contours at 10, 20, 30.");
  });

  test("of noise keep the figure small", () => {
    const text = JSON.stringify(compareSpec(gridOf([400, 400], noise), gridOf([400, 400], noise), { contours: 10 }));
    expect(text.length).toBeLessThan(1.75e6);
    expect(text).toContain("contours binned");
  });
});

describe("detail", () => {
  const ramp = gridOf([3000, 3000], (i, j) => i + j / 4096);

  test("xLimits and yLimits draw a region sample for sample, on its own colour scale", async () => {
    const spec = plotSpec(ramp, { xLimits: [2010, 2000], yLimits: [100, 104] });
    const [{ width, height, mark }] = bitmapsOf(await sceneOf(spec)).panels;
    expect([width, height, ...mark.scale("x").domain()]).toEqual([11, 5, 1999.5, 2010.5]);
    expect(spec.description).toContain("Colours run from 100.5 to 104.5");
    expect(await readoutAt(spec, 2007, 103)).toEqual([["103.49", "column 2007, row 103"]]);
    expect(() => plotSpec(ramp, { yLimits: [4000, 5000] })).toThrow(/holds none of the data; they run from 0 to 2999/);
  });

  test("a map of 640 pixels is not binned", async () => {
    const [before, after] = [0.05, 0].map((size) =>
      gridOf([640, 640], (i, j) => Math.sin(i / 40) * Math.cos(j / 50) + size * noise(i, j)),
    );
    const { panels } = bitmapsOf(await sceneOf(compareSpec(before, after)));
    expect(panels.map(({ width }) => width)).toEqual([640, 640, 640]);
  });

  test("a live figure has all the samples of the part in view, and tells its limits and exact values", () => {
    const press = new LivePress(undefined, { x: [9.5, 29.5], y: [109.5, 99.5], fitsColors: true });
    compareSpecOn(press, ramp, ramp, { panels: ["before"], resolution: 300 });
    expect(press.bitmaps.slice(0, 2).map(({ width, height }) => [width, height])).toEqual([
      [300, 300],
      [20, 10],
    ]);
    expect(press.limits).toEqual([100 + 10 / 4096, 109 + 29 / 4096]);
    expect(press.probe(1024.3, 7)).toEqual({ "Column, row": "1024, 7", Before: "7.25" });
    expect(press.probe(-1, 7)).toBeUndefined();
  });
});
