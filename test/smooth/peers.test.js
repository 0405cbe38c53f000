// pandas and SciPy compute the expected values.
import { smooth } from "@nanvolve/core";
import { read } from "@nanvolve/io";
import { beforeAll, expect, test } from "vitest";
import { expectClose } from "../support/arrays.js";
import { describeWithCorpus } from "../support/gates.js";
import { runPython } from "../support/python.js";
import { series } from "../support/smoothing.js";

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

describeWithCorpus("on Kepler's light curve of HAT-P-7", (corpus) => {
  test("a clipped trend of one day leaves the transits 6,690 ppm deep", () => {
    const curve = read(corpus("real", "kplr010666592-2009131110544_slc.fits"), { column: "PDCSAP_FLUX" });
    // The planet's period, and the middle of its first transit here, in days.
    const [period, epoch] = [2.204735, 121.3585];
    const isMidTransit = (time) => Math.abs(time - epoch - period * Math.round((time - epoch) / period)) < 0.02;
    const depthUnder = (options) => {
      const trend = smooth(curve, options).data;
      const depths = [...curve.coords[0]].map((time, i) =>
        isMidTransit(time) ? 1e6 * (1 - curve.data[i] / trend[i]) : NaN,
      );
      const known = depths.filter(Number.isFinite).sort((a, b) => a - b);
      return known[known.length >> 1];
    };
    expect(Math.abs(depthUnder({ box: "1 d", clip: 3 }) - 6690)).toBeLessThan(50);
    expect(depthUnder({ box: "1 d" })).toBeLessThan(5800);
  });
});
