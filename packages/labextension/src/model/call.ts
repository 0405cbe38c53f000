// A recipe becomes one library call, as plain data. The worker runs that call and the inserted cell spells it out,
// so the two cannot disagree.
import type { ConvolveOptions } from "@nanvolve/core";
import { CONVOLVE_OPTIONS, checkAgainst, SMOOTH_OPTIONS, SMOOTH_TO_OPTIONS } from "@nanvolve/core/internal";
import { type ApplicableRecipe, directionOf, usesFillValue, VARYING_BOUNDARIES } from "./applicable.js";
import { checkRecipe } from "./check.js";
import { parseMatrix } from "./matrix.js";
import { forPanel } from "./messages.js";
import { LIBRARY_KERNELS, type LibraryKernel, type Recipe, ROUND_KERNELS } from "./recipe.js";
import type { ColumnKey, Summary } from "./source.js";
import { MILLISECONDS_PER_DAY, spell } from "./widths.js";

export type KernelCall =
  | { from: "library"; name: LibraryKernel; options: Record<string, number | number[] | string | undefined> }
  | { from: "matrix"; taps: number[] | number[][] }
  | { from: "file"; name: string };

/** The width `first` at `x[0]` changes linearly to `last` at `x[1]`. */
export interface LinearWidth {
  x: [number, number];
  first: number;
  last: number;
}

export function widthAt({ x: [from, to], first, last }: LinearWidth, x: number): number {
  return first + ((last - first) * (x - from)) / (to - from);
}

/** Another column of the same table, which gives `variance`, and `weights` too if the mean is weighted. */
export interface Errors {
  column: ColumnKey;
  kind: Recipe["errorKind"];
  isWeighted: boolean;
}

/** How a column of errors gives variances: as a function, and as the source of one. */
export const VARIANCES: Record<Exclude<Errors["kind"], "variance">, [(value: number) => number, string]> = {
  sigma: [(sigma) => sigma ** 2, "(sigma) => sigma ** 2"],
  inverseVariance: [(weight) => 1 / weight, "(weight) => 1 / weight"],
};

export type Call =
  | { name: "smooth" | "smoothTo"; options: Record<string, unknown>; errors?: Errors }
  | { name: "convolve"; kernel: KernelCall; options: ConvolveOptions }
  | {
      name: "varconvolve";
      /** "wavelengths" are 10 to the power of the coordinates. */
      x: Summary["x"]["from"] | "wavelengths";
      length: number;
      profile: Recipe["profile"];
      width: LinearWidth | { resolvingPower: number };
      options: { boundary: (typeof VARYING_BOUNDARIES)[number] };
    };

const TABLES = { smooth: SMOOTH_OPTIONS, smoothTo: SMOOTH_TO_OPTIONS, convolve: CONVOLVE_OPTIONS };

/** Options at the library's default are left undefined. Throws if a control holds what cannot be used. */
export function callFor(recipe: ApplicableRecipe, summary: Summary, kernelFile = ""): Call {
  checkRecipe(recipe);
  const call = uncheckedCall(recipe, summary, kernelFile);
  try {
    if (call.name !== "varconvolve") checkAgainst(call.name, call.options, TABLES[call.name]);
  } catch (error) {
    throw forPanel(error);
  }
  return call;
}

function uncheckedCall(recipe: ApplicableRecipe, summary: Summary, kernelFile: string): Call {
  if (recipe.kernel === "varying") return varyingCall(recipe, summary);
  const { axes } = directionOf(recipe, summary);
  const name = LIBRARY_KERNELS.find((known) => known === recipe.kernel);
  let kernel: KernelCall;
  if (name) kernel = libraryCall(name, recipe, axes.length);
  else if (recipe.kernel === "matrix") kernel = { from: "matrix", taps: parseMatrix(recipe.matrix, axes.length) };
  else if (recipe.kernel === "file") kernel = { from: "file", name: kernelFile };
  else return smoothingCall(recipe, summary);
  const options: ConvolveOptions = {
    axes: axes.length < summary.shape.length ? axes : undefined,
    boundary: recipe.boundary,
    fillValue: (usesFillValue(recipe) && recipe.fillValue) || undefined,
    nanTreatment: recipe.nanTreatment === "interpolate" ? undefined : recipe.nanTreatment,
    normalizeKernel: recipe.normalizeKernel || undefined,
    preserveNan: recipe.preserveNan || undefined,
    minCoverage: recipe.minCoverage || undefined,
  };
  return { name: "convolve", kernel, options };
}

