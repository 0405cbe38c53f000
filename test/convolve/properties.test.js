import { convolve, explain, kernels } from "@nanvolve/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { arrayOf } from "../support/arrays.js";
import { noise, seeded } from "../support/random.js";
import { judge } from "./judge.js";
import { problemOf, recipes, settings } from "./problems.js";

// For a longer search: NANVOLVE_SEED=2 NANVOLVE_EFFORT=20 npx vitest run test/convolve/properties --testTimeout 0
const seed = Number(process.env.NANVOLVE_SEED ?? 1);
const effort = Number(process.env.NANVOLVE_EFFORT ?? 1);

function check(arbitrary, runs) {
  const property = fc.property(arbitrary, (recipe) => judge(problemOf(recipe)));
  fc.assert(property, { seed, numRuns: Math.ceil(runs * effort), includeErrorInReport: true });
}

describe("every method and back end agrees with the naive loop, under every option", () => {
  test.each([
    { rank: 1, longest: 8, widest: 20, runs: 300 },
    { rank: 1, longest: 300, widest: 70, runs: 150 },
    { rank: 2, longest: 4, widest: 7, runs: 200 },
    { rank: 2, longest: 30, widest: 8, runs: 150 },
    { rank: 3, longest: 8, widest: 4, runs: 120 },
    { rank: 4, longest: 4, widest: 3, runs: 100 },
  ])("in rank $rank, with sides to $longest and kernels to $widest", ({ rank, longest, widest, runs }) => {
    check(recipes(rank, longest, widest), runs);
  });

  test("where auto chooses the FFT", () => {
    const [shape, extent] = [[1500], [601]];
    expect(explain(noise(seeded(1), shape), noise(seeded(2), extent)).method).toBe("fft");
    check(fc.record({ ...settings, shape: fc.constant(shape), extent: fc.constant(extent) }), 15);
  });
});

test("rows and kernels of every length leave no vector tail undone", () => {
  const random = seeded(seed);
  for (let length = 1; length <= 50; length++) {
    for (const gaps of [0, 0.05, 0.5]) {
      const line = noise(random, [length], { low: 1 });
      judge({ plain: [noise(random, [length], { gaps }), noise(random, [3], { low: 1 })] });
      judge({ plain: [noise(random, [3, length], { gaps }), arrayOf([2, 3], () => 1), { boundary: "ignore" }] });
      judge({ plain: [noise(random, [60], { gaps }), line] });
      judge({ plain: [noise(random, [60], { gaps }), arrayOf([length], (i) => line.data[i] + line.data.at(-1 - i))] });
    }
  }
});

describe("the direct loops leave no row or column undone", () => {
  const random = seeded(seed);
  const line = (length) => arrayOf([length], (i) => 1 + Math.min(i, length - 1 - i));

  test.each([4, 7, 12, 16, 23, 36])("in %d rows, narrow or wide", (height) => {
    for (const width of [12, 13, 64, 65, 171, 1031]) {
      const data = noise(random, [height, width], { gaps: 0.01 });
      for (const taps of [8, 9, 19]) {
        for (const axes of [[0], [1]]) judge({ plain: [data, line(taps), { axes }], methods: ["direct"] });
      }
      for (const extent of [
        [3, 3],
        [3, 6],
        [6, 8],
      ])
        judge({ plain: [data, noise(random, extent, { low: 1 })], methods: ["direct"] });
    }
  });

  test("in a cube", () => {
    const cube = noise(random, [13, 14, 15], { gaps: 0.01 });
    judge({ plain: [cube, noise(random, [2, 3, 3], { low: 1 })], methods: ["direct"] });
    judge({ plain: [cube, kernels.gaussian({ sigma: 1, ndim: 3 })], methods: ["separable"] });
  });
});

test.each([
  { shape: [61, 83], sigma: [4, 0.3] },
  { shape: [90, 530], sigma: [3, 1] },
  { shape: [3, 47, 59], sigma: [3, 1], axes: [1, 2] },
])("a few gaps in $shape are allowed for under a tall separable kernel", ({ shape, sigma, axes }) => {
  const random = seeded(seed);
  // An earlier call leaves NaN all over the working memory.
  convolve(
    arrayOf([600, 600], () => NaN),
    [[1, 1]],
    { threads: 1 },
  );
  const data = noise(random, shape, { gaps: 0.004 });
  const kernel = kernels.gaussian({ sigma });
  const tilted = { ...kernel, data: kernel.data.map((tap, i) => tap * (1 + Math.floor(i / kernel.shape[1]))) };
  for (const taps of [kernel, tilted]) judge({ plain: [data, taps, { axes, coverage: true }], methods: ["separable"] });
});

test("the FFT is right at every length that it uses", () => {
  const random = seeded(seed);
  for (let length = 4; length < 5000; length = Math.ceil(1.07 * length)) {
    const taps = Math.ceil(length / 24) | 1;
    const line = noise(random, [taps], { low: 1 });
    const symmetric = arrayOf([taps], (i) => line.data[i] + line.data.at(-1 - i));
    for (const kernel of [line, symmetric])
      judge({ plain: [noise(random, [length], { gaps: 0.05 }), kernel], methods: ["fft"] });
    if (length < 150) judge({ plain: [noise(random, [length, 20]), noise(random, [taps + 3, 3])], methods: ["fft"] });
  }
});

describe("tiles join without seams", () => {
  const ones = (shape) => arrayOf(shape, () => 1);
  const tilesOf = (shape, extent, method) => explain(ones(shape), ones(extent), { method }).tiles;
  const overShape = (shape, extent) =>
    fc.record({ ...settings, shape: fc.constant(shape), extent: fc.constant(extent), axes: fc.constant(false) });

  test.each(["direct", "separable", "fft"])("on either side of the length at which %s needs two", (method) => {
    let [whole, cut] = [1, 2 ** 18];
    expect(tilesOf([cut], [4], method).count).toBeGreaterThan(1);
    while (cut - whole > 1) {
      const middle = (whole + cut) >> 1;
      if (tilesOf([middle], [4], method).count > 1) cut = middle;
      else whole = middle;
    }
    for (const length of [whole, cut]) {
      const data = noise(seeded(seed), [length], { gaps: 0.1 });
      judge({ plain: [data, noise(seeded(2), [4]), { boundary: "wrap" }], methods: [method] });
    }
  });

  test.each([
    { shape: [70_001], extent: [6], cutAxes: [0] },
    { shape: [19, 5003], extent: [4, 2], cutAxes: [1] },
    { shape: [90, 701], extent: [5, 5], cutAxes: [0] },
    { shape: [401, 173], extent: [3, 3], cutAxes: [0] },
    { shape: [37, 61, 37], extent: [2, 2, 3], cutAxes: [0, 1] },
  ])("in $shape, under every option", ({ shape, extent, cutAxes }) => {
    const isCut = (axis) => (method) => tilesOf(shape, extent, method).shape[axis] < shape[axis];
    for (const axis of cutAxes) expect(["direct", "fft"].some(isCut(axis))).toBe(true);
    check(overShape(shape, extent), 3);
  });
});
