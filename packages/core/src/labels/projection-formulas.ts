// From the plane of projection to the native sphere, by the formulas of Calabretta and Greisen 2002 (FITS WCS Paper II).
import type { Sky } from "./types.js";

export const RADIAN = Math.PI / 180;

/** A unit vector: (cos θ cos φ, cos θ sin φ, sin θ) at longitude φ and latitude θ. NaN for a point that is off the sphere. */
export type Direction = [number, number, number];

export interface Projection {
  /** Whether the reference point is the native pole. Otherwise it is at native longitude and latitude 0. */
  isZenithal: boolean;
  /** x and y are in radians. */
  toNative(x: number, y: number): Direction;
}

function direction(phi: number, theta: number): Direction {
  const isOnSphere = Math.abs(phi) <= Math.PI + 1e-9 && Math.abs(theta) <= Math.PI / 2 + 1e-9;
  if (!isOnSphere) return [Number.NaN, Number.NaN, Number.NaN];
  return [Math.cos(theta) * Math.cos(phi), Math.cos(theta) * Math.sin(phi), Math.sin(theta)];
}

/** `fromPole` gives the angle from the pole at each radius in the plane. */
function zenithal(fromPole: (radius: number) => number): Projection {
  return {
    isZenithal: true,
    toNative: (x, y) => direction(Math.atan2(x, -y), Math.PI / 2 - fromPole(Math.hypot(x, y))),
  };
}

function orthographic(xi: number, eta: number): Projection {
  const toNative = (x: number, y: number): Direction => {
    // z = 1 - sin θ is the lesser root of a z² - 2 b z + c.
    const [a, b, c] = [1 + xi * xi + eta * eta, 1 + x * xi + y * eta, x * x + y * y];
    const z = c / (b + Math.sqrt(b * b - a * c));
    return [eta * z - y, x - xi * z, 1 - z];
  };
  return { isZenithal: true, toNative };
}

/** The view from `mu` radii behind the sphere's centre, onto a plane that is tilted by `gamma`. */
function perspective(mu: number, gamma: number): Projection {
  const toNative = (x: number, y: number) => {
    const rho = Math.hypot(x, y * Math.cos(gamma)) / (mu + 1 + y * Math.sin(gamma));
    const [psi, omega] = [Math.atan2(1, rho), Math.asin((rho * mu) / Math.hypot(rho, 1))];
    const roots = [psi - omega, psi + omega + Math.PI].map((root) =>
      root > Math.PI / 2 + 1e-12 ? root - 2 * Math.PI : root,
    );
    return direction(Math.atan2(x, -y * Math.cos(gamma)), Math.max(...roots));
  };
  return { isZenithal: true, toNative };
}

function aitoff(x: number, y: number): Direction {
  const z = Math.sqrt(1 - (x / 4) ** 2 - (y / 2) ** 2);
  return direction(2 * Math.atan2((z * x) / 2, 2 * z * z - 1), Math.asin(y * z));
}

/** Undefined for a projection that has no formula here. */
export function projectionOf({ projection, parameters = [], reference }: Sky): Projection | undefined {
  const [, first = 0, second = 0] = parameters;
  switch (projection) {
    case "TAN":
      return zenithal(Math.atan);
    case "ARC":
      return zenithal((radius) => radius);
    case "ZEA":
      return zenithal((radius) => 2 * Math.asin(radius / 2));
    case "STG":
      return zenithal((radius) => 2 * Math.atan(radius / 2));
    case "SIN":
      return orthographic(first, second);
    case "NCP":
      return orthographic(0, 1 / Math.tan(reference[1] * RADIAN));
    case "AZP":
      return perspective(first, second * RADIAN);
    case "CAR":
      // Maps of the whole sky often run on past 180° from their reference point.
      return { isZenithal: false, toNative: (x, y) => direction(Math.atan2(Math.sin(x), Math.cos(x)), y) };
    case "SFL":
      return { isZenithal: false, toNative: (x, y) => direction(x / Math.cos(y), y) };
    case "AIT":
      return { isZenithal: false, toNative: aitoff };
    default:
      return undefined;
  }
}