function smoothingCall(recipe: ApplicableRecipe, summary: Summary): Call {
  const { kernel, errorColumn, ownResolvingPower } = recipe;
  const { axes, names } = directionOf(recipe, summary);
  const from = kernel === "resolvingPower" && ownResolvingPower !== null && { resolvingPower: ownResolvingPower };
  const options = {
    ...(kernel === "smooth" && { [recipe.measure]: spell(recipe.width) }),
    ...(kernel === "mean" && { box: spell(recipe.width) }),
    ...(kernel === "beam" && { beam: targetBeam(recipe) }),
    ...(kernel === "resolvingPower" && { resolvingPower: recipe.resolvingPower }),
    ...(from && { from }),
    axes: kernel === "beam" || axes.length === summary.shape.length ? undefined : names.length > 0 ? names : axes,
    gaps: recipe.gaps === "keep" ? undefined : recipe.gaps,
    boundary: recipe.edges === "auto" ? undefined : recipe.edges,
    clip: recipe.clip ?? undefined,
    minCoverage: (recipe.gaps !== "barrier" && recipe.minCoverage) || undefined,
  };
  const errors =
    errorColumn === null ? undefined : { column: errorColumn, kind: recipe.errorKind, isWeighted: recipe.isWeighted };
  return { name: kernel === "beam" || from ? "smoothTo" : "smooth", options, errors };
}

function targetBeam({ beam, beamMinor, beamAngle, isCommonBeam }: ApplicableRecipe) {
  if (isCommonBeam) return "common";
  if (beamMinor === null) return spell(beam);
  return { major: spell(beam), minor: spell({ ...beam, value: beamMinor }), angle: beamAngle };
}

function libraryCall(name: LibraryKernel, recipe: ApplicableRecipe, rank: number): KernelCall {
  const own = Object.entries(recipe).filter(([key]) => key.startsWith(`${name}.`));
  const shape =
    name === "gaussian"
      ? gaussianShape(recipe, rank)
      : Object.fromEntries(own.map(([key, value]) => [key.split(".")[1], value]));
  const options = {
    ...shape,
    ...(rank === 2 && !ROUND_KERNELS.includes(name) && { ndim: 2 }),
    size: recipe.size ?? undefined,
    sampling: recipe.sampling === "default" ? undefined : recipe.sampling,
  };
  return { from: "library", name, options };
}

function gaussianShape(recipe: ApplicableRecipe, rank: number) {
  const { "gaussian.sigma": sigma, "gaussian.ratio": ratio, "gaussian.angle": degrees } = recipe;
  if (rank === 1 || ratio === 1) return { sigma };
  // Rounded so that the inserted code says 0.6 and not 0.6000000000000001.
  return { sigma: [Number((sigma * ratio).toPrecision(12)), sigma], theta: (degrees * Math.PI) / 180 || undefined };
}

function varyingCall(recipe: ApplicableRecipe, { x, shape }: Summary): Call {
  const unit = x.isDate ? MILLISECONDS_PER_DAY : 1;
  const linear: LinearWidth = { x: [x.first, x.last], first: recipe.firstWidth * unit, last: recipe.lastWidth * unit };
  return {
    name: "varconvolve",
    x: x.isLog && recipe.widthLaw === "resolvingPower" ? "wavelengths" : x.from,
    length: shape[0],
    profile: recipe.profile,
    width: recipe.widthLaw === "linear" ? linear : { resolvingPower: recipe.resolvingPower },
    options: { boundary: VARYING_BOUNDARIES.find((boundary) => boundary === recipe.boundary) ?? "ignore" },
  };
}
