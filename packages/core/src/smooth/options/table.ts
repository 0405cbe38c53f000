// The options of `smooth` and `smoothTo`. A new one needs a row here and its arithmetic; the interfaces find it.
import type { ArrayInput } from "../../arrays/types.js";
import { anArray, BOUNDARY, SHARED_OPTIONS, type SharedOptions } from "../../convolve/options.js";
import { aNumber, declared, type OptionsOf, oneOf } from "../../validation/option-table.js";
import { choice, numberWhere } from "../../validation/options.js";

/** A number of samples, or text with a unit: "60 arcsec", "0.5 km/s", "13 months". 0 leaves its axis alone. */
export type Width = number | string;

/** An ellipse on the sky. The position angle of its major axis is in degrees, from north through east. */
export interface SkyEllipse {
  major: string;
  minor: string;
  angle?: number;
}

/** Past this a polynomial follows the noise, and its fit loses digits. */
const HIGHEST_ORDER = 12;

const aWidth = <Value = Width | readonly Width[]>(help: string, ...more: "object"[]) =>
  declared<Value>({ help, takes: ["number", "text", ...more], takesList: true, placeholder: "width" });

const anOrder = (help: string) =>
  aNumber(
    "n",
    help,
    `a whole number from 0 to ${HIGHEST_ORDER}`,
    (order) => Number.isInteger(order) && order >= 0 && order <= HIGHEST_ORDER,
  );

const aResolvingPower = (help: string) =>
  aNumber("R", help, "a positive number, such as 2000", (power) => power > 0 && Number.isFinite(power));

const aBeam = <Value>(help: string) => declared<Value>({ help, takes: ["text", "object"], placeholder: "beam" });

/** Exactly one of these is given. A list has a width for each of `axes`. */
export const KERNEL_OPTIONS = {
  /** A Gaussian of this full width at half maximum. */
  fwhm: aWidth<Width | readonly Width[] | SkyEllipse>(
    "a Gaussian of this FWHM, in samples or with a unit (300km); a list has one for each axis",
    "object",
  ),
  /** A Gaussian of this standard deviation. */
  sigma: aWidth<Width | readonly Width[] | SkyEllipse>("a Gaussian of this standard deviation", "object"),
  /** A running mean of this full width. A sample counts by the share of its step that is inside. */
  box: aWidth("a running window of this full width"),
  /** A Gaussian of FWHM λ/R, along the spectral axis. */
  resolvingPower: aResolvingPower("a Gaussian of FWHM λ/R"),
  /** Any array. It is normalised, and is in samples unless it states a scale of its own. */
  kernel: anArray("any kernel, in samples unless it states a scale"),
};

export const MAX_GAP = aWidth(
  "fill only gaps whose valid neighbours are at most this far apart, in samples or with a unit",
);

/** How the mean is taken, whatever its kernel. */
export const MEAN_OPTIONS = {
  /** Names or numbers. By default, the axes that the width's unit fits. */
  axes: declared<string | number | readonly (string | number)[]>({
    help: "names or numbers; by default those that the unit fits",
    takes: ["number", "text"],
    takesList: true,
    placeholder: "axes",
  }),
  /** What one sample covers, as text with a unit or a number in the axis's unit. By default the median step. */
  step: aWidth("what one sample covers; by default the median step"),
  /** "keep" (default): gaps stay gaps. "fill": they take the mean too. "barrier": nothing crosses a gap. */
  gaps: oneOf(["keep", "fill", "barrier"], "what becomes of gaps; by default they are kept"),
  /** With gaps "fill": a gap is filled only between valid samples that are at most this far apart, along some axis. */
  maxGap: MAX_GAP,
  /** The values are angles with this period, and are averaged as unit vectors. By default 360 for a CF direction. 0 for none. */
  period: aNumber(
    "period",
    "the values are angles with this period, such as 360; 0 for plain numbers",
    "a positive number, such as 360, or 0 for none",
    (period) => period >= 0 && Number.isFinite(period),
  ),
  /** One rule, or one for each of `axes`. By default "ignore", and "wrap" for an axis that completes a cycle. */
  boundary: BOUNDARY,
  /** Leaves out samples more than this many robust standard deviations from a running median, and marks them in `clipped`. */
  clip: aNumber(
    "deviations",
    "leave out outliers this many robust standard deviations away",
    "a positive number of standard deviations, such as 3",
    (limit) => limit > 0,
  ),
  /** Along one axis: fits a polynomial of this order to each window, in place of a mean. */
  order: anOrder("fit a polynomial of this order to each window"),
  /** Gives this derivative of the polynomial, per unit of the axis (per day for dates). */
  derivative: anOrder("give this derivative of the polynomial"),
  ...SHARED_OPTIONS,
};

