// varconvolve beside two NumPy baselines, on a simulated spectrum at a constant resolving power.
// Usage: npm run bench -- varconvolve
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { varconvolve } from "nanvolve";
import { pythonOf, venv } from "../../scripts/setup/paths.js";
import { median, medianMs, printTable, rounded, times } from "./convolve/timing.js";

const SAMPLES = 200_000;
const ROUNDS = 21;
const PEER_RUNS = 3;
const FWHM_PER_SIGMA = 2 * Math.sqrt(2 * Math.LN2);
const LINE_SIGMA = 3;
const LINE_SPACING = 100.37;
const python = process.argv[2] ?? pythonOf(venv);

/** One octave of x in steps of 1, under a Gaussian whose sigma grows from 2 samples to 4. A sample may have a twin just after it. */
function workload(count, twinned = count) {
  const slope = 2 / count;
  const x = Float64Array.from(
    { length: count },
    (_, i) => count + (i <= twinned ? i : i - 1) + (i === twinned + 1 ? 1e-6 : 0),
  );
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
    byFunction: (options) => varconvolve(x, y, "gaussian", sigma, options).data,
    byPower: () => varconvolve(x, y, "gaussian", { resolvingPower: 1 / (FWHM_PER_SIGMA * slope) }).data,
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

const folder = mkdtempSync(join(tmpdir(), "nanvolve-bench-"));
try {
  const short = workload(SAMPLES);
  const paired = workload(SAMPLES, SAMPLES / 2);
  const long = workload(10 * SAMPLES);
  writeFileSync(join(folder, "x.f64"), short.x);
  writeFileSync(join(folder, "y.f64"), short.y);
  const script = fileURLToPath(new URL("varconvolve.py", import.meta.url));
  const baselines = (runs) => JSON.parse(execFileSync(python, [script, folder, String(short.slope), String(runs)]));
  const resultOf = (name) => new Float64Array(new Uint8Array(readFileSync(join(folder, `${name}.f64`))).buffer);

  const { numpy } = baselines(0);
  const ours = (name, { expected }, call) => ({ name, call, error: checkedError(name, call(), expected, 1e-4) });
  const peer = (name, key) => ({ name, key, error: checkedError(name, resultOf(key), short.expected, 2e-2) });
  const rows = [
    ours("warp, width as a function", short, short.byFunction),
    ours("warp, width as { resolvingPower }", short, short.byPower),
    ours("warp, width as a function, 10 times the samples", long, long.byFunction),
    ours("warp, width as a function, one close pair of x", paired, paired.byFunction),
    ours("exact, width as a function", short, () => short.byFunction({ method: "exact" })),
    peer("NumPy, axis built in a loop", "loop"),
    peer("NumPy, vectorised", "vectorised"),
  ];

  // They take turns, so that a change in the machine's pace meets them all.
  const rounds = Array.from({ length: ROUNDS }, () => {
    const peers = baselines(PEER_RUNS);
    return rows.map(({ call, key }) => (call ? medianMs(call, 0.2) : peers[key]));
  });
  const ms = rows.map((_, row) => median(rounds.map((round) => round[row])));
  const [loop, vectorised] = ms.slice(-2);
  const speedUps = (row) => (row === 2 ? ["", ""] : [times(loop / ms[row]), times(vectorised / ms[row])]);
  printTable(
    `varconvolve on ${SAMPLES} samples, NumPy ${numpy}`,
    ["", "median ms", "speed against the loop", "against vectorised", "error"],
    rows.map(({ name, error }, row) => [name, rounded(ms[row]), ...speedUps(row), error]),
  );
  console.log(`\nTen times the samples take ${times(ms[2] / ms[0])} as long.`);
} finally {
  rmSync(folder, { recursive: true });
}
