// The panel's two stored formats: its state in the workspace, and the user's settings. Both are read leniently:
// a field that is absent or damaged gets its default, and the others are kept.
import { COLORMAPS, DEFAULT_DISPLAY, type Display, SELECTIONS, STRETCHES } from "./display.js";
import * as choices from "./recipe.js";
import { DEFAULT_RECIPE, type Recipe } from "./recipe.js";
import { type Part, SAMPLE_NAMES, type Source } from "./source.js";

/** Raise it when a field changes its meaning, and convert older states in `readState`. New fields need no new version. */
const STATE_VERSION = 1;

/** The same for the settings, in `readSettings` and schema/plugin.json. */
const SETTINGS_VERSION = 1;

export interface Defaults {
  recipe: Recipe;
  display: Display;
}

export interface PanelState extends Defaults {
  source: Source | null;
  kernelSource: Source | null;
}

type Test = (value: unknown) => boolean;
type Fields = Record<string, unknown>;

const isText: Test = (value) => typeof value === "string";
const isFlag: Test = (value) => typeof value === "boolean";
const isIndex: Test = (value) => Number.isInteger(value) && Number(value) >= 0;
const isNumber: Test = Number.isFinite;
const oneOf = (list: readonly unknown[]) => (value: unknown) => list.includes(value);
const orNull = (test: Test) => (value: unknown) => value === null || test(value);
const fieldsOf = (value: unknown) => (typeof value === "object" && value !== null ? value : {}) as Fields;

const RECIPE_TESTS: Record<Exclude<keyof Recipe, choices.Parameter>, Test> = {
  ...Object.fromEntries(Object.keys(choices.PARAMETERS).map((name) => [name, isNumber])),
  kernel: oneOf(choices.KERNELS),
  sampling: oneOf(choices.SAMPLINGS),
  size: orNull(isNumber),
  matrix: orNull(isText),
  profile: oneOf(choices.PROFILES),
  widthLaw: oneOf(choices.WIDTH_LAWS),
  firstWidth: orNull(isNumber),
  lastWidth: orNull(isNumber),
  resolvingPower: orNull(isNumber),
  cubeDirection: oneOf(choices.CUBE_DIRECTIONS),
  boundary: oneOf(choices.BOUNDARIES),
  fillValue: isNumber,
  nanTreatment: oneOf(choices.NAN_TREATMENTS),
  normalizeKernel: isFlag,
  preserveNan: isFlag,
  minCoverage: isNumber,
};

const DISPLAY_TESTS: Record<keyof Display, Test> = {
  stretch: oneOf(STRETCHES),
  colormap: oneOf(COLORMAPS),
  slice: orNull(isIndex),
  panels: oneOf(SELECTIONS),
};

const isNameOrIndex: Test = (value) => isText(value) || isIndex(value);

const PART_TESTS: Record<keyof Part, Test> = {
  hdu: isIndex,
  layout: oneOf(["columns", "grid"]),
  column: isNameOrIndex,
  x: orNull(isNameOrIndex),
  missing: (value) => Array.isArray(value) && value.every(isNumber),
};

function validFields(value: unknown, tests: Record<string, Test>): Fields {
  return Object.fromEntries(
    Object.entries(fieldsOf(value)).filter(([name, field]) => Object.hasOwn(tests, name) && tests[name](field)),
  );
}

export function writeState(state: PanelState): Fields {
  return { version: STATE_VERSION, ...state };
}

/** Null if nothing was stored, or if a later release stored it in a version that this one cannot read. */
export function readState(stored: unknown, defaults: Defaults): PanelState | null {
  const { version, source, kernelSource, recipe, display } = fieldsOf(stored);
  if (version !== STATE_VERSION) return null;
  return {
    source: readSource(source),
    kernelSource: readSource(kernelSource),
    recipe: { ...defaults.recipe, ...validFields(recipe, RECIPE_TESTS) },
    display: { ...defaults.display, ...validFields(display, DISPLAY_TESTS) },
  };
}

export function readSettings(settings: unknown): Defaults {
  const { version = SETTINGS_VERSION, sigma, ...rest } = fieldsOf(settings);
  const fields = version === SETTINGS_VERSION ? { ...rest, "gaussian.sigma": sigma } : {};
  return {
    recipe: { ...DEFAULT_RECIPE, ...validFields(fields, RECIPE_TESTS) },
    display: { ...DEFAULT_DISPLAY, ...validFields(fields, DISPLAY_TESTS) },
  };
}

function readSource(stored: unknown): Source | null {
  const { kind, path, name, notebook, part: storedPart } = fieldsOf(stored);
  const part = validFields(storedPart, PART_TESTS);
  const sample = SAMPLE_NAMES.find((known) => known === name);
  if (kind === "file" && typeof path === "string") return { kind, path, part };
  if (kind === "sample" && sample) return { kind, name: sample, part };
  if (kind === "variable" && typeof name === "string" && typeof notebook === "string") return { kind, name, notebook };
  return null;
}
