// Every kernel that the panel offers, on every kind of data, through the worker's own code but with no browser.
import { execSync } from "node:child_process";
import { copyFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import * as nanvolve from "nanvolve";
import { beforeAll, expect, test } from "vitest";
import { cellFor } from "../../packages/labextension/src/model/code.ts";
import { figureCall } from "../../packages/labextension/src/model/display.ts";
import { pythonCellFor } from "../../packages/labextension/src/model/python.ts";
import { hasShellCommand, shellCellFor } from "../../packages/labextension/src/model/shell.ts";
import { arrayOf, expectClose } from "../support/arrays.js";
import { describeWithCorpus } from "../support/gates.js";
import { runPython } from "../support/python.js";
import { reference } from "../support/reference.js";
import { MAKE_FILES } from "./files.js";
import { useModel } from "./headless.js";

const AsyncFunction = (async () => {}).constructor;
const { path, open, saved } = useModel();
const withGaps = (shape) => arrayOf(shape, (i) => (i % 13 === 5 ? NaN : (i * i) % 31));

beforeAll(() => {
  const rows = [...withGaps([40]).data].map((flux, i) => `${5000 + i + i ** 2 / 100},${flux},${1 + (i % 3)}`);
  nanvolve.write(path("map.npy"), withGaps([12, 15]));
  nanvolve.write(path("cube.fits"), withGaps([7, 8, 9]));
  writeFileSync(path("series.csv"), ["wavelength,counts,error", ...rows].join("\n"));
  runPython(MAKE_FILES, [path("")]);
});

/** Runs the model's cell as JavaScript, building its figure in place of drawing it, and returns its result. */
function runCell(model) {
  const { source, summary } = model.data;
  const data = { path: path(source.path), part: source.part };
  const cell = cellFor({ data, calls: model.task().calls, figure: figureCall(model.display, summary) });
  const code = cell
    .replace(/^import (.*) from "nanvolve"/, "const $1 = library")
    .replace("(x: number)", "(x)")
    .replace("variance!", "variance");
  return new AsyncFunction("library", `${code}\nreturn smoothed;`)({ ...nanvolve, compare: nanvolve.compareSpec });
}

test.for([
  ["series.csv", {}, 7],
  ["series.csv", { widthLaw: "resolvingPower", profile: "lorentzian", sampling: "discrete", boundary: "wrap" }, 7],
  ["series.csv", { isWeighted: true, clip: 3, ownResolvingPower: 5000, gaps: "fill" }, 7],
  ["series.csv", { statistic: "median", isTrailing: true, gaps: "fill", maxGap: { value: 2, unit: "" } }, 7],
  ["map.npy", { measure: "sigma", boundary: "reflect" }, 9],
  ["map.npy", { "gaussian.ratio": 0.3, "gaussian.angle": 20, size: 9, sampling: "linear", gaps: "fill" }, 9],
  ["map.npy", { statistic: "quantile", quantile: 0.25 }, 9],
  ["cube.fits", {}, 9],
  ["cube.fits", { along: "extra0", kernel: "airy" }, 5],
  ["picture.png", {}, 9],
  ["beam.fits", { beamMinor: 50, beamAngle: 30 }, 10],
  ["ocean.nc", { gaps: "barrier" }, 8],
  ["ocean.nc", { along: "extra0" }, 5],
])("on %s with %j, each kernel is previewed, and its cell gives the saved numbers", async ([name, settings, count]) => {
  const model = await open(name, settings);
  const { summary } = model.data;
  const [step] = model.steps(model.data);
  const offered = step.offers.kernels.filter((kernel) => kernel !== "file");
  expect(offered).toHaveLength(count);
  expect(offered).toContain(step.kernel);

  for (const kernel of offered) {
    const { left, figure } = await model.shown({ kernel });
    const result = await saved(model, "npy");
    expect(left, kernel).toBe(result.data.filter(Number.isNaN).length);
    // A Ricker kernel removes the level, so its result gets a colour scale of its own.
    const bars = figure.bitmaps.length - 2;
    if (summary.layout !== "series" && summary.layout !== "picture")
      expect(bars, kernel).toBe(kernel === "ricker" ? 2 : 1);
    expectClose(await runCell(model), result, 1e-10, kernel);
  }
});

test.for([
  ["beam.fits", "sky", "arcsec", 7.2],
  ["ocean.nc", "sphere", "km", (10 * Math.PI * 6371) / 180],
  ["series.csv", "spectrum", "(x)", 1.39],
])("%s has its widths in its own unit", async ([name, geometry, unit, perSample]) => {
  const [direction] = (await open(name)).data.summary.directions;
  expect(direction.geometry).toBe(geometry);
  expect(direction.scales[0]).toMatchObject({ unit, perSample: expect.closeTo(perSample, 4) });
});

test.for([
  ["beam.fits", {}, { kernel: "beam", beamMinor: 50, beamAngle: -30 }],
  ["series.csv", { x: null, missing: [0, 1] }, { kernel: "box", gaps: "fill", clip: 3, minCoverage: 0.5 }],
])("on %s, the shell command gives the saved numbers", async ([name, part, settings]) => {
  const model = await open(name, settings);
  await model.choosePart("data", part);
  const plan = { data: model.data.source, calls: model.task().calls };
  expect(hasShellCommand(plan.calls, plan.data.part)).toBe(true);
  const output = `it's $x ${name}.npy`;
  const command = shellCellFor(plan, output).replace("%%sh\nnpx nanvolve", `node '${resolve("bin/nanvolve.js")}'`);
  execSync(command, { cwd: path(""), stdio: "pipe" });
  expectClose(nanvolve.read(path(output)), await saved(model, "npy"), 1e-12);
});

test("a width in an axis's own numbers has no shell command, which would take it for samples", async () => {
  const model = await open("series.csv");
  expect(hasShellCommand(model.task().calls, model.data.source.part)).toBe(false);
});

test("a saved map has its new beam and says how it was smoothed; where the beam is unknown, it says that", async () => {
  const model = await open("beam.fits", { width: { value: 44, unit: "arcsec" } });
  const wide = await saved(model, "fits");
  expect(3600 * wide.header.BMAJ).toBeCloseTo(55, 6);
  expect(wide.header.HISTORY.join(" ")).toContain("44 arcsec");
  expect((await model.shown({ kernel: "tophat" })).beam).toBe("stale");
  const stale = await saved(model, "fits");
  expect(stale.header.HISTORY.join(" ")).toMatch(/kernel of 7 x 7.*stale/);
  expect(stale.warnings).toEqual([expect.stringContaining('"To a beam"')]);
});

test("the colours fit the part in view, and limits that a log stretch cannot have are refused in the panel's words", async () => {
  const model = await open("beam.fits", { kernel: "beam" });
  model.setViewport("large", { width: 900, height: 500, theme: "light" });
  // The source is at column 32, and is 9 samples wide after smoothing.
  model.preview.setZoom("large", { x: [44, 60], y: [24, 40] });
  await model.fitColors();
  model.setViewport("large", null);
  expect(model.display.limits[1]).toBeLessThan(0.02);
  model.edit({}, { stretch: "log", limits: [-2, -1] });
  await expect(model.shown({})).rejects.toThrow(/^The colour range is .*; raise them, or change Stretch\.$/);
});

test("a file's own errors are found, propagated and saved", async () => {
  const model = await open("series.csv", { kernel: "box", width: { value: 3, unit: "" } });
  expect(model.data.summary.errors).toBe("error");
  // Rows 0 to 2 have errors of 1, 2 and 3.
  expect((await saved(model, "csv")).variance.data[1]).toBeCloseTo(14 / 9, 9);
  await model.choosePart("data", { errors: false });
  expect((await saved(model, "csv")).variance).toBeUndefined();
});

test("a kernel is normalised unless it sums to zero, on the same controls", async () => {
  writeFileSync(path("line.csv"), "t,y\n0,2\n1,4\n2,\n3,16\n4,32\n");
  const model = await open("line.csv", { kernel: "matrix", matrix: "0,5 1 0,5", boundary: "extend" });
  expectClose(await saved(model, "npy"), { data: [2.5, 10 / 3, NaN, 64 / 3, 28], shape: [5] }, 1e-12);
  model.edit({ matrix: "1 -1 0" });
  const { data } = await saved(model, "npy");
  expect([data[0], data[2], data[3], data[4]]).toEqual([2, NaN, 16, 0]);
});

test("a second smoothing is applied to the result of the first, and can be taken back", async () => {
  const model = await open("cube.fits", { kernel: "box", width: { value: 3, unit: "" } });
  const options = { boundary: "ignore", normalizeKernel: true, preserveNan: true };
  const first = reference(
    withGaps([7, 8, 9]),
    arrayOf([3, 3], () => 1),
    { ...options, axes: [1, 2] },
  );
  model.addStep("extra0");
  model.edit({ kernel: "matrix", matrix: "1 2 1" });
  const second = reference(first, { data: [1, 2, 1], shape: [3] }, { ...options, axes: [0] });
  expectClose(await saved(model, "npy"), second, 1e-10);
  expectClose(await runCell(model), second, 1e-10);
  expect(hasShellCommand(model.task().calls, {})).toBe(false);
  model.removeStep(1);
  expectClose(await saved(model, "npy"), first, 1e-10);
});

test("Save gives back the whole file, unless the array that is shown is none of its measurements", async () => {
  const model = await open("ocean.nc", { width: { value: 2000, unit: "km" } });
  const { bytes, warnings } = await saved(model, "netcdf", { variable: "sst" }, true);
  const ssh = nanvolve.decode(await bytes.arrayBuffer(), { variable: "ssh" });
  expectClose(ssh, nanvolve.smooth(nanvolve.read(path("ocean.nc"), { variable: "ssh" }), { fwhm: "2000 km" }), 1e-12);
  expect(warnings).toEqual([]);

  await open("series.csv", { kernel: "box", width: { value: 3, unit: "" } }, model);
  await model.choosePart("data", { column: "error" });
  const alone = await saved(model, "csv", { column: "error" }, true);
  expect(alone.data[1]).toBeCloseTo(2, 12);
  expect(alone.warnings).toEqual([expect.stringContaining("not the rest of its file")]);
});

test("stations are offered as series, and are then smoothed apart", async () => {
  const rows = Array.from({ length: 40 }, (_, i) => `2024-01-${10 + (i >> 1)},${i % 2 ? "hill,-5" : "coast,15"}`);
  writeFileSync(path("stations.csv"), ["time,station,temp", ...rows].join("\n"));
  const model = await open("stations.csv");
  const [choice] = model.slots.data.failure.choices;
  expect(choice).toEqual({ by: "station" });
  await model.choosePart("data", choice);
  expectClose(
    await saved(model, "npy"),
    arrayOf([2, 20], (i) => (i < 20 ? 15 : -5)),
    1e-12,
  );
});

test("a table opens on a measurement, and not on its row numbers or years", async () => {
  const rows = Array.from({ length: 30 }, (_, i) => `${i + 1},${1990 + (i % 7)},${i % 5},${i % 3}`);
  writeFileSync(path("years.csv"), ["no,year,rain,snow", ...rows].join("\n"));
  expect((await open("years.csv")).data.summary.part.column).toBe("rain");
});

test.for([
  ["codes.nc", { missing: [-999.9] }],
  ["flagged.nc", {}],
])("the Python cell for %s gives the saved numbers", async ([name, part]) => {
  const model = await open(name, { kernel: "box", width: { value: 3, unit: "" } });
  await model.choosePart("data", part);
  const { source, summary } = model.data;
  expect(summary.gaps).toBe(1);
  const plan = { data: { path: path(name), part: source.part }, calls: model.task().calls };
  const cell = pythonCellFor(plan, summary, { names: [] });
  const values = summary.flags ? 'smoothed["t"]' : "smoothed";
  runPython(`${cell}\nimport sys, numpy\nnumpy.save(sys.argv[1], ${values})`, [path("cell.npy")]);
  const expected = { data: [285, 285, NaN, 305, 305], shape: [5] };
  for (const result of [nanvolve.read(path("cell.npy")), await saved(model, "npy")])
    expectClose(result, expected, 1e-6);
});

test("a Size that cuts the kernel short warns, and one that holds it does not", async () => {
  const model = await open("map.npy", { measure: "sigma", width: { value: 2, unit: "" } });
  // Three taps hold (1 + 2 exp(-1 / 8)) / (2 √(2π)) = 0.552 along each axis.
  expect((await model.shown({ size: 3 })).warnings).toEqual([expect.stringMatching(/^Size cuts .* 70% .* make it 17/)]);
  expect((await model.shown({ size: 15 })).warnings).toEqual([]);
});

test.for([
  ["map.npy", { measure: "sigma", width: { value: -2, unit: "" } }, /^Sigma must be above 0; type/],
  ["map.npy", { width: { value: NaN, unit: "" } }, /^FWHM is not plainly a number/],
  ["map.npy", { kernel: "tophat", "tophat.radius": 1e9 }, /^The kernel would have shape .* give a smaller width/],
  ["map.npy", { kernel: "box", size: 2.5 }, /^Size must be a whole number/],
  ["map.npy", { minCoverage: 2 }, /^Minimum coverage is 2, but must be a share from 0 to 1/],
  ["beam.fits", { kernel: "beam", beam: { value: 20, unit: "arcsec" } }, /^Beam .*33 arcsec/],
  ["series.csv", { clip: 3, boundary: "none" }, /^Clip at cannot go with/],
])("on %s, %j is refused in the panel's words", async ([name, settings, message]) => {
  const model = await open(name);
  const error = await model.shown(settings).catch((caught) => caught);
  expect(error.message).toMatch(message);
  expect(error.message).not.toMatch(/\bpass\b|\[\d\]|[a-z][A-Z]/);
});

describeWithCorpus("the SDSS spectrum in the panel", (corpus) => {
  test.for([{ kernel: "resolvingPower" }, { kernel: "varying", widthLaw: "resolvingPower" }])(
    "%j takes λ / R of the wavelength, and not of its logarithm",
    async (settings) => {
      copyFileSync(corpus("real", "spec-0266-51602-0107.fits"), path("spectrum.fits"));
      const model = await open("spectrum.fits", { ...settings, resolvingPower: 2000 });
      const result = await saved(model, "npy");
      expect(Math.abs(Math.max(...result.data.filter(Number.isFinite)) - 77.9)).toBeLessThan(0.2);
      expectClose(await runCell(model), result, 1e-5);
    },
  );
});
