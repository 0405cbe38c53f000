// A Dask cluster on loopback: one worker against two, and against map_overlap with astropy.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { pythonOf, venv } from "../../scripts/setup/paths.js";
import { printTable, times } from "./timing.js";

const script = fileURLToPath(new URL("python/cluster.py", import.meta.url));
const { megabytes, ...seconds } = JSON.parse(
  execFileSync(pythonOf(venv), [script], { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }),
);
printTable(
  `Zarr to Zarr, ${megabytes} MB`,
  ["work", "seconds", "MB/s", "time against nanvolve on two workers"],
  Object.entries(seconds).map(([name, time]) => [
    name,
    time.toFixed(1),
    Math.round(megabytes / time),
    times(time / seconds["nanvolve, two workers"]),
  ]),
);
