// Times `convolve` on one workload in a process of its own, so that the caller can choose its page size and its Node.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { convolve } from "@nanvolve/core";
import { medianMs } from "./timing.js";
import { DATA_KINDS, noise, WORKLOADS } from "./workloads.js";

const thisFile = fileURLToPath(import.meta.url);

/** Milliseconds for a call with default options, but for `threads`. */
export function timeOurs(workload, kind, { threads, hugePages = true } = {}) {
  const env = { ...process.env, GLIBC_TUNABLES: `glibc.malloc.hugetlb=${hugePages ? 1 : 0}` };
  return Number(
    execFileSync(process.execPath, [thisFile, JSON.stringify({ name: workload.name, kind, threads })], { env }),
  );
}

if (process.argv[1] === thisFile) {
  const { name, kind, threads } = JSON.parse(process.argv[2]);
  const workload = WORKLOADS.find((other) => other.name === name);
  const [data, kernel] = [noise(workload.shape, DATA_KINDS[kind]), workload.kernel()];
  console.log(String(medianMs(() => convolve(data, kernel, { threads }))));
}
