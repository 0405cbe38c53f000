// The formulas of the built-in models, with their default values.
import { FWHM_PER_SIGMA } from "../kernels/gaussian.js";
import {
  type Curve,
  clamp,
  type Definition,
  type Interval,
  type Parameter,
  parameter,
  type VoigtShape,
} from "./definition.js";
import { faddeevaReal } from "./faddeeva.js";
import type { ParameterValues, Roles } from "./types.js";

/** A model of one part. Unless told otherwise, its one landmark is its centre. */
export function profile(
  parameters: Record<string, Parameter>,
  roles: Roles,
  curve: (values: ParameterValues) => Curve,
  landmarks?: Definition["landmarks"],
): Definition {
  const { center, width } = roles;
  landmarks ??= (values) => (center && width ? [{ at: values[center], scale: Math.abs(values[width]) }] : []);
  return { parameters: new Map(Object.entries(parameters)), roles, parts: 1, curve, landmarks };
}

/** A width that a peak search starts at `share` of the FWHM it sees. */
const width = (share: number, domain: Parameter["domain"] = "positive") => parameter(1, domain, (fwhm) => share * fwhm);
const placed = { amplitude: parameter(1), x0: parameter(0) };
const rolesWith = (name: string): Roles => ({ center: "x0", width: name, amplitude: "amplitude" });
const corners = (x0: number, ...distances: number[]) =>
  distances.flatMap((distance) => [x0 - distance, x0 + distance]).map((at) => ({ at, scale: 0 }));

/** Past this many sigmas a Gaussian is taken as 0. Its exponential is about to underflow there, which is slow. */
const BELL_REACH = Math.sqrt(1400);
const around = (center: number, reach: number): Interval => [center - Math.abs(reach), center + Math.abs(reach)];

const unitBell = (t: number) => (Math.abs(t) > BELL_REACH ? 0 : Math.exp(-0.5 * t * t));

function bell(amplitude: number, center: number, sigma: number): Curve {
  return (x) => {
    const height = unitBell((x - center) / sigma);
    return height === 0 ? 0 : amplitude * height;
  };
}

function cauchy(amplitude: number, center: number, fwhm: number): Curve {
  return (x) => {
    const t = (2 * (x - center)) / fwhm;
    return amplitude / (1 + t * t);
  };
}

/** A Voigt profile of this height. Either width may be 0. */
function voigtCurve(amplitude: number, x0: number, fwhmG: number, fwhmL: number): Curve {
  const { unit, damping } = voigtScales(fwhmG, fwhmL);
  if (damping === 0) return bell(amplitude, x0, fwhmG / FWHM_PER_SIGMA);
  if (damping > MAX_DAMPING) return cauchy(amplitude, x0, fwhmL);
  const height = amplitude / faddeevaReal(0, damping);
  return (x) => height * faddeevaReal((x - x0) / unit, damping);
}

/** The Gaussian's share of a Voigt's shape is 1 / damping², which past this is below rounding. */
const MAX_DAMPING = 1e8;

function voigtScales(fwhmG: number, fwhmL: number): { unit: number; damping: number } {
  const unit = (Math.abs(fwhmG) / FWHM_PER_SIGMA) * Math.SQRT2;
  return { unit, damping: Math.abs(fwhmL) / 2 / unit };
}

/** The area of a Voigt profile of height 1. */
function voigtArea(fwhmG: number, fwhmL: number): number {
  const { unit, damping } = voigtScales(fwhmG, fwhmL);
  if (damping > MAX_DAMPING) return (Math.PI / 2) * Math.abs(fwhmL);
  return (unit * Math.sqrt(Math.PI)) / (damping === 0 ? 1 : faddeevaReal(0, damping));
}

function shapeOf(amplitude: number, x0: number, fwhmG: number, fwhmL: number): VoigtShape {
  return { area: amplitude * voigtArea(fwhmG, fwhmL), x0, fwhmG: Math.abs(fwhmG), fwhmL: Math.abs(fwhmL) };
}

export function curveOfVoigt({ area, x0, fwhmG, fwhmL }: VoigtShape): Curve {
  return voigtCurve(area / voigtArea(fwhmG, fwhmL), x0, fwhmG, fwhmL);
}

export const gaussian: Definition = {
  ...profile(
    { amplitude: parameter(1), mean: parameter(0), stddev: width(1 / FWHM_PER_SIGMA) },
    { center: "mean", width: "stddev", amplitude: "amplitude" },
    ({ amplitude, mean, stddev }) => bell(amplitude, mean, stddev),
  ),
  support: ({ mean, stddev }, floor) => around(mean, Math.min(Math.sqrt(-2 * Math.log(floor)), BELL_REACH) * stddev),
  isProportional: true,
  decay: () => [1, 0],
  asVoigt: ({ amplitude, mean, stddev }) => shapeOf(amplitude, mean, FWHM_PER_SIGMA * stddev, 0),
};

