// The fixtures are what users have on disk, so they are never edited: a new version gets new ones.
import { readFileSync, writeFileSync } from "node:fs";
import { kernels, read, varconvolve, write } from "nanvolve";
import { expect, test } from "vitest";
import { readSettings, readState, writeState } from "../../packages/labextension/src/model/stored.ts";
import { arrayOf, expectClose } from "../support/arrays.js";
import { reference } from "../support/reference.js";
import { useModel } from "./headless.js";

const readJson = (path) => JSON.parse(readFileSync(new URL(path, import.meta.url), "utf8"));
const [first, second, state] = [1, 2, 3].map((version) => readJson(`../fixtures/panel/state-v${version}.json`));
const { path, create, open, saved } = useModel();
const { properties, patternProperties } = readJson("../../packages/labextension/schema/plugin.json");
const defaults = readSettings({});
const flatten = ({ recipe, display }) => ({
  ...recipe,
  ...display,
  smoothing: recipe.kernel,
  width: recipe.initialWidth,
});

test("a state of version 3 is read whole, and written back the same", () => {
  expect(writeState(readState(state, defaults))).toEqual(state);
});

test.for([
  { kind: "sample", name: "parkes-1904-66.fits", part: {} },
  { kind: "variable", name: "map", notebook: "work/notes.ipynb" },
])("a source of kind $kind is restored", (source) => {
  expect(readState({ ...state, source }, defaults).source).toEqual(source);
});

test("a damaged field gets its default, and the rest of the state is kept", () => {
  const recipe = { ...state.recipe, kernel: "sinc", minCoverage: "half", extra: 1 };
  const read = readState({ ...state, recipe, display: null, source: { kind: "file", path: 3 } }, defaults);
  expect(read.recipe).toEqual({ ...state.recipe, kernel: "gaussian", minCoverage: 0 });
  expect(read).toMatchObject({ display: defaults.display, source: null, kernelSource: state.kernelSource });
});

test("a state that is absent, or of a later version, is not guessed at", () => {
  for (const stored of [undefined, "text", { ...state, version: 4 }]) expect(readState(stored, defaults)).toBeNull();
});

/** The settings that every version has kept under the same name and with the same meaning. */
const lasting = (recipe) =>
  Object.fromEntries(
    Object.entries(recipe).filter(([name]) => name in defaults.recipe && !["kernel", "boundary"].includes(name)),
  );

test("a state of version 1 is read whole", () => {
  const { slice, ...display } = first.display;
  const notices = [];
  expect(readState(first, defaults, notices)).toMatchObject({
    source: first.source,
    kernelSource: first.kernelSource,
    recipe: { ...lasting(first.recipe), kernel: "varying", along: "extra0", boundary: "extend", gaps: "fill" },
    display: { ...display, slices: [slice] },
  });
  expect(notices).toEqual([]);
});

test("a state of version 2 is read whole, with its errors as an option of reading", () => {
  const notices = [];
  const shapeOfTheTwin = { size: null, sampling: "default", "gaussian.ratio": 1 };
  expect(readState(second, defaults, notices)).toMatchObject({
    source: { ...second.source, part: { ...second.source.part, errors: { name: "error", kind: "variance" } } },
    kernelSource: second.kernelSource,
    earlierSteps: [],
    recipe: { ...lasting(second.recipe), ...shapeOfTheTwin, kernel: "box", boundary: "reflect" },
    display: second.display,
    destination: second.destination,
  });
  expect(notices).toEqual([expect.stringContaining("Clip at")]);
});

test.for([
  [{ kernel: "gaussian", size: null, sampling: "default", "gaussian.ratio": 1 }, "reaches 5 sigma"],
  [{ kernel: "moffat", nanTreatment: "fill" }, "fill value"],
  [{ kernel: "moffat", nanTreatment: "propagate" }, "Minimum coverage of 1"],
  [{ kernel: "moffat", boundary: "fill" }, "pads with 0"],
  [{ kernel: "matrix", nanTreatment: "interpolate" }, "now normalised"],
])("version 2's %j gives other numbers, and says so", ([changes, notice]) => {
  const notices = [];
  readState({ ...second, recipe: { ...second.recipe, ...changes } }, defaults, notices);
  expect(notices).toEqual([expect.stringContaining(notice)]);
});

/** The options of `convolve` that the fixture of version 1 stands for. */
const OPTIONS = { boundary: "extend", nanTreatment: "renormalize", preserveNan: true, minCoverage: 0.5 };
const GRID = { size: 21, sampling: "integrate" };
const cube = arrayOf([9, 10, 11], (i) => (i % 13 === 5 ? NaN : (i * i) % 31));

