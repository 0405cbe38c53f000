// A recipe becomes one library call, as plain data. The worker runs that call and the inserted cell spells it out,
// so the two cannot disagree.
import type { Boundary, ConvolveOptions } from "@nanvolve/core";
import { parseMatrix } from "./matrix.js";
import { BOUNDARIES, KERNELS, type KernelChoice, type LibraryKernel, type Recipe, ROUND_KERNELS } from "./recipe.js";
import type { Summary } from "./source.js";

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

export type Call =
  | { name: "convolve"; kernel: KernelCall; options: ConvolveOptions }
  | {
      name: "varconvolve";
      x: Summary["x"]["from"];
      length: number;
      profile: Recipe["profile"];
      width: LinearWidth | { resolvingPower: number };
      options: { boundary: (typeof VARYING_BOUNDARIES)[number] };
    };

const VARYING_BOUNDARIES = ["ignore", "fill", "extend"] as const;
const MILLISECONDS_PER_DAY = 86_400_000;

/** A recipe whose every setting applies to the data at hand. */
export type FittedRecipe = { [Key in keyof Recipe]: Key extends "size" ? Recipe[Key] : NonNullable<Recipe[Key]> };

export function kernelRank(recipe: Recipe, { layout }: Summary): 1 | 2 {
  return layout === "series" || (layout === "cube" && recipe.cubeDirection === "spectral") ? 1 : 2;
}

export function kernelsFor(recipe: Recipe, summary: Summary): KernelChoice[] {
  const rank = kernelRank(recipe, summary);
  const canVary = summary.layout === "series" && summary.shape[0] > 1;
  return KERNELS.filter((name) => (name === "varying" ? canVary : rank === 2 || !ROUND_KERNELS.includes(name)));
}

export function boundariesFor(kernel: KernelChoice): readonly Boundary[] {
  return kernel === "varying" ? VARYING_BOUNDARIES : BOUNDARIES;
}

/** The mean step of a series' x, in the unit of a varying width. */
export function spacingOf({ x, shape }: Summary): number {
  return Math.abs(x.last - x.first) / (shape[0] - 1) / (x.isDate ? MILLISECONDS_PER_DAY : 1) || 1;
}

/** Replaces the settings that are unset or do not apply to this data. The controls show the outcome. */
export function fitRecipe(recipe: Recipe, summary: Summary): FittedRecipe {
  const kernel = kernelsFor(recipe, summary).includes(recipe.kernel) ? recipe.kernel : "gaussian";
  const spacing = spacingOf(summary);
  const rounded = (value: number) => Number(value.toPrecision(2));
  const { first, last, isDate } = summary.x;
  return {
    ...recipe,
    kernel,
    sampling: recipe.sampling === "discrete" && kernel !== "gaussian" ? "default" : recipe.sampling,
    matrix: recipe.matrix ?? (kernelRank(recipe, summary) === 1 ? "1 2 1" : "1 2 1\n2 4 2\n1 2 1"),
    widthLaw: isDate ? "linear" : recipe.widthLaw,
    firstWidth: recipe.firstWidth ?? rounded(2 * spacing),
    lastWidth: recipe.lastWidth ?? rounded(10 * spacing),
    resolvingPower: recipe.resolvingPower ?? rounded(Math.max(1, Math.abs(first + last) / 2 / (10 * spacing))),
    boundary: boundariesFor(kernel).includes(recipe.boundary) ? recipe.boundary : "ignore",
    // A Ricker kernel sums to zero.
    normalizeKernel: recipe.normalizeKernel && kernel !== "ricker",
  };
}

export function usesFillValue({ boundary, nanTreatment }: Recipe): boolean {
  return boundary === "fill" || nanTreatment === "fill";
}

/** Options at the library's default are left undefined. Throws if the typed matrix cannot be read. */
export function callFor(recipe: FittedRecipe, summary: Summary): Call {
  if (recipe.kernel === "varying") return varyingCall(recipe, summary);
  const rank = kernelRank(recipe, summary);
  const axes = { series: undefined, map: undefined, picture: [0, 1], cube: rank === 1 ? [0] : [1, 2] }[summary.layout];
  const options: ConvolveOptions = {
    axes,
    boundary: recipe.boundary,
    fillValue: (usesFillValue(recipe) && recipe.fillValue) || undefined,
    nanTreatment: recipe.nanTreatment === "interpolate" ? undefined : recipe.nanTreatment,
    normalizeKernel: recipe.normalizeKernel || undefined,
    preserveNan: recipe.preserveNan || undefined,
    minCoverage: recipe.minCoverage || undefined,
  };
  const kernel: KernelCall =
    recipe.kernel === "file"
      ? { from: "file" }
      : recipe.kernel === "matrix"
        ? { from: "matrix", taps: parseMatrix(recipe.matrix, rank) }
        : libraryCall(recipe.kernel, recipe, rank);
  return { name: "convolve", kernel, options };
}

function libraryCall(name: LibraryKernel, recipe: FittedRecipe, rank: number): KernelCall {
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

function gaussianShape(recipe: FittedRecipe, rank: number) {
  const { "gaussian.sigma": sigma, "gaussian.ratio": ratio, "gaussian.angle": degrees } = recipe;
  if (rank === 1 || ratio === 1) return { sigma };
  // Rounded so that the inserted code says 0.6 and not 0.6000000000000001.
  return { sigma: [Number((sigma * ratio).toPrecision(12)), sigma], theta: (degrees * Math.PI) / 180 || undefined };
}

function varyingCall(recipe: FittedRecipe, { x, shape }: Summary): Call {
  const unit = x.isDate ? MILLISECONDS_PER_DAY : 1;
  const linear: LinearWidth = { x: [x.first, x.last], first: recipe.firstWidth * unit, last: recipe.lastWidth * unit };
  return {
    name: "varconvolve",
    x: x.from,
    length: shape[0],
    profile: recipe.profile,
    width: recipe.widthLaw === "linear" ? linear : { resolvingPower: recipe.resolvingPower },
    options: { boundary: VARYING_BOUNDARIES.find((boundary) => boundary === recipe.boundary) ?? "ignore" },
  };
}
