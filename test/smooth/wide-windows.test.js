// Windows of hundreds of samples, which are summed through proxies, by convolution, and many lines at a time.
import { smooth } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose, sum, warningsOf } from "../support/arrays.js";
import { labelled, steps } from "../support/labelled.js";
import { noise, seeded } from "../support/random.js";
import { box, cellWidths, gaussian, naiveSmooth, series } from "../support/smoothing.js";

const random = seeded(28);
const times = (count, span, first = 0) =>
  Array.from({ length: count }, () => first + span * random()).sort((a, b) => a - b);
const dot = (a, b, weights) => a.reduce((total, entry, j) => total + entry * b[j] * weights[j], 0);

/** Each output's value and variance, by orthogonalising the powers of the distance twice over. */
function naiveFits(x, y, tapAt, { order, derivative = 0, weights, variance, variable = x }) {
  const fits = x.map((centre, i) => {
    const used = x.flatMap((at, j) => (tapAt(at - centre) > 0 && !Number.isNaN(y[j]) ? j : []));
    const w = used.map((j) => tapAt(x[j] - centre) * (weights?.data[j] ?? 1));
    const basis = [];
    for (let power = 0; power <= Math.min(order, used.length - 1); power++) {
      const own = { at: used.map((j) => (variable[j] - variable[i]) ** power), term: Number(power === derivative) };
      for (const other of [...basis, ...basis]) {
        const share = dot(own.at, other.at, w) / other.norm;
        own.at = own.at.map((entry, j) => entry - share * other.at[j]);
        own.term -= share * other.term;
      }
      basis.push({ ...own, norm: dot(own.at, own.at, w) });
    }
    const c = w.map((own, j) => [1, 1, 2][derivative] * own * sum(basis.map((p) => (p.term * p.at[j]) / p.norm)));
    if (Number.isNaN(y[i]) || basis.length <= derivative) return [NaN, NaN];
    return [sum(used.map((j, k) => c[k] * y[j])), sum(used.map((j, k) => c[k] ** 2 * variance?.data[j]))];
  });
  return [fits.map(([value]) => value), fits.map(([, spread]) => spread)];
}

function expectFits(result, [values, variances]) {
  expectClose(result, values, (i) => 1e-9 * (1 + Math.abs(values[i])));
  if (result.variance) expectClose(result.variance, variances, (i) => 1e-8 * variances[i]);
}

describe("a mean agrees with the naive sum", () => {
  test.each([0, 1.7e12])("on crowded readings from x = %d, deep into a hole", (first) => {
    const x = times(900, 900, first);
    const y = noise(random, [900], { gaps: 0.05 }).data.fill(NaN, 300, 640);
    const more = {
      weights: noise(random, [900], { low: 0.1, high: 30 }),
      variance: noise(random, [900], { low: 0.1 }),
    };
    for (const [kernel, weighting] of [
      [{ sigma: "37 s" }, gaussian(37)],
      [{ box: "150.5 s" }, box(150.5, 1)],
    ])
      for (const given of [{}, more]) {
        const result = smooth(series(x, y), { ...kernel, ...given, step: 1, gaps: "fill", coverage: true });
        const expected = naiveSmooth(series(x, y), [weighting], { ...given, gaps: "fill" });
        expectClose(result, expected, 1e-9);
        if (given.variance) expectClose(result.variance, expected.variance, (i) => 1e-9 * expected.variance.data[i]);
        const full = sum(steps(401, -200, 1).map(weighting));
        expectClose(result.coverage, [...expected.valid.data.map((valid) => Math.min(1, valid / full))], 1e-10);
      }
  });

  test.each([0, 1])("under a resolving power, on 37 spectra along axis %i", (axis) => {
    const at = steps(400, 4000, 7).map((x) => x + 3 * random());
    const spectra = Array.from({ length: 37 }, () => noise(random, [400], { gaps: 0.1 }).data);
    const axes = [{ name: "wavelength", unit: "Angstrom", at }];
    axes.splice(1 - axis, 0, { name: "fibre", unit: "", at: steps(37, 0, 1) });
    const laidOut = (lines) =>
      axis === 0
        ? arrayOf([400, 37], (i) => lines[i % 37][Math.floor(i / 37)])
        : arrayOf([37, 400], (i) => lines[Math.floor(i / 400)][i % 400]);
    const kernel = (distance, centre) => gaussian(centre / 10 / Math.sqrt(8 * Math.LN2))(distance);
    const expected = spectra.map((y) => naiveSmooth(series(at, y), [kernel], { weights: cellWidths(at) }).data);
    expectClose(smooth(labelled(axes, laidOut(spectra)), { resolvingPower: 10 }), laidOut(expected), 1e-10);
  });
});

test("lines that have no gap share their sums of taps, beside lines that have no sample and an infinite one", () => {
  const at = times(300, 300);
  const cube = labelled(
    [
      { name: "t", unit: "s", at },
      { name: "fibre", unit: "", at: steps(6, 0, 1) },
    ],
    arrayOf([300, 6], (i) => (i % 6 === 0 || i % 6 === 3 ? NaN : i === 902 ? Infinity : random())),
  );
  for (const gaps of ["keep", "fill"])
    expectClose(smooth(cube, { sigma: "21 s", gaps }), naiveSmooth(cube, [gaussian(21), null], { gaps }), 1e-10);
});

