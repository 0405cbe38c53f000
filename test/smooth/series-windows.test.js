// Even windows along a series have loops of their own.
import { smooth } from "@nanvolve/core";
import { expect, test } from "vitest";
import { expectClose, sum } from "../support/arrays.js";
import { noise, seeded } from "../support/random.js";
import { series } from "../support/smoothing.js";

const REDUCERS = {
  sum,
  mean: (values) => sum(values) / values.length,
  min: (values) => Math.min(...values),
  max: (values) => Math.max(...values),
  std(values) {
    const mean = sum(values) / values.length;
    return Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / (values.length - 1));
  },
};

const PADDINGS = {
  ignore: () => Number.NaN,
  fill: () => 0,
  extend: (y, j) => (j < 0 ? y[0] : y.at(-1)),
  wrap: (y, j) => y[(j + y.length) % y.length],
};

function naive(y, statistic, before, after, boundary = "ignore") {
  return Array.from(y, (own, i) => {
    const window = [];
    for (let j = i - before; j <= i + after; j++) window.push(y[j] ?? PADDINGS[boundary](y, j));
    return Number.isNaN(own) ? own : REDUCERS[statistic](window.filter((value) => !Number.isNaN(value)));
  });
}

test.each(Object.keys(REDUCERS))("a running %s agrees with the naive loop", (statistic) => {
  for (let seed = 1; seed <= 160; seed++) {
    const random = seeded(seed);
    const length = 2 + Math.floor(random() * (seed % 2 ? 12 : 300));
    const isTrailing = random() < 0.5;
    const drawn = 1 + Math.floor(random() * Math.min(length - 1, 60));
    const box = isTrailing ? drawn + 1 : drawn | 1;
    const y = noise(random, [length], { gaps: [0, 0.02, 0.3, 0.9][seed % 4] }).data;
    if (seed % 5 === 0) y.fill(Number.NaN, length >> 2, length >> 1);
    if (seed % 3 === 0) for (const value of [Infinity, -Infinity]) y[Math.floor(random() * length)] = value;
    const boundary = Object.keys(PADDINGS)[Math.floor(random() * 4)];
    const result = smooth(y, { box, statistic, boundary, ...(isTrailing && { align: "trailing" }) });
    const [before, after] = isTrailing ? [box - 1, 0] : [box >> 1, box >> 1];
    expectClose(result, naive(y, statistic, before, after, boundary), 1e-11);
  }
});

function quantileOf(values, share) {
  const sorted = Float64Array.from(values).sort();
  const place = share * (sorted.length - 1);
  const [low, high] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return low === high ? (low ?? Number.NaN) : low * (1 - (place % 1)) + high * (place % 1);
}

test.each([0.5, 0.25, 0.9])(
  "a running quantile of %d agrees with a sort, among ties, gaps and infinities",
  (statistic) => {
    for (let seed = 1; seed <= 120; seed++) {
      const random = seeded(seed);
      const [box, rows] = [4 + Math.floor(random() * 34), 1 + (seed % 3)];
      const length = 2 * box + Math.floor(random() * 90);
      const array = noise(random, [rows, length], { gaps: [0, 0.02, 0.3, 0.9][seed % 4] });
      const { data } = array;
      if (seed % 5 < 2) data.set(data.map(Math.round));
      if (seed % 7 < 3) for (let i = 0; i < data.length; i++) if (random() < 0.2) data[i] *= Infinity;
      const gaps = random() < 0.5 ? "fill" : undefined;
      const expected = Array.from(data, (own, i) => {
        const window = data.subarray(Math.max(i - box + 1, i - (i % length)), i + 1);
        return Number.isNaN(own) && !gaps
          ? own
          : quantileOf(
              window.filter((value) => !Number.isNaN(value)),
              statistic,
            );
      });
      const result = smooth(array, { box, axes: 1, statistic, gaps, align: "trailing" });
      expectClose({ data: result.data, shape: [data.length] }, expected, 1e-13);
    }
  },
);

test.each(["mean", "sum", "std"])("a huge sample leaves no trace in a running %s, across tiles", (statistic) => {
  const y = noise(seeded(3), [70_001], { gaps: 0.01 }).data;
  for (let i = 500; i < y.length; i += 3001) y[i] = 1e18;
  const expected = naive(y, statistic, 4, 4);
  expectClose(smooth(y, { box: 9, statistic }), expected, (i) => 1e-12 * (10 + Math.abs(expected[i])));
});

test.each([3, 33, 255])("a box of %d keeps the largest doubles finite", (box) => {
  const y = new Float64Array(600).fill(-1.79e308);
  expectClose(smooth(y, { box }), [...y], 1e295);
});

test("threads change no bit of a running mean", () => {
  const { data } = noise(seeded(4), [700_001], { gaps: 0.01 });
  const alone = Buffer.from(smooth(data, { box: 101, threads: 1 }).data.buffer);
  for (let i = 0; i < 20; i++) expect(Buffer.from(smooth(data, { box: 101 }).data.buffer).equals(alone)).toBe(true);
});

test("windows in time follow coordinates that are edited between calls, and take repeated times together", () => {
  const random = seeded(5);
  const y = noise(random, [403], { gaps: 0.05 }).data;
  const readings = series(
    y.map(() => 0),
    y,
  );
  const [x] = readings.coords;
  for (const least of [1, 0, 1]) {
    for (let i = 1; i < x.length; i++) x[i] = x[i - 1] + Math.floor(least + 9 * random()) * 1.0625 + least * random();
    const inside = (i) => [...y].filter((value, j) => x[j] <= x[i] && x[j] > x[i] - 40.01 && !Number.isNaN(value));
    const expected = Array.from(y, (own, i) => (Number.isNaN(own) ? own : sum(inside(i))));
    expectClose(smooth(readings, { box: "40.01 s", statistic: "sum", align: "trailing" }), expected, 1e-11);
  }
});
