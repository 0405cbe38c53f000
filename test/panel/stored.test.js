// The fixtures are what users have on disk, so they are never edited: a new version gets new ones.
import { readFileSync, writeFileSync } from "node:fs";
import { kernels, read, varconvolve, write } from "nanvolve";
import { expect, test } from "vitest";
import { readSettings, readState, writeState } from "../../packages/labextension/src/model/stored.ts";
import { arrayOf, expectClose } from "../support/arrays.js";
import { reference } from "../support/reference.js";
import { useModel } from "./headless.js";

const readJson = (path) => JSON.parse(readFileSync(new URL(path, import.meta.url), "utf8"));
const [first, state] = [1, 2].map((version) => readJson(`../fixtures/panel/state-v${version}.json`));
const { path, create, open, saved } = useModel();
const { properties } = readJson("../../packages/labextension/schema/plugin.json");
const defaults = readSettings({});
const flatten = ({ recipe, display }) => ({
  ...recipe,
  ...display,
  sigma: recipe["gaussian.sigma"],
  width: recipe.initialWidth,
});

test("a state of version 2 is read whole, and written back the same", () => {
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
  expect(read.recipe).toEqual({ ...state.recipe, kernel: "smooth", minCoverage: 0 });
  expect(read).toMatchObject({ display: defaults.display, source: null, kernelSource: state.kernelSource });
});

test("a state that is absent, or of a later version, is not guessed at", () => {
  for (const stored of [undefined, "text", { ...state, version: 3 }]) expect(readState(stored, defaults)).toBeNull();
});

test("a state of version 1 is read whole", () => {
  const { cubeDirection, ...recipe } = first.recipe;
  const { slice, ...display } = first.display;
  expect(readState(first, defaults)).toMatchObject({
    source: first.source,
    kernelSource: first.kernelSource,
    recipe: { ...recipe, along: "extra0" },
    display: { ...display, slices: [slice] },
  });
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
  ["matrix", "spectral", { data: [1, 4, 1], shape: [3] }],
])("version 1's %s, %s, gives the numbers that it did", async ([kernel, cubeDirection, taps]) => {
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

test.for([{ sigma: 3 }, { version: 1, sigma: 3 }])("the settings %j give the numbers that they did", async (own) => {
  const map = arrayOf([12, 15], (i) => (i % 13 === 5 ? NaN : (i * i) % 31));
  write(path("map.npy"), map, { overwrite: true });
  const composite = {
    ...Object.fromEntries(Object.entries(properties).map(([name, each]) => [name, each.default])),
    ...own,
  };
  const model = await open("map.npy", readSettings(composite, own).recipe);
  const expected = reference(map, kernels.gaussian({ sigma: 3, ndim: 2 }), {
    boundary: "ignore",
    normalizeKernel: true,
  });
  expectClose(await saved(model, "npy"), expected, 1e-10);
});

test.for([1, 2])("settings of version %i are read whole, and the schema takes each of them", (number) => {
  const { version, ...settings } = readJson(`../fixtures/panel/settings-v${number}.json`);
  expect(flatten(readSettings({ version, ...settings }))).toMatchObject(settings);
  for (const [name, value] of Object.entries({ version, ...settings }))
    expect(properties[name].enum ?? [value]).toContain(value);
});

test("the settings editor shows the panel's own defaults, and each choice that it offers is honoured", () => {
  const { version, ...shown } = properties;
  const meant = (name, value) => (name === "kernel" && value === "auto" ? "smooth" : value);
  for (const [name, property] of Object.entries(shown)) {
    expect(flatten(defaults)[name], name).toBe(meant(name, property.default));
    for (const value of property.enum ?? [])
      expect(flatten(readSettings({ [name]: value }))[name]).toBe(meant(name, value));
  }
});
