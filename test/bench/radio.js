// `smoothTo` against convolve-rs: a 4096² float32 map with 2.5" pixels, from a 12" × 9" beam to 25".
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { smoothTo } from "@nanvolve/core";
import { pythonOf, venv } from "../../scripts/setup/paths.js";
import { checkAgreement } from "./convolve/agreement.js";
import { medianMs, printTable, rounded, times } from "./convolve/timing.js";
import { noise } from "./convolve/workloads.js";

const SIDE = 4096;
const PIXEL = 2.5 / 3600;
const sky = {
  names: ["RA", "DEC"],
  projection: "SIN",
  reference: [0, 0],
  referencePixel: [SIDE / 2, SIDE / 2],
  matrix: [
    [-PIXEL, 0],
    [0, PIXEL],
  ],
};

const folder = mkdtempSync(join(tmpdir(), "nanvolve-bench-"));
const rows = [];
try {
  for (const gaps of [0, 0.01]) {
    const image = noise([SIDE, SIDE], { gaps, Type: Float32Array });
    writeFileSync(join(folder, "map"), image.data);
    for (const angle of [0, 30]) {
      const beam = { major: "12 arcsec", minor: "9 arcsec", angle };
      const map = { ...image, unit: "Jy/beam", sky, beam, axisInfo: [{ role: "sky" }, { role: "sky" }] };
      const call = () => smoothTo(map, { beam: "25 arcsec" });
      const script = fileURLToPath(new URL("radio.py", import.meta.url));
      const peer = Number(execFileSync(pythonOf(venv), [script, folder, SIDE, angle]));
      // The peer takes gaps for zeros, so only maps without them can be compared.
      if (gaps === 0) {
        const theirs = new Float32Array(new Uint8Array(readFileSync(join(folder, "result"))).buffer);
        const coverage = { data: new Uint8Array(SIDE * SIDE).fill(1) };
        checkAgreement("convolve-rs", { ...call(), coverage }, theirs, 1e-3, [32, 32]);
      }
      const ours = medianMs(call, 1);
      rows.push([`${angle}°`, `${100 * gaps}%`, rounded(ours), rounded(peer), times(peer / ours)]);
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
printTable("To a common beam", ["beam's angle", "gaps", "nanvolve, ms", "convolve-rs, ms", "times as fast"], rows);
