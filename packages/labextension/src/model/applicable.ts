// Which settings apply to the data at hand.
import { convert } from "@nanvolve/core/internal";
import { sumsToZero } from "./matrix.js";
import {
  BOUNDARIES,
  GAP_RULES,
  isAmong,
  KERNELS,
  type KernelChoice,
  type Recipe,
  ROUND_KERNELS,
  SHAPED_KERNELS,
  STATISTICS,
  type Width,
} from "./recipe.js";
import type { Direction, Summary } from "./source.js";
import { resolvingPowerOfSample, rounded, roundWidth, scaleOf, spacingOf } from "./widths.js";

type Optional = "size" | "beamMinor" | "ownResolvingPower" | "clip" | "maxGap";

/** A recipe whose every setting applies to the data at hand, and the choices that its controls have there. */
export type ApplicableRecipe = {
  [Key in keyof Recipe]: Key extends Optional ? Recipe[Key] : NonNullable<Recipe[Key]>;
} & { direction: Direction; offers: Offers };

export interface Offers {
  kernels: KernelChoice[];
  statistics: readonly Recipe["statistic"][];
  gaps: Recipe["gaps"][];
  boundaries: readonly Recipe["boundary"][];
  /** Size and Sampling, and for a Gaussian on an image its axis ratio. */
  grid: boolean;
  trailing: boolean;
  maxGap: boolean;
  minCoverage: boolean;
  clip: boolean;
  weights: boolean;
}

/** How a kernel is applied: by its width, as taps that are normalised or that sum to zero, or with a width that varies. */
export type Route = "width" | "taps" | "zero-sum" | "varying";

export function directionOf({ along }: Pick<Recipe, "along">, { directions }: Summary): Direction {
  return directions.find(({ key }) => key === along) ?? directions[0];
}

function kernelsFor({ axes, geometry }: Direction, summary: Summary): KernelChoice[] {
  const applies: Partial<Record<KernelChoice, boolean>> = {
    box: geometry !== "sphere",
    beam: geometry === "sky" && summary.beam !== undefined,
    resolvingPower: geometry === "spectrum" && axes[0] === 0,
    varying: summary.layout === "series" && summary.shape[0] > 1,
  };
  return KERNELS.filter((name) => applies[name] ?? (axes.length === 2 || !ROUND_KERNELS.includes(name)));
}

/** `kernelFile` describes the kernel's file, if one is open. */
export function routeOf(recipe: Omit<ApplicableRecipe, "offers" | "direction">, kernelFile?: Summary): Route {
  const { kernel, size, sampling } = recipe;
  if (kernel === "varying") return "varying";
  if (
    kernel === "ricker" ||
    (kernel === "matrix" ? sumsToZero(recipe.matrix) : kernel === "file" && kernelFile?.sumsToZero)
  )
    return "zero-sum";
  if (kernel === "beam" || kernel === "resolvingPower") return "width";
  const isPlain = size === null && sampling === "default" && (kernel === "box" || recipe["gaussian.ratio"] === 1);
  return (kernel === "gaussian" || kernel === "box") && isPlain ? "width" : "taps";
}

