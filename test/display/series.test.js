import { compareSpec, plotFitSpec, plotSpec, read, varconvolve } from "nanvolve";
import { describe, expect, test } from "vitest";
import { colorOf, gridOf, invert, piecesOf, sceneOf } from "./figures.js";

const RESIDUAL = "#d1603d";
const lines = (scene, label) => piecesOf(scene, colorOf(scene, label));
const values = (pieces) => pieces.flat().map(([, y]) => y);
const positions = (pieces) => pieces.flat().map(([x]) => x);

function shadedRanges(scene) {
  const mark = scene.marks("rect").find(({ items }) => items[0].fill === colorOf(scene, "Gap"));
  return mark.items.map(({ x, x2 }) => [invert(mark, "x", x), invert(mark, "x", x2)]);
}

describe("a pair of series", () => {
  const spec = compareSpec([1, 2, null, null, 8, 4], [1, 1, 3, 4, 5, 6], { x: [10, 20, 30, 40, 50, 70] });

  test("is overlaid on its own x, with the line broken and shaded at the gap", async () => {
    const scene = await sceneOf(spec);
    expect(lines(scene, "Before").map((piece) => piece.join(" "))).toEqual(["10,1 20,2", "50,8 70,4"]);
    expect(lines(scene, "After").map((piece) => piece.join(" "))).toEqual(["10,1 20,1 30,3 40,4 50,5 70,6"]);
    expect(shadedRanges(scene)).toEqual([[25, 45]]);
  });

  test("has before − after in a strip", async () => {
    expect(values(piecesOf(await sceneOf(spec), RESIDUAL))).toEqual([0, 1, 3, -2]);
  });

  test.each([1, 3, 4.5, 7, 9])("has ticks either side of zero for residuals of ±%d", async (size) => {
    const { all } = await sceneOf(compareSpec([size, -size], [0, 0]));
    const ticks = all.findLast(({ role }) => role === "axis-label").items.filter(({ opacity }) => opacity !== 0);
    expect(ticks.map(({ datum }) => Math.sign(datum.value))).toEqual(expect.arrayContaining([-1, 1]));
  });

  test("has a tooltip with every value", async () => {
    const { items } = (await sceneOf(spec)).marks("rect").find((mark) => mark.items[0].tooltip);
    expect(Object.values(items[4].tooltip)).toEqual(["50", "8", "5", "3"]);
    expect(Object.values(items[2].tooltip)).toEqual(["30", "gap", "3", "gap"]);
  });

  test("has a band of ±1σ where there is a variance", async () => {
    const after = { data: [1, 2, 3], shape: [3], variance: { data: [0.25, 1, 4], shape: [3] } };
    const [band] = (await sceneOf(compareSpec([0, 2, 4], after))).marks("area");
    expect(band.items.map(({ y }) => invert(band, "y", y))).toEqual([0.5, 1, 1]);
    expect(band.items.map(({ y2 }) => invert(band, "y", y2))).toEqual([1.5, 3, 5]);
  });

  // The kernels are single taps at their centres, floor(size / 2), so a result placed rightly leaves no residual.
  test.each([
    ["full, 3 taps", [0, 5, 7, 6, 9, 8, 0], -10],
    ["full, 4 taps", [0, 0, 5, 7, 6, 9, 8, 0], -20],
    ["valid, 3 taps", [7, 6, 9], 10],
    ["valid, 4 taps", [7, 6], 10],
  ])("lines up a result of mode %s", async (_, after, firstPosition) => {
    const scene = await sceneOf(compareSpec([5, 7, 6, 9, 8], after, { x: [0, 10, 20, 30, 40] }));
    expect(positions(lines(scene, "After"))[0]).toBe(firstPosition);
    expect(new Set(values(piecesOf(scene, RESIDUAL)))).toEqual(new Set([0]));
  });

  test("puts a result that has its own x there, and interpolates for the residual", async () => {
    const after = { data: [1, 1], shape: [2], x: Float64Array.of(0.5, 1.25) };
    const scene = await sceneOf(compareSpec([0, 4, 12], after, { x: [0, 1, 2] }));
    expect(piecesOf(scene, RESIDUAL)[0].join(" ")).toBe("0.5,1 1.25,5");
  });

  test("is sorted by x, leaving out samples that have none", async () => {
    const scene = await sceneOf(compareSpec([1, 2, 3, 4], [0, 0, 0, 0], { x: [30, NaN, 10, 20] }));
    expect(lines(scene, "Before")[0].join(" ")).toBe("10,3 20,4 30,1");
  });

  test("shows a sample between two gaps as a dot", async () => {
    const before = gridOf([200], (i) => (i === 99 || i === 101 ? NaN : i));
    const scene = await sceneOf(compareSpec(before, before));
    expect(piecesOf(scene, colorOf(scene, "Before"), "symbol")).toEqual([[[100, 100]]]);
  });

  test("labels dates as dates, and the values with the file's name for them", async () => {
    const co2 = read("notebooks/data/mauna-loa-co2-weekly.csv");
    const scene = await sceneOf(compareSpec(co2, co2.data, { unit: "ppm" }));
    expect(scene.texts).toEqual(expect.arrayContaining(["1960", "2000", "co2 (ppm)"]));
    const { items } = scene.marks("rect").find((mark) => mark.items[0].tooltip);
    expect(Object.values(items[0].tooltip).slice(0, 2)).toEqual(["1958-03-29", "316.1"]);
  });

  test("is cut to xLimits, and the y axis follows", async () => {
    const ramp = gridOf([1000], (i) => i);
    const [line] = (await sceneOf(plotSpec(ramp, { xLimits: [100, 110] }))).marks("line");
    expect(line.scale("x").domain()).toEqual([100, 110]);
    expect(line.scale("y").domain()[1]).toBeLessThan(112);
  });
});