const NAMED_STATISTICS = ["mean", "median", "min", "max", "sum", "std"] as const;

/** A number from 0 to 1 is that quantile. */
export type Statistic = (typeof NAMED_STATISTICS)[number] | number;

/** What is taken of each window. */
export const STATISTIC_OPTIONS = {
  /** "mean" (default) or "std" with any kernel. With `box` or `kernel`: "median", "min", "max", "sum", or a quantile from 0 to 1. */
  statistic: declared<Statistic>({
    help: "what to take of each window, or a number from 0 to 1 for that quantile; by default the mean",
    takes: ["text", "number"],
    choices: NAMED_STATISTICS,
    placeholder: "statistic",
    check: (name, value) =>
      typeof value === "number"
        ? numberWhere(
            name,
            value,
            "from 0 to 1 as a quantile, such as 0.9 for the 90th percentile",
            (share) => share >= 0 && share <= 1,
          )
        : choice(name, value, NAMED_STATISTICS),
  }),
  /** "center" (default), or "trailing": a `box` along one axis takes the samples in (x − width, x]. */
  align: oneOf(["center", "trailing"], "whether a box is centred on each sample (the default), or ends at it"),
};

export const SMOOTH_OPTIONS = { ...KERNEL_OPTIONS, ...STATISTIC_OPTIONS, ...MEAN_OPTIONS };

/** The resolution that data has now. Exactly one is given. An array has an entry for each sample along the axis. */
export const RESOLUTION_OPTIONS = {
  /** The beam, where the data has none or a wrong one; or a list, with one for each plane. */
  beam: aBeam<string | SkyEllipse | readonly (string | SkyEllipse)[]>("the present beam, where the data has none"),
  /** λ/Δλ, where Δλ is a line's FWHM. */
  resolvingPower: declared<number | ArrayInput>({
    help: "the present resolving power",
    takes: ["number", "array"],
    placeholder: "R",
  }),
  /** A line's FWHM. Numbers count samples, unless their array has a unit. */
  fwhm: declared<Width | ArrayInput>({
    help: "a line's present FWHM, which makes the FWHM or resolving power that is asked for a target",
    takes: ["number", "text", "array"],
    placeholder: "width",
  }),
  /** A line's standard deviation. Numbers count samples. */
  sigma: declared<Width | ArrayInput>({
    help: "a line's present standard deviation",
    takes: ["number", "text", "array"],
    placeholder: "width",
  }),
  /** The point-spread function. One that states no pixel scale has the data's. */
  psf: anArray("the present point-spread function"),
};

/** Exactly one of the first four is given. */
export const TARGET_OPTIONS = {
  /** A FWHM with its unit, an ellipse, or "common": the smallest beam that holds every plane's. */
  beam: aBeam<string | SkyEllipse>("the beam to reach: a FWHM (60arcsec), or common for the smallest that holds all"),
  /** The FWHM that lines are to have, along one axis. An array has one for each sample, in its own unit. */
  fwhm: declared<Width | ArrayInput>({
    help: "the FWHM that lines are to have",
    takes: ["number", "text", "array"],
    placeholder: "width",
  }),
  /** The λ/Δλ that lines are to have. */
  resolvingPower: declared<number | ArrayInput>({
    help: "the resolving power to reach",
    takes: ["number", "array"],
    placeholder: "R",
  }),
  /** The point-spread function to reach. */
  psf: anArray("the point-spread function to reach"),
  /** The present resolution. Only a beam can come from the data itself. */
  from: declared<Resolution>({ help: "the present resolution", takes: ["object"], isForPrograms: true }),
};

export const SMOOTH_TO_OPTIONS = { ...TARGET_OPTIONS, ...MEAN_OPTIONS };

export interface MeanOptions extends OptionsOf<typeof MEAN_OPTIONS, SharedOptions> {}
export interface SmoothOptions
  extends OptionsOf<typeof KERNEL_OPTIONS>,
    OptionsOf<typeof STATISTIC_OPTIONS>,
    MeanOptions {}
export interface Resolution extends OptionsOf<typeof RESOLUTION_OPTIONS> {}
export interface SmoothTarget extends OptionsOf<typeof TARGET_OPTIONS> {}
export interface SmoothToOptions extends SmoothTarget, MeanOptions {}
