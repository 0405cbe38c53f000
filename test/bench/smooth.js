// smooth beside convolve on even grids, and beside pandas on uneven dates. The data is simulated.
// Usage: npm run bench -- smooth
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { convolve, kernels, smooth } from "@nanvolve/core";
import { pythonOf, venv } from "../../scripts/setup/paths.js";
import { normal, seeded } from "../support/random.js";
import { interleavedMs, median, medianMs, printTable, rounded, times } from "./convolve/timing.js";

const python = process.argv[2] ?? pythonOf(venv);
const random = seeded(15);

/** A slow wave with noise, of which 1% is gaps. */
function measured(shape, coords, axisInfo, Type = Float64Array) {
  const size = shape.reduce((product, length) => product * length);
  const data = new Type(size).map((_, i) => (random() < 0.01 ? NaN : 10 + Math.sin(i / 5000) + normal(random)));
  return { data, shape, coords, axisInfo, name: "", unit: "K", origin: "top" };
}

function checkAgreement(name, ours, theirs, limit) {
  const wrong = ours.findIndex((value, i) => !(Math.abs(value - theirs[i]) <= limit || Object.is(value, theirs[i])));
  if (wrong >= 0) throw new Error(`${name}: sample ${wrong} is ${ours[wrong]}, but the peer has ${theirs[wrong]}`);
}

function evenGrids() {
  const cases = [
    ["series of 1M, sigma 20", [1e6], ["s"], 20, [0], Float64Array],
    ["2048², sigma 3", [2048, 2048], ["km", "km"], 3, [0, 1], Float64Array],
    ["2048² float32, sigma 12", [2048, 2048], ["km", "km"], 12, [0, 1], Float32Array],
    ["128 × 256², float32, sigma 2 along the first axis", [128, 256, 256], ["km/s", "m", "m"], 2, [0], Float32Array],
  ];
  const rows = cases.map(([name, shape, units, sigma, axes, Type]) => {
    const coords = shape.map((length) => Float64Array.from({ length }, (_, i) => 100 + i / 4));
    const data = measured(
      shape,
      coords,
      units.map((unit, axis) => ({ name: "abc"[axis], unit, kind: "number" })),
      Type,
    );
    const kernel = kernels.gaussian({ sigma, ndim: axes.length, size: 10 * sigma + 1 });
    const options = { axes, boundary: "ignore", preserveNan: true, normalizeKernel: true };
    const calls = [() => smooth(data, { sigma: `${sigma / 4} ${units[0]}` }), () => convolve(data, kernel, options)];
    checkAgreement(name, calls[0]().data, calls[1]().data, Type === Float32Array ? 1e-4 : 1e-8);
    const [ours, engine] = interleavedMs(calls, 11, true);
    return [name, rounded(ours), rounded(engine), (ours / engine).toFixed(2)];
  });
  printTable("smooth on an even grid, with 1% gaps", ["", "smooth, ms", "convolve, ms", "ratio of times"], rows);
}

function unevenDates(folder) {
  // Arrivals at random, one a second on average, in whole milliseconds.
  let now = Date.UTC(2020, 0);
  const x = new Float64Array(1e6).map(() => (now += Math.ceil(-1000 * Math.log(random()))));
  const series = measured([x.length], [x], [{ name: "time", unit: "", kind: "date" }]);
  writeFileSync(join(folder, "x.f64"), x);
  writeFileSync(join(folder, "y.f64"), series.data);
  const script = fileURLToPath(new URL("smooth.py", import.meta.url));
  const pandas = (runs) => JSON.parse(execFileSync(python, [script, folder, "1000001ms", String(runs)]));
  const { version } = pandas(1);
  // pandas counts a sample wholly or not at all, which is what a step of one tick does.
  const cases = [
    ["box, step of 1 ms: pandas' numbers", { box: "1000001 ms", step: "1 ms", gaps: "fill" }, 1e-9],
    ["box, default step", { box: "1000 s", gaps: "fill" }, 0.03],
    ["Gaussian that reaches as far", { sigma: "100 s", gaps: "fill" }],
  ];
  const expected = new Float64Array(new Uint8Array(readFileSync(join(folder, "pandas.f64"))).buffer);
  for (const [name, options, limit] of cases)
    if (limit) checkAgreement(name, smooth(series, options).data, expected, limit);
  const rounds = Array.from({ length: 3 }, () => [
    ...cases.map(([, options]) => medianMs(() => smooth(series, options), 0.3)),
    pandas(9).ms,
  ]);
  const ms = rounds[0].map((_, row) => median(rounds.map((round) => round[row])));
  printTable(
    "1M uneven dates, a window of 1,000 samples",
    ["", "median ms", "speed against pandas"],
    [
      ...cases.map(([name, , limit], row) => [name, rounded(ms[row]), limit ? times(ms.at(-1) / ms[row]) : ""]),
      [`pandas ${version}, rolling mean`, rounded(ms.at(-1)), ""],
    ],
  );
}

const folder = mkdtempSync(join(tmpdir(), "nanvolve-bench-"));
try {
  evenGrids();
  unevenDates(folder);
} finally {
  rmSync(folder, { recursive: true });
}
