// The words for each choice, and its line of help.
import type { TranslationBundle } from "@jupyterlab/translation";
import type { Display } from "../model/display.js";
import type { KernelChoice, Parameter, Recipe } from "../model/recipe.js";
import type { Direction, SampleName } from "../model/source.js";
import { OWN_NUMBERS } from "../model/widths.js";

export type Labels<Key extends string> = Record<Key, { label: string; help?: string }>;

const entry = (label: string, help?: string) => ({ label, help });

export const sampleLabels = (trans: TranslationBundle): Labels<SampleName> => ({
  "parkes-1904-66.fits": entry(trans.__("Parkes radio map"), trans.__("192 × 192, with blank pixels. CSIRO ATNF.")),
  "mauna-loa-co2-weekly.csv": entry(
    trans.__("Mauna Loa CO₂ series"),
    trans.__("Weekly, with missing weeks. Keeling and Whorf 2004, CDIAC."),
  ),
});

export const kernelLabels = (trans: TranslationBundle): Labels<KernelChoice> => ({
  gaussian: entry(trans.__("Gaussian")),
  box: entry(trans.__("Running window")),
  beam: entry(trans.__("To a beam")),
  resolvingPower: entry(trans.__("Resolving power")),
  tophat: entry(trans.__("Top hat"), trans.__("A disc.")),
  ring: entry(trans.__("Ring"), trans.__("What lies around each sample: a local background.")),
  trapezoid: entry(trans.__("Trapezoid"), trans.__("A flat top with sloping sides.")),
  ricker: entry(trans.__("Ricker"), trans.__("Picks out peaks of one size, and removes the level.")),
  airy: entry(trans.__("Airy disc"), trans.__("The diffraction pattern of a round aperture.")),
  moffat: entry(trans.__("Moffat"), trans.__("A core with broad wings, like seeing.")),
  varying: entry(trans.__("Varying width"), trans.__("A kernel whose width changes along x.")),
  matrix: entry(trans.__("Typed matrix"), trans.__("Your own numbers.")),
  file: entry(trans.__("From a file"), trans.__("Such as a measured point-spread function.")),
});

export const parameterLabels = (trans: TranslationBundle): Labels<Parameter> => ({
  "gaussian.ratio": entry(trans.__("Axis ratio")),
  "gaussian.angle": entry(trans.__("Angle"), trans.__("Of the long axis, in degrees from x towards y.")),
  "tophat.radius": entry(trans.__("Radius")),
  "ring.radius": entry(trans.__("Radius"), trans.__("Of the inner edge.")),
  "ring.width": entry(trans.__("Width")),
  "trapezoid.width": entry(trans.__("Width"), trans.__("Of the flat top.")),
  "trapezoid.slope": entry(trans.__("Slope"), trans.__("The sides are 1 / slope samples wide.")),
  "ricker.sigma": entry(trans.__("Sigma")),
  "airy.radius": entry(trans.__("Radius"), trans.__("Of the first dark ring.")),
  "moffat.gamma": entry(trans.__("Gamma"), trans.__("The core's radius.")),
  "moffat.alpha": entry(trans.__("Alpha"), trans.__("Smaller gives broader wings.")),
});

export const samplingLabels = (trans: TranslationBundle): Labels<Recipe["sampling"]> => ({
  default: entry(trans.__("Default")),
  center: entry(trans.__("Centre"), trans.__("Each tap is the profile at its pixel's centre.")),
  linear: entry(trans.__("Linear"), trans.__("Each tap is the mean at its pixel's corners.")),
  oversample: entry(trans.__("Oversample"), trans.__("Each tap is the mean over a finer grid.")),
  integrate: entry(trans.__("Integrate"), trans.__("Each tap is the integral over its pixel.")),
  discrete: entry(trans.__("Discrete"), trans.__("Keeps the variance, however narrow the Gaussian.")),
});

export const profileLabels = (trans: TranslationBundle): Labels<Recipe["profile"]> => ({
  gaussian: entry(trans.__("Gaussian"), trans.__("Its width is sigma.")),
  box: entry(trans.__("Box"), trans.__("Its width is the full width.")),
  lorentzian: entry(trans.__("Lorentzian"), trans.__("Its width is the full width at half maximum.")),
});

