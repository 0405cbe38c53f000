import fc from "fast-check";
import { compareSpec, kernels, plotFitSpec, plotSpec, read } from "nanvolve";
import { describe, expect, test } from "vitest";
import { COMPILERS, gridOf, sceneOf } from "./figures.js";

const map = read("notebooks/data/parkes-1904-66.fits");
const co2 = read("notebooks/data/mauna-loa-co2-weekly.csv");
const line = { evaluate: (x) => x.map((position) => 2 * position) };
const filled = (shape, value) => gridOf(shape, () => value);

const FIGURES = {
  "a map": () => compareSpec(map, map, { stretch: "asinh", title: "Parkes" }),
  "a compact map": () => compareSpec(map, map, { width: 230, compact: true, theme: "dark", stretch: "log" }),
  "dates with errors": () => compareSpec(co2, { ...co2, variance: filled(co2.shape, 1) }),
  "a residual alone": () => compareSpec(co2, co2, { panels: ["difference"] }),
  "a cube": () => compareSpec(filled([5, 4, 3], 1), filled([3, 4, 3], 2), { slice: [0, 2] }),
  "a fit": () => plotFitSpec([1, 2, 3], [2, 5, 6], line, { variance: [1, 1, 1] }),
  "a thumbnail of an image": () => plotSpec(kernels.gaussian({ sigma: 2, ndim: 2 }), { thumbnail: true }),
  "a thumbnail of a series": () => plotSpec([1, null, 1], { thumbnail: true, width: 40, origin: "bottom" }),
};
for (const shape of [[1], [9], [1, 1], [4, 5], [1, 1, 1]]) {
  for (const value of [NaN, 0, -3e-17, Infinity]) {
    FIGURES[`[${shape}] of ${value}`] = () =>
      compareSpec(filled(shape, value), filled(shape, value), { stretch: shape.length > 1 ? "log" : undefined });
  }
}

/** Every mark has a place, and every label a number. */
function expectSound(scene) {
  for (const { items } of scene.all) {
    for (const { x = 0, y = 0, text } of items) expect(`${x} ${y} ${text ?? ""}`).not.toMatch(/NaN|Infinity|undefined/);
  }
}

test("the older compiler is the version that JupyterLab bundles", () => {
  expect(COMPILERS.jupyterlab.version).toBe("5.6.1");
});

test.each(Object.keys(FIGURES))("%s is plain JSON, and draws without a warning", async (name) => {
  const spec = FIGURES[name]();
  expect(JSON.parse(JSON.stringify(spec))).toEqual(spec);
  expect(spec.description).not.toMatch(/NaN|undefined/);
  for (const compiler of Object.values(COMPILERS)) expectSound(await sceneOf(spec, compiler));
});

test("any small array draws, against a result of any size, and is left unchanged", async () => {
  const sample = fc.oneof(fc.double(), fc.constantFrom(NaN, 0, 1, Infinity, -Infinity));
  const array = (rank) =>
    fc.array(fc.integer({ min: 1, max: 4 }), { minLength: rank, maxLength: rank }).chain((shape) => {
      const size = shape.reduce((product, length) => product * length);
      return fc
        .array(sample, { minLength: size, maxLength: size })
        .map((list) => ({ data: Float64Array.from(list), shape }));
    });
  const pair = fc.integer({ min: 1, max: 3 }).chain((rank) => fc.tuple(array(rank), array(rank)));
  const property = fc.asyncProperty(pair, fc.constantFrom("linear", "log", "asinh"), async (arrays, stretch) => {
    const copies = structuredClone(arrays);
    expectSound(await sceneOf(compareSpec(...arrays, arrays[0].shape.length > 1 ? { stretch } : {})));
    expect(arrays).toEqual(copies);
  });
  await fc.assert(property, { seed: 1904, numRuns: 60 });
});

test("users' text stays text in titles, legends and tooltips", async () => {
  const text = `a\\" + datum.x + "<b>'ü[0].`;
  const options = { title: text, xLabel: text, labels: [text, "image"] };
  for (const compiler of Object.values(COMPILERS)) {
    const series = await sceneOf(compareSpec([1, 2], [2, 1], options), compiler);
    const image = await sceneOf(compareSpec([[1, 2]], [[2, 1]], options), compiler);
    expect(series.texts.filter((shown) => shown === text)).toHaveLength(3);
    expect(image.texts).toContain(`${text} − image`);
    const { tooltip } = series.marks("rect")[0].items[0];
    expect(Object.keys(tooltip)[0]).toContain("+ datum.x +");
    expect(Object.values(tooltip)).toEqual(["0", "1", "2", "-1"]);
  }
});

describe("bad input is refused with its remedy", () => {
  const cube = filled([4, 2, 2], 0);
  test.each(
    [
      [() => plotSpec(map, { colourmap: "magma" }), /colourmap is not an option of plot; did you mean colormap/],
      [() => plotSpec(map, { stretch: "arcsinh" }), /did you mean "asinh"/],
      [() => plotSpec(map, { limits: [2, 1] }), /limits is \[2, 1\], but must be \[low, high\]/],
      [() => plotSpec(map, { limits: [-1, 0], stretch: "log" }), /needs limits above 0/],
      [() => plotSpec(map, { limits: [0, 1], percentiles: [1, 99] }), /pass only one/],
      [() => plotSpec(map, { width: 1e9 }), /width is 1000000000, but must be a number from 120 to 8000/],
      [() => plotSpec(map, { slice: 1 }), /slice is for a cube/],
      [() => plotSpec(map, { x: [1] }), /x is for a series/],
      [() => plotSpec([1, 2], { stretch: "log" }), /stretch is for an image, but array has shape \[2\]; leave it out/],
      [() => compareSpec([1, 2], [2, 1], { origin: "top" }), /origin is for an image, but before has shape/],
      [() => plotSpec(cube, { slice: 4 }), /slice is 4, but axis 0 has planes 0 to 3/],
      [() => plotSpec(filled([2, 2, 2, 2], 0)), /at most 3 axes/],
      [() => plotSpec([1, 2], { x: [1, 2, 3] }), /one position for each of the 2 samples/],
      [() => plotSpec([1, 2], { xLimits: [5, 6] }), /holds none of the data/],
      [() => plotFitSpec([1, 2], [1, 2], line, { xLimits: [-6, -5] }), /holds none of the data/],
      [() => compareSpec(map, [1, 2]), /as many axes as before/],
      [() => compareSpec(map), /after is undefined/],
      [() => compareSpec([1, 2, 3], { data: [1], shape: [1], x: [5] }), /pass before's as x/],
      [() => plotFitSpec([1], [1], {}), /must be a model/],
      [() => plotFitSpec([1], [1], line, { variance: [1, 2] }), /variance has 2 samples/],
    ].map((row) => row.reverse()),
  )("%s", (message, call) => {
    expect(call).toThrow(message);
  });
});
