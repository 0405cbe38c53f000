// The panel's two stored formats: its state in the workspace, and the user's settings. Both are read leniently:
// a field that is absent or damaged gets its default, and the others are kept.
import { COLORMAPS, DEFAULT_DISPLAY, type Display, SELECTIONS, STRETCHES } from "./display.js";
import { type Fields, fieldsOf, settingsFrom, stateFrom1, stateFrom2 } from "./migrations.js";
import * as choices from "./recipe.js";
import { DEFAULT_RECIPE, type Recipe } from "./recipe.js";
import { DEFAULT_DESTINATION, type Destination } from "./result-file.js";
import { type Part, SAMPLE_NAMES, type Source } from "./source.js";

/** Raise it when a field changes its meaning, and convert older states in migrations.ts. New fields need no new version. */
const STATE_VERSION = 3;

/** The same for the settings, whose version is also in schema/plugin.json. */
const SETTINGS_VERSION = 3;

export interface Defaults {
  recipe: Recipe;
  display: Display;
}

export interface Controls extends Defaults {
  /** The smoothings that come before `recipe`, which is the one that the controls show. */
  earlierSteps: Recipe[];
}

export interface PanelState extends Controls {
  source: Source | null;
  kernelSource: Source | null;
  destination: Destination;
}

type Test = (value: unknown) => boolean;

const isText: Test = (value) => typeof value === "string";
const isFlag: Test = (value) => typeof value === "boolean";
const isIndex: Test = (value) => Number.isInteger(value) && Number(value) >= 0;
const isNumber: Test = Number.isFinite;
const oneOf = (list: readonly unknown[]) => (value: unknown) => list.includes(value);
const orNull = (test: Test) => (value: unknown) => value === null || test(value);
const listOf = (test: Test) => (value: unknown) => Array.isArray(value) && value.every(test);
const isWidth: Test = (value) => isNumber(fieldsOf(value).value) && isText(fieldsOf(value).unit);

const RECIPE_TESTS: Record<Exclude<keyof Recipe, choices.Parameter>, Test> = {
  ...Object.fromEntries(Object.keys(choices.PARAMETERS).map((name) => [name, isNumber])),
  kernel: oneOf(choices.KERNELS),
  along: isText,
  width: orNull(isWidth),
  initialWidth: isNumber,
  measure: oneOf(choices.MEASURES),
  beam: orNull(isWidth),
  beamMinor: orNull(isNumber),
  beamAngle: isNumber,
  isCommonBeam: isFlag,
  ownResolvingPower: orNull(isNumber),
  statistic: oneOf(choices.STATISTICS),
  quantile: isNumber,
  isTrailing: isFlag,
  gaps: oneOf(choices.GAP_RULES),
  maxGap: orNull(isWidth),
  clip: orNull(isNumber),
  isWeighted: isFlag,
  shownUnit: orNull(isText),
  sampling: oneOf(choices.SAMPLINGS),
  size: orNull(isNumber),
  matrix: orNull(isText),
  profile: oneOf(choices.PROFILES),
  widthLaw: oneOf(choices.WIDTH_LAWS),
  firstWidth: orNull(isNumber),
  lastWidth: orNull(isNumber),
  resolvingPower: orNull(isNumber),
  boundary: oneOf(choices.BOUNDARIES),
  minCoverage: isNumber,
};

const DISPLAY_TESTS: Record<keyof Display, Test> = {
  stretch: oneOf(STRETCHES),
  colormap: oneOf(COLORMAPS),
  slices: listOf(orNull(isIndex)),
  limits: (value) => listOf(orNull(isNumber))(value) && fieldsOf(value).length === 2,
  panels: oneOf(SELECTIONS),
};

const DESTINATION_TESTS: Record<keyof Destination, Test> = {
  name: orNull(isText),
  folder: orNull(isText),
  isWholeFile: isFlag,
};

function validFields(value: unknown, tests: Record<string, Test>): Fields {
  return Object.fromEntries(
    Object.entries(fieldsOf(value)).filter(([name, field]) => Object.hasOwn(tests, name) && tests[name](field)),
  );
}

export function writeState(state: PanelState): Fields {
  return { version: STATE_VERSION, ...state };
}

/**
 * Null if nothing was stored, or if a later release stored it in a version that this one cannot read. `notices` is given
 * what has changed in the numbers of an earlier version.
 */
export function readState(stored: unknown, defaults: Defaults, notices: string[] = []): PanelState | null {
  let fields = fieldsOf(stored);
  if (fields.version === 1) fields = stateFrom1(fields);
  if (fields.version === 2) fields = stateFrom2(fields, notices);
  const { version, source, kernelSource, earlierSteps, recipe, display, destination } = fields;
  if (version !== STATE_VERSION) return null;
  const readRecipe = (own: unknown) => ({ ...defaults.recipe, ...validFields(own, RECIPE_TESTS) });
  return {
    source: readSource(source),
    kernelSource: readSource(kernelSource),
    earlierSteps: Array.isArray(earlierSteps) ? earlierSteps.map(readRecipe) : [],
    recipe: readRecipe(recipe),
    display: { ...defaults.display, ...validFields(display, DISPLAY_TESTS) },
    destination: { ...DEFAULT_DESTINATION, ...validFields(destination, DESTINATION_TESTS) },
  };
}

export const isOfEarlierVersion = (stored: unknown) => Number(fieldsOf(stored).version) < STATE_VERSION;

/** `own` are the settings that the user has written, and `settings` has the schema's defaults too. */
export function readSettings(settings: unknown, own: unknown = settings): Defaults {
  const migrated = settingsFrom(fieldsOf(own), []);
  const { version = SETTINGS_VERSION, smoothing, width, ...rest } = migrated ?? fieldsOf(settings);
  const fields = version === SETTINGS_VERSION ? { ...rest, kernel: smoothing, initialWidth: width } : {};
  return {
    recipe: { ...DEFAULT_RECIPE, ...validFields(fields, RECIPE_TESTS) },
    display: { ...DEFAULT_DISPLAY, ...validFields(fields, DISPLAY_TESTS) },
  };
}

function readSource(stored: unknown): Source | null {
  const { kind, path, name, notebook, part: storedPart } = fieldsOf(stored);
  // `read` checks these, and the panel offers to forget them if it refuses.
  const part = fieldsOf(storedPart) as Part;
  const sample = SAMPLE_NAMES.find((known) => known === name);
  if (kind === "file" && typeof path === "string") return { kind, path, part };
  if (kind === "sample" && sample) return { kind, name: sample, part };
  if (kind === "variable" && typeof name === "string" && typeof notebook === "string") return { kind, name, notebook };
  return null;
}
