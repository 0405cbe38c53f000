// Lines that share an uneven axis go through the loops in strips, and a single line has loops of its own.
import { smooth } from "@nanvolve/core";
import { describe, test } from "vitest";
import { arrayOf, expectClose } from "../support/arrays.js";
import { labelled, steps } from "../support/labelled.js";
import { noise, seeded } from "../support/random.js";
import { box, gaussian, naiveSmooth, series } from "../support/smoothing.js";

const arrivals = (random, count) => Array.from({ length: count }, () => count * random()).sort((a, b) => a - b);

describe.each([1, 2, 3])("with seed %i, the naive mean is that", (seed) => {
  const random = seeded(seed);

  test.each([0, 1])("of lines along axis %i that have few gaps, many, a hole, no sample or an infinite one", (axis) => {
    const [count, lines] = [40 + 31 * seed, [16, 37, 243][seed - 1]];
    const at = arrivals(random, count);
    const ys = steps(lines, 0, 1).map((line) => noise(random, [count], { gaps: line < 20 ? 0.01 : 0.5 }).data);
    ys[1].fill(NaN, 10, 50);
    ys[4].fill(NaN);
    ys[7][30] = Infinity;
    const axes = [{ name: "t", unit: "s", at }];
    axes.splice(1 - axis, 0, { name: "fibre", unit: "", at: steps(lines, 0, 1) });
    const laidOut = (all) =>
      axis === 0
        ? arrayOf([count, lines], (i) => all[i % lines][Math.floor(i / lines)])
        : arrayOf([lines, count], (i) => all[Math.floor(i / count)][i % count]);
    for (const [kernel, tapAt, gaps] of [
      [{ sigma: "3.1 s" }, gaussian(3.1), "fill"],
      [{ sigma: "9 s" }, gaussian(9), "keep"],
      [{ box: "25.5 s" }, box(25.5, 1), "fill"],
    ]) {
      const expected = ys.map((y) => naiveSmooth(series(at, y), [tapAt], { gaps }).data);
      expectClose(smooth(labelled(axes, laidOut(ys)), { ...kernel, step: 1, gaps }), laidOut(expected), 1e-11);
    }
  });

  test("of one line, under one width on an uneven axis and under a resolving power on an even one", () => {
    const count = 200 + 17 * seed;
    const byPower = (distance, centre) => gaussian(centre / 70 / Math.sqrt(8 * Math.LN2))(distance);
    for (const [at, unit, kernel, tapAt] of [
      [arrivals(random, count), "s", { sigma: `${2 * seed} s`, step: 1 }, gaussian(2 * seed)],
      [arrivals(random, count), "s", { box: `${11 * seed} s`, step: 1 }, box(11 * seed, 1)],
      [steps(count, 4000, 7), "Angstrom", { resolvingPower: 70 }, byPower],
    ]) {
      const y = noise(random, [count], { gaps: 0.1 }).data.fill(NaN, 60, 130);
      y[180] = Infinity;
      const [variance, weights] = [1, 2].map(() => noise(random, [count], { low: 0.1 }));
      for (const given of [{}, { variance, gaps: "fill" }, { variance, weights }]) {
        const result = smooth(series(at, y, { unit }), { ...kernel, ...given });
        const expected = naiveSmooth(series(at, y), [tapAt], given);
        expectClose(result, expected, 1e-10);
        if (given.variance) expectClose(result.variance, expected.variance, 1e-10);
      }
    }
  });

  test("of a line with unknown errors, which spread only as far as the kernel", () => {
    const at = arrivals(random, 600);
    const line = series(at, noise(random, [600]).data);
    const variance = noise(random, [600], { low: 0.1 });
    for (let i = 20; i < 600; i += 70) variance.data[i] = NaN;
    const expected = naiveSmooth(line, [gaussian(2)], { variance });
    expectClose(smooth(line, { sigma: "2 s", step: 1, variance }).variance, expected.variance, 1e-10);
  });

  test.each([1e-200, 1e200])("under weights of %d times their size, and beside an infinite sample", (scale) => {
    const line = series(arrivals(random, 200), noise(random, [200], { gaps: 0.1 }).data.fill(Infinity, 90, 91));
    const [variance, weights] = [1, 2].map(() => noise(random, [200], { low: 0.1 }));
    for (const [kernel, tapAt] of [
      [{ sigma: "3 s" }, gaussian(3)],
      [{ box: "12 s" }, box(12, 1)],
    ]) {
      const result = smooth(line, { ...kernel, step: 1, variance, weights: weights.data.map((own) => own * scale) });
      const expected = naiveSmooth(line, [tapAt], { variance, weights });
      expectClose(result, expected, 1e-10);
      expectClose(result.variance, expected.variance, 1e-10);
    }
  });
});
