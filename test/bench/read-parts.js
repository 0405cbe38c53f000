// Reads a 400 MB compressed NetCDF-4 variable against xarray, and one plane of 10 GB files that are sparse on disk.
// Each read has a fresh process. Its time includes loading the libraries, and its peak memory includes Node.
// Usage, after a build: node test/bench/read-parts.js
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { read } from "nanvolve";
import { testPython } from "../support/python.js";

const CUBES = {
  FITS: "cube.fits",
  ".npy": "cube.npy",
  "classic NetCDF": "cube3.nc",
  "NetCDF-4": "cube4.nc",
  Zarr: "cube.zarr",
};
const PLANE = { select: { 0: { index: 1234 } } };

function measure(path, options) {
  const [start, before] = [performance.now(), process.cpuUsage()];
  const { data } = read(path, JSON.parse(options));
  const seconds = (performance.now() - start) / 1000;
  const { user, system } = process.cpuUsage(before);
  const peak = process.resourceUsage().maxRSS * 1024;
  let sum = 0;
  for (let i = 0; i < data.length; i++) sum += data[i] || 0;
  console.log(JSON.stringify({ seconds, cpu: (user + system) / 1e6, peak, sum, bytes: data.byteLength }));
}

function measureAll(folder) {
  const script = fileURLToPath(import.meta.url);
  const python = (step) => JSON.parse(execFileSync(testPython(), [script.replace(/js$/, "py"), step, folder]));
  const ours = (name, options, { sum }) => {
    const result = JSON.parse(execFileSync(process.execPath, [script, join(folder, name), JSON.stringify(options)]));
    if (!(Math.abs(result.sum / sum - 1) < 1e-9)) throw new Error(`${name} sums to ${result.sum}, not ${sum}.`);
    return result;
  };
  const plane = python("make");
  const rounds = [0, 1].map(() => python("time")).map((peer) => ({ peer, own: ours("deflated.nc", {}, peer) }));
  const best = (side, figure) => Math.min(...rounds.map((round) => round[side][figure]));
  const [time, memory] = [best("own", "seconds") / best("peer", "seconds"), best("own", "peak") / best("own", "bytes")];
  const spent = (side) => `${best(side, "seconds").toFixed(2)} s (${best(side, "cpu").toFixed(2)} s of CPU)`;
  console.log("| read | nanvolve | xarray | ratio | peak ÷ array |\n|---|---|---|---|---|");
  console.log(
    `| 400 MB of NetCDF-4 | ${spent("own")} | ${spent("peer")} | ${time.toFixed(2)} | ${memory.toFixed(2)} |`,
  );
  if (time > 1.5 || memory > 2) process.exitCode = 1;
  console.log("\n| one plane of 10 GB | time | peak |\n|---|---|---|");
  for (const [title, name] of Object.entries(CUBES)) {
    const { seconds, peak } = ours(name, PLANE, plane);
    console.log(`| ${title} | ${seconds.toFixed(2)} s | ${Math.round(peak / 1e6)} MB |`);
    if (seconds > 1 || peak > 200e6) process.exitCode = 1;
  }
}

if (process.argv.length > 2) measure(...process.argv.slice(2));
else {
  const folder = mkdtempSync(join(tmpdir(), "nanvolve-bench-"));
  try {
    measureAll(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