/** Replaces the settings that are unset or do not apply to this data. The controls show the outcome. */
export function applicableRecipe(recipe: Recipe, summary: Summary, kernelFile?: Summary): ApplicableRecipe {
  const direction = directionOf(recipe, summary);
  const kernels = kernelsFor(direction, summary);
  const kernel = kernels.includes(recipe.kernel) ? recipe.kernel : "gaussian";
  const shaped = withShape({ ...recipe, kernel }, direction, summary);
  const route = routeOf(shaped.recipe, kernelFile);
  const isMean = route === "width" || route === "taps";
  const isLine = direction.axes.length === 1;
  const pick = <Choice>(offered: readonly Choice[], wanted: Choice) => (offered.includes(wanted) ? wanted : offered[0]);

  const isTarget = kernel === "beam" || (kernel === "resolvingPower" && recipe.ownResolvingPower !== null);
  const isWindow = isMean && ["box", "tophat", "ring", "matrix", "file"].includes(kernel);
  const statistics = isWindow ? STATISTICS : isMean && !isTarget ? (["mean", "std"] as const) : (["mean"] as const);
  const statistic = pick<Recipe["statistic"]>(statistics, recipe.statistic);
  // A barrier is diffusion, so it goes with the mean of a round Gaussian alone.
  const isDiffusion = kernel === "gaussian" && route === "width" && statistic === "mean";
  const canBar = isDiffusion && (direction.isEven || direction.geometry === "sphere");
  const gapRules = GAP_RULES.filter((rule) => rule !== "barrier" || canBar);
  const gaps = pick(gapRules, recipe.gaps);
  const isOpen = isMean && gaps !== "barrier";
  const offers: Offers = {
    kernels,
    statistics,
    gaps: gapRules,
    boundaries: route === "varying" ? ["auto", "ignore", "fill", "extend"] : BOUNDARIES,
    grid: shaped.hasGrid,
    trailing: kernel === "box" && route === "width" && isLine,
    maxGap: isMean && gaps === "fill",
    minCoverage: route !== "varying" && gaps !== "barrier",
    clip: isOpen && statistic === "mean" && kernel !== "beam",
    weights: isOpen && statistic === "mean" && summary.errors !== undefined,
  };
  const hasMaxGap = offers.maxGap && recipe.maxGap !== null && scaleOf(direction, recipe.maxGap.unit) !== undefined;
  return {
    ...shaped.recipe,
    direction,
    offers,
    statistic,
    gaps,
    boundary: pick(offers.boundaries, recipe.boundary),
    isTrailing: offers.trailing && recipe.isTrailing,
    maxGap: hasMaxGap ? recipe.maxGap : null,
    minCoverage: offers.minCoverage ? recipe.minCoverage : 0,
    clip: offers.clip ? recipe.clip : null,
    isWeighted: offers.weights && recipe.isWeighted,
  };
}

/** Settles the kernel's own widths and shape. */
function withShape(recipe: Recipe, direction: Direction, summary: Summary) {
  const { kernel } = recipe;
  const offered = (width: Width | null) => (width && scaleOf(direction, width.unit) ? width : null);
  const width = offered(recipe.width) ?? roundWidth(recipe.initialWidth, direction);
  const hasWidth = kernel === "gaussian" || kernel === "box";
  const hasGrid = hasWidth ? scaleOf(direction, width.unit)?.isExact === true : isAmong(SHAPED_KERNELS, kernel);
  const ownUnit = direction.scales[0]?.unit ?? "";
  const twiceTheBeam = convert({ value: 2 * (summary.beam?.major ?? 0), unit: "arcsec" }, ownUnit) ?? 0;
  const spacing = spacingOf(summary);
  const shaped: Omit<ApplicableRecipe, "offers" | "direction"> = {
    ...recipe,
    along: direction.key,
    width,
    beam: offered(recipe.beam) ?? { value: rounded(twiceTheBeam), unit: ownUnit },
    isCommonBeam: recipe.isCommonBeam && summary.beam?.varies === true,
    shownUnit: scaleOf(direction, recipe.shownUnit ?? ownUnit)?.isExact ? (recipe.shownUnit ?? ownUnit) : "",
    "gaussian.ratio": hasGrid && direction.axes.length === 2 ? recipe["gaussian.ratio"] : 1,
    size: hasGrid ? recipe.size : null,
    sampling: hasGrid && (recipe.sampling !== "discrete" || kernel === "gaussian") ? recipe.sampling : "default",
    matrix: recipe.matrix ?? (direction.axes.length === 1 ? "1 2 1" : "1 2 1\n2 4 2\n1 2 1"),
    widthLaw: summary.x.isDate ? "linear" : recipe.widthLaw,
    firstWidth: recipe.firstWidth ?? rounded(2 * spacing),
    lastWidth: recipe.lastWidth ?? rounded(10 * spacing),
    resolvingPower: recipe.resolvingPower ?? rounded(Math.max(1, resolvingPowerOfSample(summary) / 10)),
  };
  return { recipe: shaped, hasGrid };
}
