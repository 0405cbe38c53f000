// smooth on a simulated quarter-degree ocean, beside gmt grdfilter and, with a barrier, gcm-filters.
// Usage: npm run bench -- globe. It needs GMT on PATH, such as Debian's gmt.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { smooth } from "nanvolve";
import { pythonOf, venv } from "../../scripts/setup/paths.js";
import { normal, seeded } from "../support/random.js";
import { medianMs, printTable, rounded, times } from "./timing.js";

const [ROWS, COLUMNS] = [720, 1440];
const FWHM_KM = 200;
const SIGMA_KM = FWHM_KM / (2 * Math.sqrt(2 * Math.LN2));
const python = process.argv[2] ?? pythonOf(venv);

/** Warm tropics, eddies and noise, between ragged coasts. Past `limit` degrees of latitude all is land. */
function ocean(limit) {
  const random = seeded(1);
  const latitudes = Float64Array.from({ length: ROWS }, (_, i) => (i + 0.5) / 4 - 90);
  const longitudes = Float64Array.from({ length: COLUMNS }, (_, i) => (i + 0.5) / 4);
  const data = new Float64Array(ROWS * COLUMNS).map((_, i) => {
    const [lat, lon] = [latitudes[Math.floor(i / COLUMNS)], longitudes[i % COLUMNS]];
    const [y, x] = [lat, lon].map((degrees) => (degrees * Math.PI) / 180);
    const height =
      Math.sin(4 * y) * Math.cos(3 * x) + 0.3 * Math.sin(19 * y + 14 * x) + 0.05 * Math.sin(90 * x - 70 * y);
    if (height > 0.35 || lat < -75 || lat > limit) return NaN;
    return Math.cos(y) ** 2 * (28 + 2 * Math.sin(40 * y) * Math.sin(35 * x)) + 0.3 * normal(random);
  });
  const axisInfo = [
    { name: "lat", unit: "degrees_north", kind: "number" },
    { name: "lon", unit: "degrees_east", kind: "number" },
  ];
  return { data, shape: [ROWS, COLUMNS], coords: [latitudes, longitudes], axisInfo };
}

/** The largest difference at sea, as a share of the data's range. Past `limit` nothing is reported. */
function checkedDifference(name, map, ours, theirs, limit) {
  const sea = map.data.filter(Number.isFinite).sort();
  const worst = ours.reduce(
    (most, value, i) => (Number.isNaN(map.data[i]) ? most : Math.max(most, Math.abs(value - theirs[i]))),
    0,
  );
  const share = worst / (sea.at(-1) - sea[0]);
  if (!(share <= limit)) throw new Error(`${name} differs by ${share} of the range, past the limit of ${limit}`);
  return share.toExponential(1);
}

const doublesOf = (bytes) => new Float64Array(new Uint8Array(bytes).buffer);

function byGmt(folder, map) {
  const gmt = (...words) => execFileSync("gmt", words, { cwd: folder, maxBuffer: 2 ** 26 });
  writeFileSync(join(folder, "sea.f64"), map.data);
  gmt("xyz2grd", "sea.f64", "-Gsea.nc", "-R0/360/-90/90", "-I0.25", "-r", "-fg", "-ZBLd");
  const start = performance.now();
  // Its width is 6 sigma.
  gmt("grdfilter", "sea.nc", "-D4", `-Fg${Math.round(6 * SIGMA_KM)}`, "-Gsmooth.nc");
  const ms = performance.now() - start;
  return {
    peer: `gmt ${String(gmt("--version")).trim()} grdfilter`,
    ms,
    data: doublesOf(gmt("grd2xyz", "smooth.nc", "-ZBLd")),
  };
}

function byGcmFilters(folder, map) {
  writeFileSync(join(folder, "ocean.f64"), map.data);
  const script = fileURLToPath(new URL("globe.py", import.meta.url));
  const { version, ms } = JSON.parse(execFileSync(python, ["-B", script, folder, String(ROWS), String(SIGMA_KM)]));
  return { peer: `gcm-filters ${version}`, ms, data: doublesOf(readFileSync(join(folder, "gcm.f64"))) };
}

const folder = mkdtempSync(join(tmpdir(), "nanvolve-bench-"));
try {
  // gcm-filters takes a number of steps that grows as its narrowest wet cell shrinks, so its sea stops at 80°.
  const rows = [
    ["the mean", ocean(90), {}, byGmt],
    ["with a barrier", ocean(80), { gaps: "barrier" }, byGcmFilters],
  ].map(([work, map, options, runPeer]) => {
    const call = () => smooth(map, { fwhm: `${FWHM_KM} km`, ...options });
    const { peer, ms, data } = runPeer(folder, map);
    const difference = checkedDifference(peer, map, call().data, data, 5e-3);
    const own = medianMs(call, 2);
    return [work, rounded(own), peer, rounded(ms), times(ms / own), difference];
  });
  const header = ["", "ms", "peer", "its ms", "speed against it", "difference"];
  printTable(`smooth on a ${ROWS} × ${COLUMNS} globe with land, FWHM ${FWHM_KM} km`, header, rows);
} finally {
  rmSync(folder, { recursive: true });
}
