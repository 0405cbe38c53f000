// Running statistics against a list of each window's samples.
import { smooth } from "@nanvolve/core";
import { withWarnings } from "@nanvolve/core/internal";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose } from "../support/arrays.js";
import { labelled, steps } from "../support/labelled.js";
import { noise, normal, seeded } from "../support/random.js";
import { gaussian, series } from "../support/smoothing.js";
import { atPositions, naiveStatistic, onGrid, quantileOf, reduce, shareOf } from "../support/windows.js";

const [seed, effort] = [Number(process.env.NANVOLVE_SEED ?? 1), Number(process.env.NANVOLVE_EFFORT ?? 1)];
const holds = (runs, ...parts) =>
  fc.assert(fc.property(...parts), { seed, numRuns: Math.ceil(runs * effort), includeErrorInReport: true });

const VALUES = {
  noise: (random) => normal(random),
  ties: (random) => Math.floor(3 * random()),
  infinities: (random) => (random() < 0.1 ? Infinity * (random() - 0.5) : random()),
  "a far outlier": (random) => (random() < 0.02 ? -1e30 : 8000 + 1e-3 * random()),
  decades: (random) => 10 ** (60 * random() - 30),
};
const samples = fc.record({
  kind: fc.constantFrom(...Object.keys(VALUES)),
  gaps: fc.constantFrom(0, 0.1, 0.8),
  Type: fc.constantFrom(Float64Array, Float32Array),
  seed: fc.nat(),
});
const arrayFor = (shape, { kind, gaps, Type, seed }) => {
  const random = seeded(seed);
  return arrayOf(shape, () => (random() < gaps ? NaN : VALUES[kind](random)), Type);
};
const statistics = fc.constantFrom("median", "min", "max", "sum", "std", 0.1, 0.75);
const boundaries = fc.constantFrom("ignore", "ignore", "fill", "extend", "wrap", "reflect", "mirror", "none");
const gapRules = fc.constantFrom("keep", "fill");

function expectSame(actual, expected, share = 1e-11) {
  const rounding = actual.data instanceof Float32Array ? 2e-7 : share;
  expectClose(actual, expected, (i) => rounding * Math.abs(expected.data[i]) + 1e-12);
}