describe("a result of varconvolve", () => {
  const co2 = read("notebooks/data/mauna-loa-co2-weekly.csv");
  const WEEK = 7 * 86_400_000;

  test("keeps its source's dates and name in any mode", () => {
    const valid = varconvolve(co2.coords[0], co2, () => [1, 1, 1], WEEK, { mode: "valid" });
    expect(plotSpec(valid).description).toContain("date from 1958-04-05 to 2001-12-22. co2:");
  });

  test("whose x is in other units than the file's is compared sample by sample, on that x", () => {
    const weeks = co2.data.map((_, i) => i);
    const doubled = (mode) => varconvolve(weeks, co2, () => [0, 2, 0], 1, { mode });
    const { description } = compareSpec(co2, doubled("same"));
    expect(description).toContain("x from 0 to 2283");
    expect(description).toMatch(/Before − After: 59 gaps .* from −373.9 to −313\./);
    expect(() => compareSpec(co2, doubled("full"))).toThrow(/pass before's as x, in the same units/);
  });
});

describe("a long series", () => {
  const before = gridOf([300_000], (i) => (i % 97 === 0 || (i >= 5000 && i < 9000) ? NaN : Math.sin(i)));
  before.data[123_457] = 50;
  before.data[222_223] = -30;
  const spec = compareSpec(before, new Float64Array(300_000));

  test("is thinned, and spikes of one sample survive in both directions", async () => {
    const points = lines(await sceneOf(spec), "Before").flat();
    expect(points.length).toBeLessThan(8000);
    expect(points.filter(([, y]) => Math.abs(y) > 1).join(" ")).toBe("123457,50 222223,-30");
  });

  test("keeps its long gap to the sample, and says that the many short ones are not shown", async () => {
    const scene = await sceneOf(spec);
    expect(shadedRanges(scene)).toEqual([[4999.5, 8999.5]]);
    expect(lines(scene, "Before")).toHaveLength(2);
    expect(scene.texts.join()).toContain("gaps under 2 samples not shown");
  });
});

describe("a fit", () => {
  const x = [6560, 6561, 6562, 6563, 6564];
  const y = [9e-17, 2e-17, 5e-17, 1e-17, 9e-17];
  const window = { evaluate: (at) => at.map((position) => Number(Math.abs(position - 6562) <= 1)) };
  const model = { evaluate: (at) => window.evaluate(at).map((inside) => inside * 3e-17), window, parameters: { a: 3 } };

  test("shows data, model and window, and residuals only inside the window", async () => {
    const scene = await sceneOf(plotFitSpec(x, y, { model, reducedChiSquare: 1.234, converged: false }));
    expect(values(piecesOf(scene, colorOf(scene, "Data"), "symbol"))).toEqual(y);
    expect(new Set(values(lines(scene, "Model")))).toEqual(new Set([0, 3e-17]));
    const open = lines(scene, "Window (scaled)")[0].filter(([, height]) => height === 9e-17);
    expect([open[0][0], open.at(-1)[0]]).toEqual([6561, 6563]);
    expect(values(piecesOf(scene, RESIDUAL, "symbol"))).toEqual([-1e-17, 2e-17, -2e-17]);
    expect(scene.texts).toContain("reduced χ² = 1.23; the fit did not converge");
  });

  test("on a long spectrum is shown around its window, unless xLimits says otherwise", async () => {
    const wide = Array.from({ length: 1000 }, (_, i) => 6000 + i);
    const domainOf = async (options) =>
      (await sceneOf(plotFitSpec(wide, wide, model, options))).marks("line")[0].scale("x").domain();
    expect(await domainOf()).toEqual([6557, 6567]);
    expect(await domainOf({ xLimits: [6000, 6999] })).toEqual([6000, 6999]);
  });

  test("may be a bare model, whose parameters go in the description", () => {
    expect(plotFitSpec(x, y, model).description).toContain("Fit: a = 3.");
  });
});