describe("a polynomial agrees with the naive fit", () => {
  const count = 420;
  const more = () => ({ variance: noise(random, [count], { low: 0.1 }) });

  test.each([
    [1, 1],
    [2, 0],
    [3, 2],
    [6, 0],
  ])("of order %i and derivative %i, on even and uneven x", (order, derivative) => {
    for (const x of [steps(count, 900, -1), times(count, count)]) {
      const y = noise(random, [count]).data.fill(NaN, 100, 130);
      for (const [kernel, tapAt] of [
        [{ box: "91 s" }, box(91, 1)],
        [{ sigma: "19 s" }, gaussian(19)],
      ]) {
        const options = { order, derivative, ...more() };
        if (derivative === 2) options.weights = noise(random, [count], { low: 0.1 });
        expectFits(smooth(series(x, y), { ...kernel, ...options, step: 1 }), naiveFits(x, y, tapAt, options));
      }
    }
  });

  test("of order 11, under a wide window, up to the ends and beside a hole", () => {
    const own = seeded(2);
    const x = Array.from({ length: 900 }, () => 900 * own()).sort((a, b) => a - b);
    const y = noise(own, [900], { gaps: 0.02 }).data.fill(NaN, 700, 760);
    const options = { order: 11, variance: noise(own, [900], { low: 0.1 }) };
    expectFits(smooth(series(x, y), { box: "800 s", step: 1, ...options }), naiveFits(x, y, box(800, 1), options));
  });

  test.each([-1, 3, 20, 119])("at the ends of a short even series, with a gap at %i", (gap) => {
    const x = steps(120, 5, 0.5);
    const y = noise(random, [120]).data.map((value, i) => (i === gap ? NaN : value));
    for (const [kernel, tapAt, options] of [
      [{ box: "7 s" }, box(7, 0.5), { order: 3 }],
      [{ sigma: "1.1 s" }, gaussian(1.1), { order: 2, derivative: 1 }],
    ])
      expectFits(smooth(series(x, y), { ...kernel, ...options }), naiveFits(x, y, tapAt, options));
  });

  test("where the window counts samples and the polynomial goes by their coordinates", () => {
    const variable = steps(count, 0, 1).map((i) => 1000 * 1.001 ** i + 0.2 * random());
    const y = noise(random, [count], { gaps: 0.05 }).data;
    for (const [kernel, tapAt] of [
      [{ box: 121 }, box(121, 1)],
      [{ sigma: 20 }, gaussian(20)],
    ]) {
      const options = { order: 2, derivative: 1, ...more() };
      const expected = naiveFits(steps(count, 0, 1), y, tapAt, { ...options, variable });
      warningsOf(() => expectFits(smooth(series(variable, y), { ...kernel, ...options }), expected));
    }
  });

  test.each(["ignore", "fill", "extend", "wrap", "reflect", "mirror", "none"])(
    "by convolution as it does window by window, with boundary %s",
    (boundary) => {
      const data = noise(random, [9000, 3]);
      for (const gap of [4, 9000, 9031, 20000]) data.data[gap] = NaN;
      const options = {
        box: 15,
        axes: [0],
        order: 2,
        derivative: 1,
        boundary,
        variance: 2,
        coverage: true,
        gaps: "fill",
      };
      const [quick, masked] = [smooth(data, options), smooth(data, { ...options, mask: [0, 0, 0] })];
      for (const part of [(r) => r, (r) => r.variance, (r) => r.coverage])
        expectClose(part(quick), part(masked), 1e-11);
    },
  );
});

test.each(["reflect", "mirror", "extend", "wrap"])(
  "under %s, a variance is that of the responses to impulses",
  (boundary) => {
    const count = 520;
    const at = times(count, count);
    const y = noise(random, [count], { gaps: 0.03 }).data.fill(NaN, 40, 90);
    const variance = noise(random, [count], { low: 0.1 });
    const impulses = labelled(
      [
        { name: "t", unit: "s", at },
        { name: "impulse", unit: "", at: steps(count, 0, 1) },
      ],
      arrayOf([count, count], (i) => 0 * y[Math.floor(i / count)] + Number(i % (count + 1) === 0)),
    );
    for (const kernel of [{ sigma: "70 s" }, { box: "333 s" }, { box: "1300 s", order: 2 }]) {
      const options = { ...kernel, boundary, gaps: "fill" };
      const { data } = smooth(impulses, options);
      const expected = at.map((_, i) => sum(at.map((_, j) => data[i * count + j] ** 2 * variance.data[j])));
      expectClose(smooth(series(at, y), { ...options, variance }).variance, expected, (i) => 1e-9 * expected[i]);
    }
  },
);

test("threads change no bit", () => {
  const data = series(times(150_000, 1e5), noise(random, [150_000], { gaps: 0.02 }).data);
  const run = (threads) => Buffer.from(smooth(data, { sigma: "30 s", threads }).data.buffer);
  const alone = run(1);
  for (let call = 0; call < 4; call++) expect(run(2).equals(alone)).toBe(true);
});
