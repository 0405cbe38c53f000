// smoothFile on simulated float32 cubes: beside a copy and the same work in memory, and its peak memory at scale.
// Usage: node test/bench/smooth-file.js [floor | large]      "large" needs 18 GB in the temporary folder
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { smooth, smoothTo } from "@nanvolve/core";
import { read, smoothFile } from "@nanvolve/io";
import { median, printTable, rounded } from "./timing.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { child: { type: "string" } },
});

// The test helpers would count towards a measured process's memory.
const { normal, seeded } = values.child ? {} : await import("../support/random.js");

const WORK = {
  beam: { to: { beam: "40 arcsec" } },
  spectral: { sigma: "0.2 km/s" },
  rows: { sigma: 2, axes: 1 },
  columns: { sigma: 2, axes: 2 },
};

/** Noise on a slope, inside a round field of view with gaps all around it. Its beam is 4 pixels of 5 arcsec. */
function writeCube(path, [channels, rows, columns]) {
  const cards = {
    ...{ SIMPLE: true, BITPIX: -32, NAXIS: 3, NAXIS1: columns, NAXIS2: rows, NAXIS3: channels, BUNIT: "Jy/beam" },
    ...{ CTYPE1: "RA---SIN", CUNIT1: "deg", CRVAL1: 50, CRPIX1: columns / 2, CDELT1: -5 / 3600 },
    ...{ CTYPE2: "DEC--SIN", CUNIT2: "deg", CRVAL2: 30, CRPIX2: rows / 2, CDELT2: 5 / 3600 },
    ...{ CTYPE3: "VRAD", CUNIT3: "m/s", CRVAL3: 0, CRPIX3: 1, CDELT3: 100, BMAJ: 20 / 3600, BMIN: 20 / 3600, BPA: 0 },
  };
  const spelt = (value) =>
    typeof value === "string" ? `'${value.padEnd(8)}'` : `${value === true ? "T" : value}`.padStart(20);
  const lines = [...Object.entries(cards).map(([key, value]) => `${key.padEnd(8)}= ${spelt(value)}`), "END"];
  const random = seeded(19);
  const planes = Array.from({ length: 7 }, () => {
    const plane = new Float32Array(rows * columns).map((_, i) => {
      const [y, x] = [Math.floor(i / columns) / rows - 0.5, (i % columns) / columns - 0.5];
      return Math.hypot(x, y) > 0.6 ? NaN : x + normal(random);
    });
    return Buffer.from(plane.buffer).swap32();
  });
  const file = fs.openSync(path, "w");
  fs.writeSync(
    file,
    lines
      .map((line) => line.padEnd(80))
      .join("")
      .padEnd(2880),
  );
  for (let channel = 0; channel < channels; channel++) fs.writeSync(file, planes[channel % planes.length]);
  fs.ftruncateSync(file, 2880 * (1 + Math.ceil((4 * channels * rows * columns) / 2880)));
  fs.fsyncSync(file);
  fs.closeSync(file);
}

/** Each measurement is a process of its own, so that its peak memory is its own, and nothing is warm. */
async function measureHere({ how, input, output, options }) {
  const { to, ...rest } = options ?? {};
  const cube = how === "memory" ? read(input) : undefined;
  const [start, used] = [performance.now(), process.cpuUsage()];
  if (how === "file") await smoothFile(input, output, options);
  else if (how === "memory") to ? smoothTo(cube, to) : smooth(cube, rest);
  else {
    // smoothFile's output is on the disk when it returns, so the copy must be too.
    fs.copyFileSync(input, output);
    fs.fsyncSync(fs.openSync(output, "r+"));
  }
  const { user, system } = process.cpuUsage(used);
  return {
    seconds: (performance.now() - start) / 1000,
    cpu: (user + system) / 1e6,
    peak: 1024 * process.resourceUsage().maxRSS,
  };
}

const folder = values.child ? "" : fs.mkdtempSync(join(tmpdir(), "nanvolve-bench-"));
const [input, output] = ["cube", "ours"].map((name) => join(folder, `${name}.fits`));
const megabytes = ({ peak }) => Math.round(peak / 1e6);

function measure(how, options, rounds = 1) {
  const runs = Array.from({ length: rounds }, () => {
    fs.rmSync(output, { force: true });
    const task = JSON.stringify({ how, input, output, options });
    return JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), "--child", task]));
  });
  const [seconds, cpu] = ["seconds", "cpu"].map((key) => median(runs.map((run) => run[key])));
  return { seconds, cpu, peak: Math.max(...runs.map((run) => run.peak)) };
}

function checkAgreement(ours, expected, limit) {
  const wrong = ours.data.findIndex(
    (value, i) => !(Math.abs(value - expected.data[i]) <= limit || Object.is(value, expected.data[i])),
  );
  if (wrong >= 0) throw new Error(`sample ${wrong} is ${ours.data[wrong]}, but should be ${expected.data[wrong]}`);
}

function floor() {
  const shape = [250, 512, 512];
  writeCube(input, shape);
  const copy = measure("copy", undefined, 3);
  const rows = ["beam", "spectral"].map((work) => {
    const [held, ours] = ["memory", "file"].map((how) => measure(how, WORK[work], 3));
    const ratio = ours.seconds / Math.max(copy.seconds, held.seconds);
    return [work, ...[copy, held, ours].map(({ seconds }) => rounded(seconds)), ratio.toFixed(2), megabytes(ours)];
  });
  const header = ["", "copy, s", "in memory, s", "smoothFile, s", "over the larger", "peak MB"];
  printTable(`${shape.join(" × ")}, against a copy and the same work in memory`, header, rows);
}

function large() {
  const cases = [
    [[142, 840, 840], ["spectral"]],
    [
      [1420, 840, 840],
      ["spectral", "rows", "columns", "beam"],
    ],
    [[3060, 840, 840], ["spectral"]],
  ];
  const rows = cases.flatMap(([shape, works]) => {
    fs.rmSync(output, { force: true });
    writeCube(input, shape);
    const size = shape[0] * shape[1] * shape[2];
    return works.map((work) => {
      const ours = measure("file", WORK[work]);
      const { to, ...rest } = WORK[work];
      const tail = read(input, { select: { 0: { index: [shape[0] - 12, shape[0]] } } });
      const expected = (to ? smoothTo(tail, to) : smooth(tail, rest)).data.subarray(-shape[1] * shape[2]);
      checkAgreement(read(output, { select: { 0: { index: shape[0] - 1 } } }), { data: expected }, 1e-5);
      return [
        shape.join(" × "),
        rounded(4e-9 * size),
        work,
        rounded(ours.seconds),
        rounded(ours.cpu),
        rounded((1e9 * ours.cpu) / size),
        megabytes(ours),
      ];
    });
  });
  printTable("At scale", ["cube", "GB", "work", "s", "CPU s", "CPU ns a sample", "peak MB"], rows);
}

if (values.child) console.log(JSON.stringify(await measureHere(JSON.parse(values.child))));
else {
  try {
    for (const name of positionals.length > 0 ? positionals : ["floor"]) ({ floor, large })[name]();
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
