// A recipe becomes one library call, as plain data. The worker runs that call and the inserted cell spells it out,
// so the two cannot disagree.
import { CONVOLVE_OPTIONS, checkAgainst, SMOOTH_OPTIONS, SMOOTH_TO_OPTIONS } from "@nanvolve/core/internal";
import { type ApplicableRecipe, routeOf } from "./applicable.js";
import { checkRecipe } from "./check.js";
import { parseMatrix } from "./matrix.js";
import { forPanel } from "./messages.js";
import { type LibraryKernel, type Recipe, ROUND_KERNELS } from "./recipe.js";
import type { Summary } from "./source.js";
import { FWHM_PER_SIGMA, MILLISECONDS_PER_DAY, rounded, samplesIn, spell } from "./widths.js";

export type KernelCall =
  | { from: "library"; name: LibraryKernel; options: Record<string, number | number[] | string | undefined> }
  | { from: "matrix"; taps: number[] | number[][] }
  | { from: "file" };

/** The width `first` at `x[0]` changes linearly to `last` at `x[1]`. */
export interface LinearWidth {
  x: [number, number];
  first: number;
  last: number;
}

export function widthAt({ x: [from, to], first, last }: LinearWidth, x: number): number {
  return first + ((last - first) * (x - from)) / (to - from);
}

/** Weights from variances: as a function, and as the source of one. */
export const WEIGHTING = [(v: number) => (v > 0 ? 1 / v : 0), "(v) => (v > 0 ? 1 / v : 0)"] as const;

export interface Call {
  name: "smooth" | "smoothTo" | "convolve" | "varconvolve";
  /** Those at the library's default are left out. */
  options: Record<string, unknown>;
  /** The operand of `convolve`, or the option of `smooth`. */
  kernel?: KernelCall;
  /** Whether the data's own variance gives `weights`. */
  isWeighted?: boolean;
  /** The operands of `varconvolve`. */
  varying?: {
    /** "wavelengths" are 10 to the power of the coordinates. */
    x: Summary["x"]["from"] | "wavelengths";
    length: number;
    profile: Recipe["profile"];
    width: LinearWidth | { resolvingPower: number };
  };
}

const TABLES = { smooth: SMOOTH_OPTIONS, smoothTo: SMOOTH_TO_OPTIONS, convolve: CONVOLVE_OPTIONS };

/** Throws if a control holds what cannot be used. `kernelFile` describes the kernel's file, if one is open. */
export function callFor(recipe: ApplicableRecipe, summary: Summary, kernelFile?: Summary): Call {
  checkRecipe(recipe);
  const route = routeOf(recipe, kernelFile);
  if (route === "varying") return varyingCall(recipe, summary);
  const kernel = route === "width" ? undefined : kernelOf(recipe);
  const call = route === "zero-sum" ? zeroSumCall(recipe, summary) : smoothingCall(recipe, summary, route === "width");
  const options = Object.fromEntries(Object.entries(call.options).filter(([, value]) => value !== undefined));
  try {
    checkAgainst(call.name, options, TABLES[call.name]);
  } catch (error) {
    throw forPanel(error);
  }
  return { ...call, options, kernel };
}

const unless = <Value>(value: Value, usual: Value) => (value === usual ? undefined : value);