describe("a box takes each window's valid samples", () => {
  test.each([
    [1, 400, 90, 400],
    [2, 26, 9, 200],
    [3, 7, 4, 100],
  ])("in rank %d, under every boundary", (rank, longest, widest, runs) => {
    const list = (entry) => fc.array(entry, { minLength: rank, maxLength: rank });
    const widths = list(fc.integer({ min: 1, max: 2 * widest }).map((halves) => (halves < 2 ? 0 : halves / 2)));
    const shapes = list(fc.integer({ min: 1, max: longest }));
    holds(
      runs,
      shapes,
      widths,
      samples,
      statistics,
      boundaries,
      gapRules,
      (shape, box, recipe, statistic, boundary, gaps) => {
        const data = arrayFor(shape, recipe);
        const along = box.map((width) => (width ? onGrid(shareOf(statistic, width), Math.ceil(width)) : undefined));
        expectSame(
          smooth(data, { box, statistic, boundary, gaps }),
          naiveStatistic(data, statistic, along, { boundary, gaps }),
        );
      },
    );
  });

  test("on uneven axes, in any order", () => {
    const places = fc.array(fc.integer({ min: 0, max: 240 }), { minLength: 2, maxLength: 40 });
    const widths = fc.integer({ min: 1, max: 90 });
    const aligns = fc.constantFrom("center", "trailing");
    const all = fc.oneof(statistics, fc.constant("mean"));
    holds(
      300,
      places,
      places,
      widths,
      samples,
      all,
      aligns,
      gapRules,
      (t, x, width, recipe, statistic, align, gaps) => {
        fc.pre(align === "trailing" || statistic !== "mean");
        const axes = [
          { name: "t", unit: "s", at: t },
          { name: "x", unit: "m", at: x.slice(0, 14).sort((a, b) => a - b) },
        ];
        const data = labelled(
          axes,
          arrayFor(
            axes.map(({ at }) => at.length),
            recipe,
          ),
        );
        const share = shareOf(statistic, width, align, 8);
        const along = [atPositions(share, t), align === "center" ? atPositions(share, axes[1].at) : undefined];
        const box = [`${width} s`, align === "center" ? `${width} m` : 0];
        const result = withWarnings(
          () => {},
          () => smooth(data, { box, step: [8, 8], statistic, align, gaps }),
        );
        expectSame(result, naiveStatistic(data, statistic, along, { gaps }));
      },
    );
  });

  test("when it trails, along either direction of an even axis", () => {
    const all = fc.oneof(statistics, fc.constant("mean"));
    const widths = fc.integer({ min: 2, max: 160 }).map((halves) => halves / 2);
    holds(
      200,
      fc.integer({ min: 2, max: 150 }),
      widths,
      samples,
      all,
      boundaries,
      fc.constantFrom(1, -1),
      (length, width, recipe, statistic, boundary, sign) => {
        const data = labelled([{ name: "t", unit: "s", at: steps(length, 5, 0.1 * sign) }], arrayFor([length], recipe));
        const share = shareOf(statistic, width, "trailing");
        const expected = naiveStatistic(data, statistic, [onGrid((d) => share(sign * d), Math.ceil(width))], {
          boundary,
        });
        expectSame(smooth(data, { box: `${width / 10} s`, statistic, boundary, align: "trailing" }), expected);
      },
    );
  });

  test.each([5, 31, 1001])("of %d across the tiles and threads of a long series", (box) => {
    for (const kind of Object.keys(VALUES)) {
      const data = arrayFor([300_000], { kind, gaps: 0.01, Type: Float64Array, seed: box });
      for (const statistic of ["median", 0.9, "min", "sum", "std"]) {
        const result = smooth(data, { box, statistic, gaps: "fill" });
        const picked = steps(101, 0, 2999.99).map(Math.round);
        const windowAt = (i) => [...data.data.subarray(Math.max(0, i - (box >> 1)), i + (box >> 1) + 1)];
        const expected = picked.map((i) =>
          reduce(
            statistic,
            windowAt(i).flatMap((y) => (Number.isNaN(y) ? [] : [[y, 1]])),
          ),
        );
        expectSame(
          arrayOf([101], (k) => result.data[picked[k]]),
          arrayOf([101], (k) => expected[k]),
        );
      }
    }
  });

  test.each([3, 7, 41])("of %d² across the tiles of an image, whatever the threads", (box) => {
    const image = noise(seeded(box), [421, 533], { gaps: 0.05 });
    const result = smooth(image, { box, statistic: "median", gaps: "fill", boundary: "wrap" });
    expectClose(smooth(image, { box, statistic: "median", gaps: "fill", boundary: "wrap", threads: 1 }), result, 0);
    for (const at of steps(150, 0, 1499)) {
      const [y, x] = [Math.floor(at / 533) + 421 - (box >> 1), (at % 533) + 533 - (box >> 1)];
      const window = steps(box * box, 0, 1).map(
        (k) => image.data[((y + Math.floor(k / box)) % 421) * 533 + ((x + (k % box)) % 533)],
      );
      expect(result.data[at]).toBe(quantileOf(window.filter(Number.isFinite), 0.5));
    }
  });
});

