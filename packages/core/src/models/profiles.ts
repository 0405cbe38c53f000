// The formulas of the built-in models, with their default values.
import { FWHM_PER_SIGMA } from "../kernels/gaussian.js";
import { type Curve, clamp, type Definition, type Parameter, parameter } from "./definition.js";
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

function bell(amplitude: number, center: number, sigma: number): Curve {
  return (x) => {
    const t = (x - center) / sigma;
    // Most of a spectrum lies where the exponential underflows, which is slow.
    return t * t > 1400 ? 0 : amplitude * Math.exp(-0.5 * t * t);
  };
}

function cauchy(amplitude: number, center: number, fwhm: number): Curve {
  return (x) => {
    const t = (2 * (x - center)) / fwhm;
    return amplitude / (1 + t * t);
  };
}

export const gaussian = profile(
  { amplitude: parameter(1), mean: parameter(0), stddev: width(1 / FWHM_PER_SIGMA) },
  { center: "mean", width: "stddev", amplitude: "amplitude" },
  ({ amplitude, mean, stddev }) => bell(amplitude, mean, stddev),
);

export const lorentzian = profile({ ...placed, fwhm: width(1) }, rolesWith("fwhm"), ({ amplitude, x0, fwhm }) =>
  cauchy(amplitude, x0, fwhm),
);

export const voigt = profile(
  { ...placed, fwhmG: width(0.7), fwhmL: width(0.5, "nonNegative") },
  rolesWith("fwhmG"),
  ({ amplitude, x0, fwhmG, fwhmL }) => {
    const unit = (Math.abs(fwhmG) / FWHM_PER_SIGMA) * Math.SQRT2;
    const damping = Math.abs(fwhmL) / 2 / unit;
    if (damping === 0) return bell(amplitude, x0, fwhmG / FWHM_PER_SIGMA);
    // The Gaussian's share of the shape is 1 / damping², which here is below rounding.
    if (damping > 1e8) return cauchy(amplitude, x0, fwhmL);
    const height = amplitude / faddeevaReal(0, damping);
    return (x) => height * faddeevaReal((x - x0) / unit, damping);
  },
  ({ x0, fwhmG, fwhmL }) => [{ at: x0, scale: (Math.abs(fwhmG) + Math.abs(fwhmL)) / 2 }],
);

export const moffat = profile(
  { ...placed, gamma: width(0.5), alpha: parameter(1, "positive") },
  rolesWith("gamma"),
  ({ amplitude, x0, gamma, alpha }) =>
    (x) =>
      amplitude * Math.exp(-alpha * Math.log1p(((x - x0) / gamma) ** 2)),
  ({ x0, gamma, alpha }) => [{ at: x0, scale: Math.abs(gamma) / Math.sqrt(Math.max(alpha, 1)) }],
);

export const box = profile(
  { ...placed, width: width(1) },
  rolesWith("width"),
  ({ amplitude, x0, width }) =>
    (x) =>
      x >= x0 - width / 2 && x <= x0 + width / 2 ? amplitude : 0,
  ({ x0, width }) => corners(x0, width / 2),
);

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

export const constant = profile({ amplitude: parameter(1) }, { amplitude: "amplitude" }, (values) => {
  const level = values.amplitude;
  return () => level;
});

/** c0 + c1 (x - origin) + c2 (x - origin)² + …, with every coefficient 0. */
export function polynomial(degree: number, origin: number): Definition {
  const names = Array.from({ length: degree + 1 }, (_, power) => `c${power}`);
  return profile(Object.fromEntries(names.map((name) => [name, parameter(0)])), {}, (values) => {
    const coefficients = names.map((name) => values[name]);
    return (x) => {
      let sum = coefficients[degree];
      for (let power = degree - 1; power >= 0; power--) sum = sum * (x - origin) + coefficients[power];
      return sum;
    };
  });
}
