// read() against pandas.read_csv on simulated CSV files of 211 MB. Each reads in a fresh process, whose peak includes its
// runtime, and Node has a heap of 1 GB. Fails if the results differ, at over twice pandas' time, or over 3 times the file's size.
// Usage, after a build: node test/bench/csv.js
import { execFileSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { read } from "nanvolve";
import { runPython } from "../support/python.js";

const BYTES = 211e6;
const signal = (row) => (row % 97 === 0 ? Number.NaN : 300 + 20 * Math.sin(row / 500) + Math.sin(row * row));

/** Each file's headings, and its row of a given number. */
const WORKLOADS = {
  "two columns of 17 digits": ["t,y", (row) => `${row / 7},${signal(row)}`],
  "two short columns": ["t,y", (row) => `${row},${signal(row).toFixed(2)}`],
  "ISO times and values": [
    "time,y",
    (row) => {
      const day = new Date(Math.floor(row / 24) * 3_600_000).toISOString().slice(0, 14);
      return `${day}${String(2 * (row % 24)).padStart(2, "0")}:00,${signal(row).toFixed(3)}`;
    },
  ],
};

const PANDAS = `
import json, resource, sys, time
import pandas as pd
start = time.perf_counter()
table = pd.read_csv(sys.argv[1], parse_dates=["time"] if sys.argv[2].startswith("time") else None)
seconds = time.perf_counter() - start
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
x = table.iloc[:, 0].to_numpy()
x = x.astype("datetime64[ms]").astype(float) if x.dtype.kind == "M" else x
print(json.dumps({"seconds": seconds, "peak": peak, "means": [float(x.mean()), table.y.mean(), table.y.isna().mean()]}))`;

/** The steps that each run in a process of their own: a child inherits its parent's peak, so the parent stays small. */
const steps = {
  make(path, title) {
    const [headings, rowAt] = WORKLOADS[title];
    const descriptor = openSync(path, "w");
    for (let row = 0, size = writeSync(descriptor, `${headings}\n`); size < BYTES; )
      size += writeSync(descriptor, Array.from({ length: 10_000 }, () => `${rowAt(row++)}\n`).join(""));
    closeSync(descriptor);
  },
  measure(path) {
    const start = performance.now();
    const { data, coords } = read(path);
    const [x] = coords;
    const seconds = (performance.now() - start) / 1000;
    const peak = process.resourceUsage().maxRSS * 1024;
    let [sumX, sum, gaps] = [0, 0, 0];
    for (let i = 0; i < data.length; i++) {
      sumX += x[i];
      if (Number.isNaN(data[i])) gaps++;
      else sum += data[i];
    }
    console.log(JSON.stringify({ seconds, peak, means: [sumX / x.length, sum / (x.length - gaps), gaps / x.length] }));
  },
};

function measureAll() {
  const folder = mkdtempSync(join(tmpdir(), "nanvolve-bench-"));
  const path = join(folder, "large.csv");
  const run = (...args) =>
    execFileSync(process.execPath, ["--max-old-space-size=1024", fileURLToPath(import.meta.url), ...args]);
  console.log(
    "| file | `read` | pandas | speed, against pandas | peak, against the file | pandas' peak |\n|---|---|---|---|---|---|",
  );
  try {
    for (const [title, [headings]] of Object.entries(WORKLOADS)) {
      run("make", path, title);
      const [ours, pandas] = [run("measure", path), runPython(PANDAS, [path, headings])].map((text) =>
        JSON.parse(text),
      );
      if (!ours.means.every((mean, i) => Math.abs(mean / pandas.means[i] - 1) < 1e-9))
        throw new Error(`${title}: the means are ${ours.means}, and by pandas ${pandas.means}.`);
      const { size } = statSync(path);
      const ratios = [pandas.seconds / ours.seconds, ours.peak / size, pandas.peak / size];
      const cells = [
        ...[ours, pandas].map(({ seconds }) => `${seconds.toFixed(1)} s`),
        ...ratios.map((ratio) => `${ratio.toFixed(2)}×`),
      ];
      console.log(`| ${title} | ${cells.join(" | ")} |`);
      if (ratios[0] < 0.5 || ratios[1] > 3) process.exitCode = 1;
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const [step, ...args] = process.argv.slice(2);
if (step) steps[step](...args);
else measureAll();
