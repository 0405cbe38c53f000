// What the user has chosen, as plain data.
import type { Boundary, NanTreatment } from "@nanvolve/core";
import type { ColumnKey } from "./source.js";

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
  "gaussian.sigma": { ...WIDTH, initial: 2 },
  "gaussian.ratio": { min: 0.1, max: 1, step: 0.01, initial: 1 },
  "gaussian.angle": { min: -90, max: 90, step: 1, initial: 0 },
  "box.width": { min: 1, max: 101, step: 1, initial: 5 },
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

/** These run on `smooth` and `smoothTo`, in the data's own units. The others run on `convolve` and `varconvolve`. */
export const SMOOTHINGS = ["smooth", "mean", "beam", "resolvingPower"] as const;
export const LIBRARY_KERNELS = ["gaussian", "box", "tophat", "ring", "trapezoid", "ricker", "airy", "moffat"] as const;
export const ROUND_KERNELS: readonly string[] = ["tophat", "ring", "airy", "moffat"];
export const KERNELS = [...SMOOTHINGS, ...LIBRARY_KERNELS, "varying", "matrix", "file"] as const;
export const SAMPLINGS = ["default", "center", "linear", "oversample", "integrate", "discrete"] as const;
export const PROFILES = ["gaussian", "box", "lorentzian"] as const;
export const WIDTH_LAWS = ["linear", "resolvingPower"] as const;
export const MEASURES = ["fwhm", "sigma"] as const;
export const GAP_RULES = ["keep", "fill", "barrier"] as const;
export const ERROR_KINDS = ["sigma", "variance", "inverseVariance"] as const;
export const BOUNDARIES: readonly Boundary[] = ["ignore", "fill", "extend", "wrap", "reflect", "mirror", "none"];
export const NAN_TREATMENTS: readonly NanTreatment[] = ["interpolate", "renormalize", "fill", "propagate"];

export type LibraryKernel = (typeof LIBRARY_KERNELS)[number];
export type KernelChoice = (typeof KERNELS)[number];

export const isSmoothing = (kernel: KernelChoice) => SMOOTHINGS.some((name) => name === kernel);

/** A length along the smoothed axes. The unit "" is samples. */
export interface Width {
  value: number;
  unit: string;
}

/** How to convolve. It remembers the settings of kernels that are not in use, so that switching loses nothing. */
export interface Recipe extends Record<Parameter, number> {
  kernel: KernelChoice;
  /** The key of one of the data's directions. */
  along: string;
  /** Of the Gaussian or the running mean. Null until set, and then `initialWidth` samples in the data's own unit. */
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
  gaps: (typeof GAP_RULES)[number];
  /** The boundary of the smoothings, where "auto" wraps a globe's longitudes and ignores all else. */
  edges: Boundary | "auto";
  clip: number | null;
  errorColumn: ColumnKey | null;
  errorKind: (typeof ERROR_KINDS)[number];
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
  boundary: Boundary;
  fillValue: number;
  nanTreatment: NanTreatment;
  normalizeKernel: boolean;
  preserveNan: boolean;
  minCoverage: number;
}

const initialParameters = Object.entries(PARAMETERS).map(([name, { initial }]) => [name, initial]);

export const DEFAULT_RECIPE: Recipe = {
  ...(Object.fromEntries(initialParameters) as Record<Parameter, number>),
  kernel: "smooth",
  along: "image",
  width: null,
  initialWidth: 5,
  measure: "fwhm",
  beam: null,
  beamMinor: null,
  beamAngle: 0,
  isCommonBeam: false,
  ownResolvingPower: null,
  gaps: "keep",
  edges: "auto",
  clip: null,
  errorColumn: null,
  errorKind: "sigma",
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
  boundary: "ignore",
  fillValue: 0,
  nanTreatment: "interpolate",
  normalizeKernel: true,
  preserveNan: false,
  minCoverage: 0,
};
