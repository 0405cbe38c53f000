// The panel's two stored formats: its state in the workspace, and the user's settings. Both are read leniently:
// a field that is absent or damaged gets its default, and the others are kept.
import { COLORMAPS, DEFAULT_DISPLAY, type Display, SELECTIONS, STRETCHES } from "./display.js";
import * as choices from "./recipe.js";
import { DEFAULT_RECIPE, type Recipe } from "./recipe.js";
import { DEFAULT_DESTINATION, type Destination } from "./result-file.js";
import { type Part, SAMPLE_NAMES, type Source } from "./source.js";

/** Raise it when a field changes its meaning, and convert older states in `readState`. New fields need no new version. */
const STATE_VERSION = 2;

/** The same for the settings, in `readSettings` and schema/plugin.json. */
const SETTINGS_VERSION = 2;

export interface Defaults {
  recipe: Recipe;
  display: Display;
}

export interface PanelState extends Defaults {
  source: Source | null;
  kernelSource: Source | null;
  destination: Destination;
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
const listOf = (test: Test) => (value: unknown) => Array.isArray(value) && value.every(test);
const isNameOrIndex: Test = (value) => isText(value) || isIndex(value);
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
  gaps: oneOf(choices.GAP_RULES),
  edges: oneOf(["auto", ...choices.BOUNDARIES]),
  clip: orNull(isNumber),
  errorColumn: orNull(isNameOrIndex),
  errorKind: oneOf(choices.ERROR_KINDS),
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
  fillValue: isNumber,
  nanTreatment: oneOf(choices.NAN_TREATMENTS),
  normalizeKernel: isFlag,
  preserveNan: isFlag,
  minCoverage: isNumber,
};

const DISPLAY_TESTS: Record<keyof Display, Test> = {
  stretch: oneOf(STRETCHES),
  colormap: oneOf(COLORMAPS),
  slices: listOf(orNull(isIndex)),
  limits: (value) => listOf(orNull(isNumber))(value) && fieldsOf(value).length === 2,
  panels: oneOf(SELECTIONS),
};

const PART_TESTS: Record<keyof Part, Test> = {
  hdu: isIndex,
  layout: oneOf(["columns", "grid"]),
  column: isNameOrIndex,
  x: orNull(isNameOrIndex),
  missing: listOf((value) => isNumber(value) || isText(value)),
  variable: isText,
  delimiter: isText,
  decimal: oneOf([".", ","]),
  dateOrder: oneOf(["dmy", "mdy", "ymd"]),
  encoding: isText,
  skipRows: isIndex,
  names: listOf(isText),
};

const DESTINATION_TESTS: Record<keyof Destination, Test> = { name: orNull(isText), folder: orNull(isText) };

/** Version 1 had these for every kernel. Now they are those of the kernels in samples. */
const SETTINGS_OF_SAMPLED = ["sigma", "boundary", "nanTreatment", "minCoverage", "normalizeKernel", "preserveNan"];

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
  const fields = fieldsOf(stored);
  const { version, source, kernelSource, recipe, display, destination } =
    fields.version === 1 ? fromVersion1(fields) : fields;
  if (version !== STATE_VERSION) return null;
  return {
    source: readSource(source),
    kernelSource: readSource(kernelSource),
    recipe: { ...defaults.recipe, ...validFields(recipe, RECIPE_TESTS) },
    display: { ...defaults.display, ...validFields(display, DISPLAY_TESTS) },
    destination: { ...DEFAULT_DESTINATION, ...validFields(destination, DESTINATION_TESTS) },
  };
}

/** Version 1 had only the kernels in samples, which keep their names and their arithmetic, and cubes of three axes. */
function fromVersion1(state: Fields): Fields {
  const { cubeDirection, ...recipe } = fieldsOf(state.recipe);
  const { slice, ...display } = fieldsOf(state.display);
  const kernel = RECIPE_TESTS.kernel(recipe.kernel) ? recipe.kernel : "gaussian";
  return {
    ...state,
    version: 2,
    recipe: { ...recipe, kernel, along: cubeDirection === "spectral" ? "extra0" : "image", shownUnit: "" },
    display: { ...display, slices: slice === null ? [] : [slice] },
  };
}

/**
 * `own` are the settings that the user has written. JupyterLab stores only those, and seldom the version, so settings of
 * version 1 are also known by their fields: they get the sampled Gaussian that they were written for.
 */
export function readSettings(settings: unknown, own: unknown = settings): Defaults {
  const { version = SETTINGS_VERSION, sigma, width, ...rest } = fieldsOf(settings);
  const isSampled = version === 1 || SETTINGS_OF_SAMPLED.some((name) => name in fieldsOf(own));
  const kernel = (rest.kernel ?? "auto") === "auto" ? (isSampled ? "gaussian" : "smooth") : rest.kernel;
  const isKnown = version === 1 || version === SETTINGS_VERSION;
  const fields = isKnown ? { ...rest, kernel, "gaussian.sigma": sigma, initialWidth: width } : {};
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