function smoothingCall(recipe: ApplicableRecipe, summary: Summary, hasWidth: boolean) {
  const { kernel, ownResolvingPower, statistic, isWeighted } = recipe;
  const { axes, names } = recipe.direction;
  const from = kernel === "resolvingPower" && ownResolvingPower !== null && { resolvingPower: ownResolvingPower };
  const isEvident = summary.directions.length === 1 && axes.length === summary.shape.length;
  const options = {
    ...(hasWidth && kernel === "gaussian" && { [recipe.measure]: spell(recipe.width) }),
    ...(hasWidth && kernel === "box" && { box: spell(recipe.width) }),
    ...(kernel === "beam" && { beam: targetBeam(recipe) }),
    ...(kernel === "resolvingPower" && { resolvingPower: recipe.resolvingPower }),
    ...(from && { from }),
    axes: kernel === "beam" || isEvident ? undefined : names.length > 0 ? names : axes,
    statistic: statistic === "quantile" ? recipe.quantile : unless(statistic, "mean"),
    align: recipe.isTrailing ? "trailing" : undefined,
    gaps: unless(recipe.gaps, "keep"),
    maxGap: recipe.maxGap ? spell(recipe.maxGap) : undefined,
    boundary: unless(recipe.boundary, "auto"),
    clip: recipe.clip ?? undefined,
    minCoverage: unless(recipe.minCoverage, 0),
  };
  return { name: kernel === "beam" || from ? ("smoothTo" as const) : ("smooth" as const), options, isWeighted };
}

function zeroSumCall({ direction: { axes }, boundary, gaps, minCoverage }: ApplicableRecipe, { shape }: Summary) {
  const options = {
    axes: axes.length < shape.length ? axes : undefined,
    boundary: boundary === "auto" ? "ignore" : boundary,
    preserveNan: gaps === "keep" || undefined,
    minCoverage: unless(minCoverage, 0),
  };
  return { name: "convolve" as const, options };
}

function targetBeam({ beam, beamMinor, beamAngle, isCommonBeam }: ApplicableRecipe) {
  if (isCommonBeam) return "common";
  if (beamMinor === null) return spell(beam);
  return { major: spell(beam), minor: spell({ ...beam, value: beamMinor }), angle: beamAngle };
}

function kernelOf(recipe: ApplicableRecipe): KernelCall {
  const rank = recipe.direction.axes.length;
  if (recipe.kernel === "file") return { from: "file" };
  if (recipe.kernel === "matrix") return { from: "matrix", taps: parseMatrix(recipe.matrix, rank) };
  const name = recipe.kernel as LibraryKernel;
  const options = {
    ...shapeOf(name, recipe),
    ...(rank === 2 && !ROUND_KERNELS.includes(name) && { ndim: 2 }),
    size: recipe.size ?? undefined,
    sampling: unless(recipe.sampling, "default"),
  };
  return { from: "library", name, options };
}

/** Widths are rounded, so that the inserted code says 0.6 and not 0.6000000000000001. */
function shapeOf(name: LibraryKernel, recipe: ApplicableRecipe) {
  const samples = samplesIn(recipe.width, recipe.direction);
  if (name === "box") return { width: rounded(samples, 12) };
  if (name !== "gaussian") {
    const own = Object.entries(recipe).filter(([key]) => key.startsWith(`${name}.`));
    return Object.fromEntries(own.map(([key, value]) => [key.split(".")[1], value]));
  }
  const { "gaussian.ratio": ratio, "gaussian.angle": degrees } = recipe;
  const sigma = rounded(recipe.measure === "sigma" ? samples : samples / FWHM_PER_SIGMA, 12);
  return ratio === 1
    ? { sigma }
    : { sigma: [rounded(sigma * ratio, 12), sigma], theta: (degrees * Math.PI) / 180 || undefined };
}

function varyingCall(recipe: ApplicableRecipe, { x, shape }: Summary): Call {
  const unit = x.isDate ? MILLISECONDS_PER_DAY : 1;
  const linear: LinearWidth = { x: [x.first, x.last], first: recipe.firstWidth * unit, last: recipe.lastWidth * unit };
  return {
    name: "varconvolve",
    varying: {
      x: x.isLog && recipe.widthLaw === "resolvingPower" ? "wavelengths" : x.from,
      length: shape[0],
      profile: recipe.profile,
      width: recipe.widthLaw === "linear" ? linear : { resolvingPower: recipe.resolvingPower },
    },
    options: { gaps: unless(recipe.gaps, "fill"), boundary: unless(recipe.boundary, "auto") },
  };
}