async function savedByVersion1(name, recipe) {
  const model = create();
  model.restore(
    readState(
      { ...first, source: { kind: "file", path: name, part: {} }, recipe: { ...first.recipe, ...recipe } },
      defaults,
    ),
  );
  return saved(model, "npy");
}

test.for([
  ["gaussian", "spatial", kernels.gaussian({ sigma: [1.75, 3.5], theta: Math.PI / 6, ...GRID })],
  ["gaussian", "spectral", kernels.gaussian({ sigma: 3.5, ...GRID })],
  ["box", "spatial", kernels.box({ width: 7, ndim: 2, ...GRID })],
  ["moffat", "spatial", kernels.moffat({ gamma: 4, alpha: 3, ...GRID })],
  ["moffat", "spectral", kernels.gaussian({ sigma: 3.5, ...GRID })],
  ["matrix", "spectral", { data: [1 / 6, 4 / 6, 1 / 6], shape: [3] }],
])("version 1's %s, %s, gives the numbers that it did, normalised", async ([kernel, cubeDirection, taps]) => {
  write(path("cube.fits"), cube, { overwrite: true });
  const options = { ...OPTIONS, axes: cubeDirection === "spatial" ? [1, 2] : [0], boundary: "reflect" };
  const result = await savedByVersion1("cube.fits", { kernel, cubeDirection, boundary: "reflect" });
  expectClose(result, reference(cube, taps, options), 1e-10);
});

test("version 1's varying width gives the numbers that it did", async () => {
  const rows = Array.from({ length: 60 }, (_, i) => `${5000 + i},${(i * i) % 31}`);
  writeFileSync(path("spectrum.csv"), ["wavelength,flux", ...rows].join("\n"));
  const spectrum = read(path("spectrum.csv"));
  const expected = varconvolve(
    spectrum.coords[0],
    spectrum,
    "lorentzian",
    { resolvingPower: 2000 },
    { boundary: "extend" },
  );
  expectClose(await savedByVersion1("spectrum.csv", {}), expected, 1e-12);
});

test.for([{ sigma: 3 }, { version: 1, sigma: 3 }])(
  "the settings %j give a Gaussian of that sigma, with the gaps filled",
  async (own) => {
    const map = arrayOf([12, 15], (i) => (i % 13 === 5 ? NaN : (i * i) % 31));
    write(path("map.npy"), map, { overwrite: true });
    const composite = {
      ...Object.fromEntries(Object.entries(properties).map(([name, each]) => [name, each.default])),
      ...own,
    };
    const model = await open("map.npy", readSettings(composite, own).recipe);
    const expected = reference(map, kernels.gaussian({ sigma: 3, ndim: 2, size: 31 }), {
      boundary: "ignore",
      normalizeKernel: true,
    });
    expectClose(await saved(model, "npy"), expected, 1e-10);
  },
);

test.for([
  [
    1,
    {
      smoothing: "moffat",
      width: 3.5,
      measure: "sigma",
      boundary: "wrap",
      gaps: "keep",
      minCoverage: 1,
      stretch: "log",
      colormap: "gray",
    },
  ],
  [2, { smoothing: "box", width: 8, gaps: "fill", stretch: "auto" }],
  [
    3,
    {
      smoothing: "box",
      width: 8,
      measure: "sigma",
      gaps: "fill",
      boundary: "wrap",
      minCoverage: 0.5,
      colormap: "gray",
    },
  ],
])("settings of version %i are read whole, and the schema takes each of them", ([number, meant]) => {
  const settings = readJson(`../fixtures/panel/settings-v${number}.json`);
  expect(flatten(readSettings(settings))).toMatchObject(meant);
  for (const [name, value] of Object.entries(settings))
    if (!new RegExp(Object.keys(patternProperties)[0]).test(name))
      expect(properties[name].enum ?? [value]).toContain(value);
});

test("settings that version 2's editor wrote in full change only what the user changed", () => {
  const untouched = {
    kernel: "auto",
    width: 5,
    gaps: "keep",
    sigma: 2,
    boundary: "ignore",
    nanTreatment: "interpolate",
  };
  const written = {
    ...untouched,
    minCoverage: 0,
    normalizeKernel: true,
    preserveNan: false,
    colormap: "magma",
    version: 2,
  };
  expect(readSettings(written)).toEqual({
    recipe: defaults.recipe,
    display: { ...defaults.display, colormap: "magma" },
  });
});

test("the settings editor shows the panel's own defaults, and each choice that it offers is honoured", () => {
  const { version, ...shown } = properties;
  for (const [name, property] of Object.entries(shown)) {
    expect(flatten(defaults)[name], name).toBe(property.default);
    for (const value of property.enum ?? []) expect(flatten(readSettings({ [name]: value }))[name]).toBe(value);
  }
});
