// Peak memory of read() on 400 MB floating-point FITS files of simulated data, as a multiple of the file's size.
// Each is read in a fresh process, and the peak includes Node itself. Fails above twice the size.
// Usage, after a build: node test/bench/read-memory.js
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { read, write } from "nanvolve";

const TARGET = 2;
const WORKLOADS = {
  "float32 image": [Float32Array, [10_000, 10_000]],
  "float64 cube": [Float64Array, [200, 500, 500]],
  "float32 series": [Float32Array, [100_000_000]],
};

const sampleAt = (index) => index % 9973;

/** The steps that each run in a process of their own: a child inherits its parent's peak, so the parent stays small. */
const steps = {
  make(path, title) {
    const [Type, shape] = WORKLOADS[title];
    const data = new Type(shape.reduce((size, length) => size * length));
    for (let i = 0; i < data.length; i++) data[i] = sampleAt(i);
    write(path, { data, shape }, { overwrite: true });
  },
  measure(path) {
    const start = performance.now();
    const { data } = read(path);
    const seconds = (performance.now() - start) / 1000;
    const peak = process.resourceUsage().maxRSS * 1024;
    for (let i = 0; i < data.length; i++) if (data[i] !== sampleAt(i)) throw new Error(`Sample ${i} was misread.`);
    console.log(JSON.stringify({ seconds, peak }));
  },
};

function measureAll() {
  const folder = mkdtempSync(join(tmpdir(), "nanvolve-bench-"));
  const path = join(folder, "large.fits");
  const run = (...args) => execFileSync(process.execPath, [fileURLToPath(import.meta.url), ...args]);
  const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;
  try {
    for (const title of Object.keys(WORKLOADS)) {
      run("make", path, title);
      const { seconds, peak } = JSON.parse(run("measure", path));
      const { size } = statSync(path);
      const ratio = peak / size;
      console.log(
        `${title}: ${megabytes(size)} file, ${megabytes(peak)} peak (${ratio.toFixed(2)}×), ${seconds.toFixed(2)} s`,
      );
      if (ratio > TARGET) process.exitCode = 1;
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const [step, ...args] = process.argv.slice(2);
if (step) steps[step](...args);
else measureAll();
