// Which settings apply to the data at hand, and which outlive it.
import type { Boundary } from "@nanvolve/core";
import { convert } from "@nanvolve/core/internal";
import { DEFAULT_DISPLAY } from "./display.js";
import {
  BOUNDARIES,
  GAP_RULES,
  isSmoothing,
  KERNELS,
  type KernelChoice,
  type Recipe,
  ROUND_KERNELS,
} from "./recipe.js";
import type { Direction, Summary } from "./source.js";
import type { Defaults } from "./stored.js";
import {
  FWHM_PER_SIGMA,
  resolvingPowerOfSample,
  rounded,
  roundWidth,
  samplesIn,
  scaleOf,
  spacingOf,
} from "./widths.js";

type Optional = "size" | "beamMinor" | "ownResolvingPower" | "clip" | "errorColumn";

/** A recipe whose every setting applies to the data at hand. */
export type ApplicableRecipe = { [Key in keyof Recipe]: Key extends Optional ? Recipe[Key] : NonNullable<Recipe[Key]> };

export const VARYING_BOUNDARIES = ["ignore", "fill", "extend"] as const;

export function directionOf({ along }: Pick<Recipe, "along">, { directions }: Summary): Direction {
  return directions.find(({ key }) => key === along) ?? directions[0];
}

export function kernelsFor(recipe: Recipe, summary: Summary): KernelChoice[] {
  const { axes, geometry } = directionOf(recipe, summary);
  const applies: Partial<Record<KernelChoice, boolean>> = {
    mean: geometry !== "sphere",
    beam: geometry === "sky" && summary.beam !== undefined,
    resolvingPower: geometry === "spectrum" && axes[0] === 0,
    varying: summary.layout === "series" && summary.shape[0] > 1,
  };
  return KERNELS.filter((name) => applies[name] ?? (axes.length === 2 || !ROUND_KERNELS.includes(name)));
}

export function boundariesFor(kernel: KernelChoice): readonly Boundary[] {
  return kernel === "varying" ? VARYING_BOUNDARIES : BOUNDARIES;
}

/** A barrier is diffusion, so it goes with a Gaussian alone, and carries no errors. */
export function gapRulesFor({ kernel, errorColumn }: Recipe, { isEven, geometry }: Direction): Recipe["gaps"][] {
  const canBar = kernel === "smooth" && errorColumn === null && (isEven || geometry === "sphere");
  return GAP_RULES.filter((rule) => rule !== "barrier" || canBar);
}

export function canClip({ kernel, gaps }: Recipe, { axes }: Direction): boolean {
  return (kernel === "smooth" || kernel === "mean") && axes.length === 1 && gaps !== "barrier";
}

/** The columns that could hold the errors of the values. */
export function errorColumnsOf({ columns, part, x, layout }: Summary): Summary["columns"] {
  return columns.filter(
    ({ key, name, isDate }) => layout === "series" && !isDate && key !== part.column && name !== x.name,
  );
}

/** What a column of errors most likely holds, by its name. */
export function errorKindOf(name: string): Recipe["errorKind"] {
  return /ivar|inv|weight/i.test(name) ? "inverseVariance" : /var/i.test(name) ? "variance" : "sigma";
}

export function usesFillValue({ boundary, nanTreatment }: Recipe): boolean {
  return boundary === "fill" || nanTreatment === "fill";
}

