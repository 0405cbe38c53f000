// Peers compute the expected values.
import { spawnSync } from "node:child_process";
import { deserialize, serialize } from "node:v8";
import { smooth } from "@nanvolve/core";
import { read } from "@nanvolve/io";
import { beforeAll, describe, expect, test } from "vitest";
import { expectClose, fromLists, readFixture } from "../support/arrays.js";
import { describeWithCorpus } from "../support/gates.js";
import { runPython } from "../support/python.js";
import { series } from "../support/smoothing.js";
import { quantileOf } from "../support/windows.js";

const PEERS = `
import json
import numpy as np, pandas as pd
from scipy.signal import savgol_filter

rng = np.random.default_rng(15)
seconds = np.sort(rng.choice(40_000, 2_000, replace=False))
y = rng.normal(size=2_000).cumsum()
holed = pd.Series(np.where(rng.random(2_000) < 0.1, np.nan, y), pd.to_datetime(seconds, unit="s"))
rows = holed.reset_index(drop=True)
results = {
    "seconds": seconds, "y": y, "holed": holed,
    "timed": holed.rolling("601s", center=True, closed="both").mean(),
    "counted": rows.rolling(13, center=True, min_periods=1).mean(),
    "strict": rows.rolling(13, center=True, min_periods=12).mean(),
    "gaussian": rows.rolling(41, center=True, min_periods=1, win_type="gaussian").mean(std=4),
}
for order, derivative in [(2, 0), (3, 1), (4, 2), (5, 3)]:
    for mode in ["nearest", "mirror", "wrap", "constant"]:
        results[f"{order} {derivative} {mode}"] = savgol_filter(y, 21, order, derivative, delta=0.5, mode=mode)
print(json.dumps({name: [None if v != v else float(v) for v in values] for name, values in results.items()}))
`;

let peer;
beforeAll(() => {
  peer = JSON.parse(runPython(PEERS), (_, value) => value ?? NaN);
}, 60_000);

test("a box on uneven dates is pandas' rolling mean", () => {
  const table = series(
    peer.seconds.map((s) => 1000 * s),
    peer.holed,
    { kind: "date" },
  );
  expectClose(smooth(table, { box: "601 s", step: "1 s", gaps: "fill" }), peer.timed, 1e-10);
});

test("windows in samples are pandas' too", () => {
  expectClose(smooth(peer.holed, { box: 13, gaps: "fill" }), peer.counted, 1e-10);
  expectClose(smooth(peer.holed, { box: 13, gaps: "fill", minCoverage: 12 / 13 }), peer.strict, 1e-10);
  expectClose(smooth(peer.holed, { sigma: 4, gaps: "fill" }), peer.gaussian, 1e-10);
});

test.each([
  [2, 0],
  [3, 1],
  [4, 2],
  [5, 3],
])("order %d, derivative %d is savgol_filter", (order, derivative) => {
  const data = series(
    peer.y.map((_, i) => i / 2),
    peer.y,
  );
  const options = { box: "10.5 s", order, derivative };
  for (const [boundary, mode] of Object.entries({
    extend: "nearest",
    mirror: "mirror",
    wrap: "wrap",
    fill: "constant",
  }))
    expectClose(smooth(data, { ...options, boundary }), peer[`${order} ${derivative} ${mode}`], 1e-8);
  const inner = [...smooth(data, options).data.slice(10, -10)];
  expectClose({ data: inner, shape: [1980] }, peer[`${order} ${derivative} wrap`].slice(10, -10), 1e-8);
});

describe("running statistics", () => {
  const { cases } = readFixture("smooth/running.json");
  const inputOf = ({ data, hours }) =>
    hours
      ? series(
          hours.map((hour) => hour * 36e5),
          data,
          { kind: "date" },
        )
      : data;

  test.each(cases)("agree with $peer: $options", (row) => {
    expectClose(smooth(inputOf(row), row.options), row.expected, 1e-9);
  });

  test("agree without WebAssembly too", () => {
    const script = `
      import { deserialize, serialize } from "node:v8";
      import { readFileSync } from "node:fs";
      delete globalThis.WebAssembly;
      const { smooth } = await import("@nanvolve/core");
      process.stdout.write(serialize(deserialize(readFileSync(0)).map((call) => smooth(...call))));`;
    const input = serialize(cases.map((row) => [inputOf(row), row.options]));
    const { stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", script], { input });
    const results = deserialize(stdout);
    for (const [i, row] of cases.entries()) expectClose(results[i], row.expected, 1e-9);
  });
});

const [stars, transits] = readFixture("smooth/backgrounds.json").cases;

test.each([{ clip: 3 }, { statistic: "median" }])("%o finds photutils' sky in a simulated star field", (options) => {
  const atCentres = ({ data }) => fromLists([12, 37, 62].map((y) => [12, 37, 62].map((x) => data[75 * y + x])));
  // The noise is 10, and the stars lift a plain mean by more than that.
  expectClose(atCentres(smooth(stars.field, { box: stars.box, ...options })), stars.mesh, 2);
  expect(
    Math.max(...atCentres(smooth(stars.field, { box: stars.box })).data.map((mean, i) => mean - stars.mesh.flat()[i])),
  ).toBeGreaterThan(10);
});

describeWithCorpus("on Kepler's light curve of HAT-P-7", (corpus) => {
  test("a trend of one day leaves the transits as deep as wotan does, to 1%", () => {
    const curve = read(corpus("real", "kplr010666592-2009131110544_slc.fits"), { column: "PDCSAP_FLUX" });
    const { period, epoch, biweight, median } = transits;
    const isMidTransit = (time) => Math.abs(time - epoch - period * Math.round((time - epoch) / period)) < 0.02;
    const depthUnder = (options) => {
      const trend = smooth(curve, options).data;
      const depths = [...curve.coords[0]].map((time, i) =>
        isMidTransit(time) ? 1e6 * (1 - curve.data[i] / trend[i]) : NaN,
      );
      return quantileOf(depths.filter(Number.isFinite), 0.5);
    };
    expect(Math.abs(depthUnder({ box: "1 d", clip: 3 }) / biweight - 1)).toBeLessThan(0.01);
    expect(Math.abs(depthUnder({ box: "1 d", statistic: "median" }) / median - 1)).toBeLessThan(0.001);
    expect(depthUnder({ box: "1 d" })).toBeLessThan(5800);
  });
});
