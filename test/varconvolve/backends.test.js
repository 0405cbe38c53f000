import { varconvolveOn } from "@nanvolve/core/internal";
import { describe, expect, test } from "vitest";
import { BACKENDS } from "../convolve/judge.js";
import { seeded } from "../support/random.js";
import { expectSeries, grid } from "../support/spectra.js";

const uniform = seeded(12);
const grids = {
  even: (i) => i,
  jittered: (i) => i + 0.6 * uniform(),
  rough: (i) => i + (i % 11 === 0 ? 0.85 : 0),
  broken: (i) => i + 40 * Math.floor(i / 50),
};

describe.each(BACKENDS)("on %s", (backend) => {
  test.each([1, 1.7, 6])("resampling there and back keeps a quintic, with oversample %d", (oversample) => {
    // Under a constant width the warped axis is linear in x, so a polynomial stays one.
    const x = grid(61).map(grids.jittered);
    const y = x.map((at) => (at / 30 - 1) ** 5 + at / 100);
    const { data } = varconvolveOn(backend, x, y, () => [1], 3, { oversample });
    expectSeries(data.subarray(10, -10), y.subarray(10, -10), 1e-12);
  });

  test("where nothing needs interpolating, each sample keeps its very value", () => {
    const y = grid(101).map((i) => (i === 30 ? NaN : i === 60 ? -Infinity : 10 ** (20 * uniform())));
    expect(varconvolveOn(backend, grid(101), y, () => [1], 3).data).toEqual(y);
  });
});

test.each(Object.keys(grids))("both back ends agree on the %s grid, at odd and even lengths", (name) => {
  for (const length of [2, 3, 4, 5, 8, 13, 300, 301]) {
    const x = grid(length).map(grids[name]);
    const y = x.map((_, i) => (i === 70 ? Infinity : i % 29 > 26 ? NaN : uniform()));
    for (const boundary of ["fill", "ignore", "extend"]) {
      for (const options of [{ boundary }, { boundary, mode: "full", oversample: 2.5 }]) {
        const [wasm, javascript] = BACKENDS.map((backend) =>
          varconvolveOn(backend, x, y, "gaussian", (at) => 2 + at / 90, options),
        );
        expectSeries(wasm.data, javascript.data, 1e-11);
      }
    }
  }
});