test("a kernel's non-zero taps are the window, flipped as in a convolution", () => {
  const sizes = fc.constantFrom(1, 3, 5, 7);
  const kernels = fc.tuple(sizes, sizes, fc.nat()).map(([rows, columns, own]) => {
    const random = seeded(own);
    return arrayOf([rows, columns], (i) => (i === 0 || random() < 0.6 ? random() - 0.5 : 0));
  });
  const ranks = fc.constantFrom("median", "min", "max", 0.3, "sum");
  const orders = fc.constantFrom([0, 2], [2, 1]);
  holds(120, kernels, orders, samples, ranks, boundaries, (kernel, axes, recipe, statistic, boundary) => {
    fc.pre(boundary !== "none" && (statistic !== "sum" || recipe.kind === "ties"));
    const data = arrayFor([6, 5, 14], recipe);
    const [rows, columns] = kernel.shape;
    const along = [0, 1, 2].map((axis) =>
      axes.includes(axis) ? onGrid(() => 1, kernel.shape[axes.indexOf(axis)] >> 1) : undefined,
    );
    const weightAt = (d) =>
      Number(kernel.data[((rows >> 1) - d[axes[0]]) * columns + (columns >> 1) - d[axes[1]]] !== 0);
    expectSame(
      smooth(data, { kernel, axes, statistic, boundary }),
      naiveStatistic(data, statistic, along, { boundary, weightAt }),
    );
  });
});

test("a kernel of even size moves nothing", () => {
  const ramp = steps(9, 0, 1);
  for (const kernel of [
    [1, 1, 1, 1],
    [1, 0, 0, 1],
  ])
    expect(smooth(ramp, { kernel, statistic: "median" }).data[4]).toBe(4);
  expect(smooth(ramp, { kernel: [1, 0, 0, 1], statistic: "sum" }).data[4]).toBeCloseTo(8, 12);
});

describe("a standard deviation", () => {
  test.each(["ignore", "fill", "extend", "wrap", "reflect"])(
    "takes a Gaussian's weights and the samples' under %s",
    (boundary) => {
      const random = seeded(3);
      const data = noise(random, [9, 23], { gaps: 0.2 });
      const weights = boundary === "fill" ? undefined : noise(random, data.shape, { low: 0.5 });
      const along = [onGrid(gaussian(1), 5), onGrid(gaussian(1.6), 8)];
      const weightAt = (_, at) => weights?.data[at] ?? 1;
      const result = smooth(data, { sigma: [1, 1.6], statistic: "std", boundary, weights });
      expectSame(result, naiveStatistic(data, "std", along, { boundary, weightAt }), 1e-9);
    },
  );

  test.each([{ box: 7 }, { sigma: 2 }])("keeps its digits on a high plateau beside a flat lake, with %o", (kernel) => {
    const random = seeded(4);
    const heights = arrayOf([24, 70], (i) => (i % 70 < 30 ? 4321.1 : 8000 + normal(random)), Float32Array);
    const along = [0, 1].map(() => (kernel.box ? onGrid(() => 1, 3) : onGrid(gaussian(2), 10)));
    const expected = naiveStatistic(heights, "std", along);
    expectClose(smooth(heights, { ...kernel, statistic: "std" }), expected, (i) => 1e-6 * expected.data[i] + 1e-9);
  });
});

describe("errors and coverage", () => {
  const y = [1, 2, NaN, 4, 5, 6];
  const variance = [1, 2, 3, 4, 5, 6];

  test("a median has π/2 times its mean's variance, and a sum the sum of its samples'", () => {
    const means = [3 / 4, 3 / 4, NaN, 9 / 4, 15 / 9, 11 / 4];
    expectClose(
      smooth(y, { box: 3, statistic: "median", variance }).variance,
      means.map((v) => (v * Math.PI) / 2),
    );
    for (const boundary of ["ignore", "fill"])
      expectClose(smooth(y, { box: 3, statistic: "sum", variance, boundary }).variance, [3, 3, NaN, 9, 15, 11]);
    expectClose(smooth(y, { box: 2, align: "trailing", variance }).variance, [1, 3 / 4, NaN, 4, 9 / 4, 11 / 4]);
  });

  test.each(["min", "std", 0.9])("%s has no variance", (statistic) => {
    expect(smooth(y, { box: 3, statistic, variance }).variance).toBeUndefined();
  });

  test.each(["mean", "median", "sum", "std"])("minCoverage serves a trailing %s as min_periods does", (statistic) => {
    const { data, coverage } = smooth(y, { box: 2, align: "trailing", statistic, minCoverage: 1, coverage: true });
    expect([...data].map(Number.isFinite)).toEqual([false, true, false, false, true, true]);
    expectClose(coverage, [0.5, 1, 0.5, 0.5, 1, 1]);
  });

  test("a masked sample is a gap", () => {
    expectClose(smooth([1, 90, 3, 4], { box: 3, statistic: "max", mask: [0, 1, 0, 0], gaps: "fill" }), [1, 3, 4, 4]);
  });

  test("a trailing mean takes weights and polynomials", () => {
    const data = series([0, 1, 3, 4, 8], [0, 2, 6, 8, 16]);
    expectClose(smooth(data, { box: "4 s", align: "trailing", weights: [1, 1, 2, 1, 1] }), [0, 1, 3.5, 5.5, 16]);
    expectClose(
      arrayOf([3], (i) => smooth(data, { box: "4 s", align: "trailing", derivative: 1 }).data[i + 1]),
      [2, 2, 2],
      1e-9,
    );
  });
});

