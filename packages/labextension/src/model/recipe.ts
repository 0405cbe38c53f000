// What the user has chosen, as plain data.
import type { Boundary } from "@nanvolve/core";
import { MEAN_OPTIONS } from "@nanvolve/core/internal";

/** A number field and its slider. The field takes any number, and check.ts judges it. */
export interface Range {
  min: number;
  max: number;
  /** Left out, the slider is logarithmic. */
  step?: number;
}

const WIDTH: Range = { min: 0.5, max: 50 };

/** Every numeric setting of the library's kernels. Lengths are in samples and the angle is in degrees. */
export const PARAMETERS = {
  "gaussian.ratio": { min: 0.1, max: 1, step: 0.01, initial: 1 },
  "gaussian.angle": { min: -90, max: 90, step: 1, initial: 0 },
  "tophat.radius": { ...WIDTH, initial: 3 },
  "ring.radius": { ...WIDTH, initial: 4 },
  "ring.width": { ...WIDTH, initial: 2 },
  "trapezoid.width": { min: 0, max: 100, step: 1, initial: 4 },
  "trapezoid.slope": { min: 0.02, max: 2, initial: 0.5 },
  "ricker.sigma": { ...WIDTH, initial: 2 },
  "airy.radius": { ...WIDTH, initial: 4 },
  "moffat.gamma": { ...WIDTH, initial: 3 },
  "moffat.alpha": { min: 1, max: 10, step: 0.1, initial: 2.5 },
} satisfies Record<string, Range & { initial: number }>;

export type Parameter = keyof typeof PARAMETERS;

/** The parameters that are no lengths, and so have no unit. */
export const PURE_NUMBERS: readonly Parameter[] = [
  "gaussian.ratio",
  "gaussian.angle",
  "trapezoid.slope",
  "moffat.alpha",
];

/** These are given in the data's own units. The others lie on the grid of samples. */
export const MAIN_KERNELS = ["gaussian", "box", "beam", "resolvingPower"] as const;
export const SHAPED_KERNELS = ["tophat", "ring", "trapezoid", "ricker", "airy", "moffat"] as const;
export const ROUND_KERNELS: readonly string[] = ["tophat", "ring", "airy", "moffat"];
export const KERNELS = [...MAIN_KERNELS, ...SHAPED_KERNELS, "varying", "matrix", "file"] as const;
export const STATISTICS = ["mean", "median", "quantile", "min", "max", "sum", "std"] as const;
export const SAMPLINGS = ["default", "center", "linear", "oversample", "integrate", "discrete"] as const;
export const PROFILES = ["gaussian", "box", "lorentzian"] as const;
export const WIDTH_LAWS = ["linear", "resolvingPower"] as const;
export const MEASURES = ["fwhm", "sigma"] as const;
export const GAP_RULES = ["keep", "fill", "barrier"] as const;
export const BOUNDARIES = ["auto", ...(MEAN_OPTIONS.boundary.choices as Boundary[])] as const;

export type LibraryKernel = "gaussian" | "box" | (typeof SHAPED_KERNELS)[number];
export type KernelChoice = (typeof KERNELS)[number];

export const isAmong = <Name extends string>(names: readonly Name[], name: string): name is Name =>
  names.includes(name as Name);

/** A length along the smoothed axes. The unit "" is samples. */
export interface Width {
  value: number;
  unit: string;
}

/** One smoothing. It remembers the settings of kernels that are not in use, so that switching loses nothing. */
export interface Recipe extends Record<Parameter, number> {
  kernel: KernelChoice;
  /** The key of one of the data's directions. Any other stands for the first. */
  along: string;
  /** Of the Gaussian or the box. Null until set, and then `initialWidth` samples in the data's own unit. */
  width: Width | null;
  initialWidth: number;
  measure: (typeof MEASURES)[number];
  /** The target's major axis. Null until set, and then twice the data's. */
  beam: Width | null;
  /** In the unit of `beam`; null for a round target. */
  beamMinor: number | null;
  beamAngle: number;
  isCommonBeam: boolean;
  /** The spectrum's own resolving power, if `resolvingPower` is a target. */
  ownResolvingPower: number | null;
  statistic: (typeof STATISTICS)[number];
  quantile: number;
  isTrailing: boolean;
  gaps: (typeof GAP_RULES)[number];
  /** The longest gap that is filled; null for any. */
  maxGap: Width | null;
  /** "auto" leaves it to the library, which wraps a cycle and ignores all else. */
  boundary: (typeof BOUNDARIES)[number];
  minCoverage: number;
  clip: number | null;
  /** Whether the data's errors weight the mean. */
  isWeighted: boolean;
  /** The unit that the lengths of the library's kernels are shown in; null for the data's own. */
  shownUnit: string | null;
  sampling: (typeof SAMPLINGS)[number];
  /** Taps along each axis; null for the kernel's default. */
  size: number | null;
  /** Null until the user has typed one. */
  matrix: string | null;
  profile: (typeof PROFILES)[number];
  widthLaw: (typeof WIDTH_LAWS)[number];
  /** In x's units, or in days where x is a date. These three are null until set, and then follow the data's spacing. */
  firstWidth: number | null;
  lastWidth: number | null;
  resolvingPower: number | null;
}

const initialParameters = Object.entries(PARAMETERS).map(([name, { initial }]) => [name, initial]);

export const DEFAULT_RECIPE: Recipe = {
  ...(Object.fromEntries(initialParameters) as Record<Parameter, number>),
  kernel: "gaussian",
  along: "",
  width: null,
  initialWidth: 5,
  measure: "fwhm",
  beam: null,
  beamMinor: null,
  beamAngle: 0,
  isCommonBeam: false,
  ownResolvingPower: null,
  statistic: "mean",
  quantile: 0.9,
  isTrailing: false,
  gaps: "keep",
  maxGap: null,
  boundary: "auto",
  minCoverage: 0,
  clip: null,
  isWeighted: false,
  shownUnit: null,
  sampling: "default",
  size: null,
  matrix: null,
  profile: "gaussian",
  widthLaw: "linear",
  firstWidth: null,
  lastWidth: null,
  resolvingPower: null,
};
