// Times us and the Python peers on the same data. A shared machine's pace wanders, so the contestants take short turns
// while the others sleep. No time is reported for a result that differs from ours.
import { spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { convolve } from "@nanvolve/core";
import { pythonOf, venv } from "../../../scripts/setup/paths.js";
import { checkAgreement } from "./agreement.js";
import { median } from "./timing.js";

const ROUNDS = 5;
const TURN_SECONDS = 0.12;

/**
 * `ours` names each of our entries, with its `threads` and `hugePages`; `groups` are those of peers.py.
 * Gives our median milliseconds by name, `{ name, ms }` for each group, and the peers' `versions`.
 */
export async function contest({ data, kernel, isSeparable = false, isBox = false, options }, ours, groups) {
  const folder = mkdtempSync(join(tmpdir(), "nanvolve-bench-"));
  const children = [];
  try {
    const job = {
      ...{
        groups,
        isSeparable,
        isBox,
        turnSeconds: TURN_SECONDS,
        type: data.data instanceof Float32Array ? "f4" : "f8",
      },
      ...{ data: join(folder, "data"), shape: data.shape, kernel: join(folder, "kernel"), kernelShape: kernel.shape },
    };
    writeFileSync(job.data, data.data);
    writeFileSync(job.kernel, kernel.data);

    // Some machines pin OpenBLAS to slow, safe routines.
    const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...env } = process.env;
    const askPeers = start(pythonOf(venv), "peers.py", job, env, children);
    const { names, versions } = await askPeers();
    const checked = convolve(data, kernel, { ...options, coverage: true });
    for (const group of groups) {
      const theirs = new Float64Array(new Uint8Array(readFileSync(`${job.data}.${group}`)).buffer);
      // The recipes treat padding as missing, where our default and astropy's count it as zeros.
      const rim = kernel.shape.map((length) => (group === "recipe" || group === "threaded" ? length >> 1 : 0));
      checkAgreement(names[group], checked, theirs, job.type === "f4" ? 1e-4 : 1e-8, rim);
    }

    const entries = groups.map((name) => ({ name, ask: askPeers, times: [] }));
    for (const [name, { threads, hugePages = true }] of Object.entries(ours)) {
      const pages = { ...env, GLIBC_TUNABLES: `glibc.malloc.hugetlb=${hugePages ? 1 : 0}` };
      const ask = start(process.execPath, "ours.js", { ...job, options: { ...options, threads } }, pages, children);
      await ask();
      entries.push({ name, ask, times: [] });
    }
    for (let round = 0; round < ROUNDS; round++) {
      for (const { name, ask, times } of entries) times.push(median(await ask(name)));
    }
    const results = entries.map(({ name, times }) => [
      name,
      name in names ? { name: names[name], ms: median(times) } : median(times),
    ]);
    return { ...Object.fromEntries(results), versions };
  } finally {
    for (const child of children) child.kill();
    rmSync(folder, { recursive: true });
  }
}

/** Starts a contestant. The function returned sends it a line, if given one, and gives its next line of JSON. */
function start(command, script, job, env, children) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  const child = spawn(command, [path, JSON.stringify(job)], { env, stdio: ["pipe", "pipe", "inherit"] });
  children.push(child);
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return async (line) => {
    if (line) child.stdin.write(`${line}\n`);
    const { value, done } = await lines.next();
    if (done) throw new Error(`${script} stopped early`);
    return JSON.parse(value);
  };
}
