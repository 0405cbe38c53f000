// Runs the Python peers on our data, and refuses to report a time for a result that differs from ours.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { pythonOf, venv } from "../../../scripts/setup/paths.js";

export function runPeerScript(name, job) {
  // Some machines pin OpenBLAS to slow, safe routines.
  const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...env } = process.env;
  const script = fileURLToPath(new URL(name, import.meta.url));
  return JSON.parse(
    execFileSync(pythonOf(venv), [script, JSON.stringify(job)], { env, stdio: ["ignore", "pipe", "inherit"] }),
  );
}

/** Gives `{ versions, groups: { [group]: { name, ms } } }`. `ours` must have been computed with `coverage: true`. */
export function timePeers(groups, data, kernel, isSeparable, ours) {
  const folder = mkdtempSync(join(tmpdir(), "nanvolve-bench-"));
  try {
    const isFloat32 = data.data instanceof Float32Array;
    const job = {
      ...{ groups, isSeparable, shape: data.shape, kernelShape: kernel.shape, type: isFloat32 ? "f4" : "f8" },
      ...{ data: join(folder, "data"), kernel: join(folder, "kernel") },
    };
    writeFileSync(job.data, data.data);
    writeFileSync(job.kernel, kernel.data);
    const report = runPeerScript("peers.py", job);
    for (const [group, { name, result }] of Object.entries(report.groups)) {
      const theirs = new Float64Array(new Uint8Array(readFileSync(result)).buffer);
      // The recipes treat padding as missing, where our default and astropy's count it as zeros.
      const rim = kernel.shape.map((length) => (group === "recipe" || group === "threaded" ? length >> 1 : 0));
      checkAgreement(name, ours, theirs, isFloat32 ? 1e-4 : 1e-8, rim);
    }
    return report;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Compares outputs more than `rim` from the edges, except deep in holes, where the peers divide round-off by round-off. */
export function checkAgreement(peer, { data, shape, coverage }, theirs, tolerance, rim) {
  let compared = 0;
  for (let i = 0; i < data.length; i++) {
    let isCompared = coverage.data[i] > 1e-3;
    for (let axis = shape.length - 1, rest = i; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
      isCompared &&= rest % shape[axis] >= rim[axis] && rest % shape[axis] < shape[axis] - rim[axis];
    }
    if (!isCompared) continue;
    if (!(Math.abs(data[i] - theirs[i]) <= tolerance))
      throw new Error(`${peer} gives ${theirs[i]} at ${i}, and we give ${data[i]}`);
    compared++;
  }
  if (theirs.length !== data.length || compared < data.length / 2)
    throw new Error(`${peer}: only ${compared} outputs could be compared`);
}