export const lorentzian: Definition = {
  ...profile({ ...placed, fwhm: width(1) }, rolesWith("fwhm"), ({ amplitude, x0, fwhm }) =>
    cauchy(amplitude, x0, fwhm),
  ),
  isProportional: true,
  decay: () => [8, 4],
  asVoigt: ({ amplitude, x0, fwhm }) => shapeOf(amplitude, x0, 0, fwhm),
};

export const voigt: Definition = {
  ...profile(
    { ...placed, fwhmG: width(0.7), fwhmL: width(0.5, "nonNegative") },
    rolesWith("fwhmG"),
    ({ amplitude, x0, fwhmG, fwhmL }) => voigtCurve(amplitude, x0, fwhmG, fwhmL),
    ({ x0, fwhmG, fwhmL }) => [{ at: x0, scale: (Math.abs(fwhmG) + Math.abs(fwhmL)) / 2 }],
  ),
  isProportional: true,
  asVoigt: ({ amplitude, x0, fwhmG, fwhmL }) => shapeOf(amplitude, x0, fwhmG, fwhmL),
};

export const moffat: Definition = {
  ...profile(
    { ...placed, gamma: width(0.5), alpha: parameter(1, "positive") },
    rolesWith("gamma"),
    ({ amplitude, x0, gamma, alpha }) =>
      (x) =>
        amplitude * Math.exp(-alpha * Math.log1p(((x - x0) / gamma) ** 2)),
    ({ x0, gamma, alpha }) => [{ at: x0, scale: Math.abs(gamma) / Math.sqrt(Math.max(alpha, 1)) }],
  ),
  isProportional: true,
  decay: ({ alpha }) => [2 * alpha, 1],
};

export const box: Definition = {
  ...profile(
    { ...placed, width: width(1) },
    rolesWith("width"),
    ({ amplitude, x0, width }) =>
      (x) =>
        x >= x0 - width / 2 && x <= x0 + width / 2 ? amplitude : 0,
    ({ x0, width }) => corners(x0, width / 2),
  ),
  support: ({ x0, width }) => around(x0, width / 2),
};

export const trapezoid = profile(
  {
    ...placed,
    width: width(0.5, "nonNegative"),
    slope: parameter(1, "positive", (fwhm, height) => (2 * Math.abs(height)) / fwhm),
  },
  rolesWith("width"),
  ({ amplitude, x0, width, slope }) => {
    const height = Math.abs(amplitude);
    return (x) => Math.sign(amplitude) * clamp(height - slope * (Math.abs(x - x0) - width / 2), 0, height);
  },
  ({ amplitude, x0, width, slope }) => corners(x0, width / 2, width / 2 + Math.abs(amplitude) / slope),
);

export const ricker = profile({ ...placed, sigma: width(0.8) }, rolesWith("sigma"), ({ amplitude, x0, sigma }) => {
  const envelope = bell(amplitude, x0, sigma);
  return (x) => {
    const value = envelope(x);
    return value === 0 ? 0 : value * (1 - ((x - x0) / sigma) ** 2);
  };
});

/** amplitude · (x − origin)^power */
function monomial(power: number, origin: number): Definition {
  const at = (amplitude: number, x: number) => {
    let value = amplitude;
    for (let k = 0; k < power; k++) value *= x - origin;
    return value;
  };
  return {
    ...profile(
      { amplitude: parameter(1) },
      { amplitude: "amplitude" },
      ({ amplitude }) =>
        (x) =>
          at(amplitude, x),
    ),
    fill({ amplitude }, xs, out) {
      if (power === 0) out.fill(amplitude);
      else for (let i = 0; i < out.length; i++) out[i] = at(amplitude, xs[i]);
    },
    isProportional: true,
  };
}

export const constant = monomial(0, 0);

/** c0 + c1 (x - origin) + c2 (x - origin)² + …, with every coefficient 0. */
export function polynomial(degree: number, origin: number): Definition {
  const names = Array.from({ length: degree + 1 }, (_, power) => `c${power}`);
  return {
    ...profile(Object.fromEntries(names.map((name) => [name, parameter(0)])), {}, (values) => {
      const coefficients = names.map((name) => values[name]);
      return (x) => {
        let sum = coefficients[degree];
        for (let power = degree - 1; power >= 0; power--) sum = sum * (x - origin) + coefficients[power];
        return sum;
      };
    }),
    terms: names.map((name, power) => ({ definition: monomial(power, origin), names: [["amplitude", name]] })),
  };
}