test("the history names the statistic", () => {
  const { history } = smooth(series([0, 1, 2], [1, 2, 3]), { box: "2 s", statistic: 0.9, align: "trailing" });
  expect(history[0]).toMatch(/^smooth: box of 2 s along x; quantile 0.9; trailing; boundary ignore/);
});

test.each([
  [{ box: 3, statistic: "medain" }, /did you mean "median"/],
  [{ box: 3, statistic: 90 }, /0.9 for the 90th percentile/],
  [{ sigma: 2, statistic: "median" }, /a Gaussian has none; pass box/],
  [{ sigma: 2, align: "trailing" }, /^align is "trailing".*pass box/],
  [{ box: 3, align: "trailing" }, /one axis, but the box has 2/],
  [{ kernel: [[1, -1, 1]], statistic: "std" }, /no negative tap/],
  [{ box: 3, statistic: "median", weights: [1, 1, 1] }, /^weights cannot go with statistic: "median"/],
  [{ box: [0, 3], statistic: "max", order: 1 }, /^order fits a polynomial/],
  [{ sigma: 1, statistic: "std", gaps: "barrier" }, /"barrier", which cannot go with/],
  [{ box: 1e6, statistic: "median", boundary: "wrap" }, /many times the data's length/],
])("%o is refused", (options, message) => {
  expect(() => smooth(noise(seeded(1), [3, 3]), options)).toThrow(message);
});

test("a window of any size past the data takes all of it", () => {
  expectClose(
    smooth(
      [
        [1, 9],
        [3, NaN],
      ],
      { box: 1e12, statistic: "median" },
    ),
    [
      [3, 3],
      [3, NaN],
    ],
  );
});

test.each([1, -1])("a wide trailing line is the least-squares one, where x moves by %d and repeats", (direction) => {
  const random = seeded(5);
  let at = 0;
  const x = Array.from({ length: 900 }, () => {
    at += direction * (random() < 0.2 ? 0 : 0.3 + random());
    return at;
  });
  const y = x.map(() => (random() < 0.05 ? NaN : random()));
  const result = smooth(series(x, y), { box: "250 s", align: "trailing", order: 1, variance: 1, gaps: "fill" });
  x.forEach((centre, i) => {
    const inside = [...x.keys()].filter((j) => x[j] <= centre && x[j] > centre - 250 && !Number.isNaN(y[j]));
    if (inside.length < 10) return;
    const sum = (term) => inside.reduce((total, j) => total + term(x[j] - centre, y[j]), 0);
    const [first, second] = [sum((d) => d), sum((d) => d * d)];
    const coefficient = (d) => (second - first * d) / (inside.length * second - first * first);
    expect(result.data[i]).toBeCloseTo(
      sum((d, value) => coefficient(d) * value),
      10,
    );
    expect(result.variance.data[i]).toBeCloseTo(
      sum((d) => coefficient(d) ** 2),
      10,
    );
  });
});