/** Replaces the settings that are unset or do not apply to this data. The controls show the outcome. */
export function applicableRecipe(recipe: Recipe, summary: Summary): ApplicableRecipe {
  const direction = directionOf(recipe, summary);
  const fallback = isSmoothing(recipe.kernel) ? "smooth" : "gaussian";
  const kernel = kernelsFor(recipe, summary).includes(recipe.kernel) ? recipe.kernel : fallback;
  const spacing = spacingOf(summary);
  const isOffered = (unit: string | null | undefined) =>
    typeof unit === "string" && scaleOf(direction, unit) !== undefined;
  const hasErrors = isSmoothing(kernel) && errorColumnsOf(summary).some(({ key }) => key === recipe.errorColumn);
  const errorColumn = hasErrors ? recipe.errorColumn : null;
  const gaps = gapRulesFor({ ...recipe, kernel, errorColumn }, direction).includes(recipe.gaps) ? recipe.gaps : "keep";
  const initialWidth = recipe.initialWidth / (kernel === "smooth" && recipe.measure === "sigma" ? FWHM_PER_SIGMA : 1);
  const ownUnit = direction.scales[0]?.unit ?? "";
  const twiceTheBeam = convert({ value: 2 * (summary.beam?.major ?? 0), unit: "arcsec" }, ownUnit) ?? 0;
  return {
    ...recipe,
    kernel,
    along: direction.key,
    width:
      recipe.width && isOffered(recipe.width.unit) ? recipe.width : roundWidth(rounded(initialWidth, 3), direction),
    beam: recipe.beam && isOffered(recipe.beam.unit) ? recipe.beam : { value: rounded(twiceTheBeam), unit: ownUnit },
    isCommonBeam: recipe.isCommonBeam && summary.beam?.varies === true,
    gaps,
    clip: canClip({ ...recipe, kernel, gaps }, direction) ? recipe.clip : null,
    errorColumn,
    shownUnit: scaleOf(direction, recipe.shownUnit ?? ownUnit)?.isExact ? (recipe.shownUnit ?? ownUnit) : "",
    sampling: recipe.sampling === "discrete" && kernel !== "gaussian" ? "default" : recipe.sampling,
    matrix: recipe.matrix ?? (direction.axes.length === 1 ? "1 2 1" : "1 2 1\n2 4 2\n1 2 1"),
    widthLaw: summary.x.isDate ? "linear" : recipe.widthLaw,
    firstWidth: recipe.firstWidth ?? rounded(2 * spacing),
    lastWidth: recipe.lastWidth ?? rounded(10 * spacing),
    resolvingPower: recipe.resolvingPower ?? rounded(Math.max(1, resolvingPowerOfSample(summary) / 10)),
    boundary: boundariesFor(kernel).includes(recipe.boundary) ? recipe.boundary : "ignore",
    // A Ricker kernel sums to zero.
    normalizeKernel: recipe.normalizeKernel && kernel !== "ricker",
  };
}

/**
 * The settings for newly opened data. What was made for the earlier data goes: a kernel file, a size, a column, a
 * barrier and limits. A width stays while it makes sense, so that two maps are easily given the same one.
 */
export function carryOver(
  { recipe, display }: Defaults,
  earlier: Summary,
  next: Summary,
  isSameFile: boolean,
): Defaults {
  const differs = (pick: (summary: Summary) => unknown) => JSON.stringify(pick(earlier)) !== JSON.stringify(pick(next));
  const hasOtherAxes = differs(({ shape, x, directions }) => [shape, x, directions]);
  const hasOtherValues = !isSameFile || differs(({ part }) => [part.hdu, part.variable, part.column, part.layout]);
  const direction = directionOf(recipe, next);
  const longest = Math.max(...direction.axes.map((axis) => next.shape[axis]));
  const samples = recipe.width ? samplesIn(recipe.width, direction) : NaN;
  const target = recipe.beam ? convert(recipe.beam, "arcsec") : undefined;
  const beamFits =
    recipe.beam && Number(target) >= Number(next.beam?.major) && samplesIn(recipe.beam, direction) <= longest;
  const changes: Partial<Recipe> = {
    ...(hasOtherValues && { errorColumn: null }),
    ...(hasOtherAxes && !isSameFile && { clip: null, gaps: recipe.gaps === "barrier" ? "keep" : recipe.gaps }),
    ...(hasOtherAxes && { firstWidth: null, lastWidth: null, resolvingPower: null, ownResolvingPower: null }),
    ...(hasOtherAxes && !(samples >= 0.5 && samples <= longest) && { width: null }),
    ...((hasOtherAxes || !isSameFile) && !beamFits && { beam: null, beamMinor: null }),
    ...(differs((summary) => directionOf(recipe, summary).axes.length) && { matrix: null }),
    ...((!isSameFile || differs(({ shape }) => shape)) && withoutOwnKernel(recipe)),
  };
  return {
    recipe: { ...recipe, ...changes },
    display: {
      ...display,
      ...(hasOtherAxes && { slices: DEFAULT_DISPLAY.slices }),
      ...(hasOtherValues && { limits: DEFAULT_DISPLAY.limits }),
    },
  };
}

/** A kernel file is on one data set's pixel scale, and a size suits one width. */
function withoutOwnKernel({ kernel }: Recipe): Partial<Recipe> {
  return { size: null, kernel: kernel === "file" ? "smooth" : kernel };
}
