// The fixtures are what users have on disk, so they are never edited: a new version gets new ones.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readSettings, readState, writeState } from "../../packages/labextension/src/model/stored.ts";

const readJson = (path) => JSON.parse(readFileSync(new URL(path, import.meta.url), "utf8"));
const state = readJson("../fixtures/panel/state-v1.json");
const settings = readJson("../fixtures/panel/settings-v1.json");
const { properties } = readJson("../../packages/labextension/schema/plugin.json");
const defaults = readSettings({});
const flatten = ({ recipe, display }) => ({ ...recipe, ...display, sigma: recipe["gaussian.sigma"], version: 1 });

test("a state of version 1 is read whole, and written back the same", () => {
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
  for (const stored of [undefined, "text", { ...state, version: 2 }]) expect(readState(stored, defaults)).toBeNull();
});

test("settings of version 1 are read whole, and the schema still takes each of them", () => {
  expect(flatten(readSettings(settings))).toMatchObject(settings);
  expect(Object.keys(properties)).toEqual(expect.arrayContaining(Object.keys(settings)));
});

test("the settings editor shows the panel's own defaults, and each choice that it offers is honoured", () => {
  for (const [name, property] of Object.entries(properties)) {
    expect(flatten(defaults)[name], name).toBe(property.default);
    for (const value of property.enum ?? []) expect(flatten(readSettings({ [name]: value }))[name]).toBe(value);
  }
});