export const widthLawLabels = (trans: TranslationBundle): Labels<Recipe["widthLaw"]> => ({
  linear: entry(trans.__("Linear in x")),
  resolvingPower: entry(trans.__("Resolving power")),
});

export const measureLabels = (trans: TranslationBundle): Labels<Recipe["measure"]> => ({
  fwhm: entry(trans.__("FWHM")),
  sigma: entry(trans.__("Sigma")),
});

export const gapRuleLabels = (trans: TranslationBundle): Labels<Recipe["gaps"]> => ({
  keep: entry(trans.__("Keep"), trans.__("Gaps stay gaps, and take no part.")),
  fill: entry(trans.__("Fill"), trans.__("A gap takes its neighbours' value.")),
  barrier: entry(trans.__("Barrier"), trans.__("Nothing crosses a gap, as water does not cross land.")),
});

export const errorKindLabels = (trans: TranslationBundle): Labels<"sigma" | "variance" | "ivar"> => ({
  sigma: entry(trans.__("σ")),
  variance: entry(trans.__("Variance, σ²")),
  ivar: entry(trans.__("Inverse, 1 / σ²")),
});

export function unitLabel(trans: TranslationBundle, unit: string): string {
  return unit === "" ? trans.__("samples") : unit === OWN_NUMBERS ? trans.__("axis units") : unit;
}

export function directionLabel(trans: TranslationBundle, { key, axes, names, geometry }: Direction): string {
  if (geometry === "sky") return trans.__("The sky");
  if (names.length > 0) return names.join(", ");
  return key === "image" ? trans.__("Each plane") : trans.__("Axis %1", axes[0]);
}

export const boundaryLabels = (trans: TranslationBundle): Labels<Recipe["boundary"]> => ({
  auto: entry(trans.__("Automatic"), trans.__("Edges don't dim, and longitudes and other cycles go round.")),
  ignore: entry(trans.__("Ignore"), trans.__("Outside is missing, so edges don't dim.")),
  fill: entry(trans.__("Fill"), trans.__("Outside is 0, which counts as data.")),
  extend: entry(trans.__("Extend"), trans.__("The edge sample goes on: a a | a b c.")),
  wrap: entry(trans.__("Wrap"), trans.__("The data repeats: b c | a b c.")),
  reflect: entry(trans.__("Reflect"), trans.__("Reflected about the edge: b a | a b c.")),
  mirror: entry(trans.__("Mirror"), trans.__("Reflected about the edge sample: c b | a b c.")),
  none: entry(trans.__("None"), trans.__("The result is 0 wherever the kernel leaves the data.")),
});

export const statisticLabels = (trans: TranslationBundle): Labels<Recipe["statistic"]> => ({
  mean: entry(trans.__("Mean")),
  median: entry(trans.__("Median"), trans.__("Passes over outliers, and keeps steps sharp.")),
  quantile: entry(trans.__("Quantile")),
  min: entry(trans.__("Minimum")),
  max: entry(trans.__("Maximum")),
  sum: entry(trans.__("Sum")),
  std: entry(trans.__("Standard deviation")),
});

export const stretchLabels = (trans: TranslationBundle): Labels<Display["stretch"]> => ({
  auto: entry(trans.__("Automatic")),
  linear: entry(trans.__("Linear")),
  asinh: entry(trans.__("Asinh")),
  log: entry(trans.__("Log")),
});

export const selectionLabels = (trans: TranslationBundle): Labels<Display["panels"]> => ({
  all: entry(trans.__("All three")),
  pair: entry(trans.__("Before, after")),
  before: entry(trans.__("Before")),
  after: entry(trans.__("After")),
  difference: entry(trans.__("Difference")),
});

/** The properties of a Choice among `keys`, which shows the help of the chosen one. */
export function among<Key extends string>(keys: readonly Key[], labels: Labels<Key>, value: Key) {
  return { value, help: labels[value].help, options: keys.map((key) => ({ value: key, label: labels[key].label })) };
}
