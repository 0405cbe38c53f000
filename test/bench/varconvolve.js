// varconvolve beside two NumPy baselines, on a simulated spectrum at a constant resolving power.
// Usage: npm run setup -- --tests && node test/bench/varconvolve.js [python]
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { varconvolve } from "nanvolve";
import { pythonOf, venv } from "../../scripts/setup/paths.js";

const SAMPLES = 200_000;
const RUNS = 30;
const LINE_SIGMA = 3;
const LINE_SPACING = 100.37;
const python = process.argv[2] ?? pythonOf(venv);

/** One octave of x in steps of 1, under a Gaussian whose sigma grows from 2 samples to 4. */
function workload(count) {
  const slope = 2 / count;
  const x = Float64Array.from({ length: count }, (_, i) => count + i);
  const linesUnder = (sigmaAt) =>
    x.map((at) => {
      const total = Math.hypot(LINE_SIGMA, sigmaAt(at));
      const offset = ((at - count) % LINE_SPACING) - LINE_SPACING / 2;
      return 1 + (LINE_SIGMA / total) * Math.exp(-0.5 * (offset / total) ** 2);
    });
  const y = linesUnder(() => 0);
  const sigma = (at) => slope * at;
  return {
    x,
    y,
    slope,
    expected: linesUnder(sigma),
    run: (options) => varconvolve(x, y, "gaussian", sigma, options).data,
  };
}

/** The largest error away from the ends, as a share of the lowest line's height. Past `limit` nothing is timed. */
function checkedError(name, result, expected, limit) {
  const height = LINE_SIGMA / Math.hypot(LINE_SIGMA, 4);
  let worst = 0;
  for (let i = 100; i < expected.length - 100; i++) worst = Math.max(worst, Math.abs(result[i] - expected[i]) / height);
  if (!(worst <= limit)) throw new Error(`${name} is ${worst} from the closed form, past the limit of ${limit}`);
  return worst.toExponential(1);
}

function bestTime(action, runs = RUNS) {
  let best = Infinity;
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    action();
    best = Math.min(best, performance.now() - start);
  }
  return best;
}

const folder = mkdtempSync(join(tmpdir(), "nanvolve-bench-"));
try {
  const { x, y, slope, expected, run } = workload(SAMPLES);
  const long = workload(10 * SAMPLES);
  writeFileSync(join(folder, "x.f64"), x);
  writeFileSync(join(folder, "y.f64"), y);
  const script = fileURLToPath(new URL("varconvolve.py", import.meta.url));
  const baselines = (runs) => JSON.parse(execFileSync(python, [script, folder, String(slope), String(runs)]));
  const resultOf = (name) => new Float64Array(new Uint8Array(readFileSync(join(folder, `${name}.f64`))).buffer);

  baselines(0);
  const errors = {
    warp: checkedError("warp", run(), expected, 1e-4),
    exact: checkedError("exact", run({ method: "exact" }), expected, 1e-4),
    loop: checkedError("the loop baseline", resultOf("loop"), expected, 2e-2),
    vectorised: checkedError("the vectorised baseline", resultOf("vectorised"), expected, 2e-2),
    long: checkedError("warp on the long spectrum", long.run(), long.expected, 1e-4),
  };

  const peers = baselines(RUNS);
  const warp = bestTime(run);
  const row = (ms, error) => ({ "best ms": +ms.toFixed(1), "times warp": +(ms / warp).toFixed(1), error });
  console.log(`${SAMPLES} samples, Node ${process.versions.node}, NumPy ${peers.numpy}`);
  console.table({
    "varconvolve, warp": row(warp, errors.warp),
    "varconvolve, warp, 10 times the samples": row(bestTime(long.run), errors.long),
    "varconvolve, exact": row(
      bestTime(() => run({ method: "exact" }), 3),
      errors.exact,
    ),
    "NumPy, axis built in a loop": row(peers.loop, errors.loop),
    "NumPy, vectorised": row(peers.vectorised, errors.vectorised),
  });
} finally {
  rmSync(folder, { recursive: true });
}
