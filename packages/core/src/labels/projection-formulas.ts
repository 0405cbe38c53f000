// From the plane of projection to the native sphere, by the formulas of Calabretta and Greisen 2002 (FITS WCS Paper II).
import type { Sky } from "./types.js";

export const RADIAN = Math.PI / 180;

/** A unit vector: (cos θ cos φ, cos θ sin φ, sin θ) at longitude φ and latitude θ. NaN for a point that is off the sphere. */
export type Direction = [number, number, number];

/** From x and y in the plane, in radians. */
export type Projection = (x: number, y: number) => Direction;

/** The projections whose reference point is the native pole. For the others here it is at native longitude and latitude 0. */
export const ZENITHAL = /^(TAN|ARC|ZEA|STG|SIN|NCP|AZP|ZPN)$/;

export function direction(phi: number, theta: number): Direction {
  const isOnSphere = Math.abs(phi) <= Math.PI + 1e-9 && Math.abs(theta) <= Math.PI / 2 + 1e-9;
  if (!isOnSphere) return [Number.NaN, Number.NaN, Number.NaN];
  return [Math.cos(theta) * Math.cos(phi), Math.cos(theta) * Math.sin(phi), Math.sin(theta)];
}

/** `fromPole` gives the angle from the pole at each radius in the plane. */
function zenithal(fromPole: (radius: number) => number): Projection {
  return (x, y) => direction(Math.atan2(x, -y), Math.PI / 2 - fromPole(Math.hypot(x, y)));
}

function orthographic(xi: number, eta: number): Projection {
  return (x, y) => {
    // z = 1 - sin θ is the lesser root of a z² - 2 b z + c.
    const [a, b, c] = [1 + xi * xi + eta * eta, 1 + x * xi + y * eta, x * x + y * y];
    const z = c / (b + Math.sqrt(b * b - a * c));
    return [eta * z - y, x - xi * z, 1 - z];
  };
}

/** The view from `mu` radii behind the sphere's centre, onto a plane that is tilted by `gamma`. */
function perspective(mu: number, gamma: number): Projection {
  return (x, y) => {
    const rho = Math.hypot(x, y * Math.cos(gamma)) / (mu + 1 + y * Math.sin(gamma));
    const [psi, omega] = [Math.atan2(1, rho), Math.asin((rho * mu) / Math.hypot(rho, 1))];
    const roots = [psi - omega, psi + omega + Math.PI].map((root) =>
      root > Math.PI / 2 + 1e-12 ? root - 2 * Math.PI : root,
    );
    return direction(Math.atan2(x, -y * Math.cos(gamma)), Math.max(...roots));
  };
}

function aitoff(x: number, y: number): Direction {
  const z = Math.sqrt(1 - (x / 4) ** 2 - (y / 2) ** 2);
  return direction(2 * Math.atan2((z * x) / 2, 2 * z * z - 1), Math.asin(y * z));
}

function mollweide(x: number, y: number): Direction {
  const half = Math.sqrt(2 - y * y);
  return direction((Math.PI * x) / (2 * half), Math.asin((2 * Math.asin(y / Math.SQRT2) + y * half) / Math.PI));
}

/** Maps of the whole sky often run on past 180° from their reference point. */
function cylindrical(latitudeAt: (y: number) => number, stretch = 1): Projection {
  return (x, y) => direction(Math.atan2(Math.sin(x / stretch), Math.cos(x / stretch)), latitudeAt(y));
}

/** The radius is a polynomial in the angle from the pole, out to where that stops growing. Newton's method finds the angle. */
function zenithalPolynomial(terms: readonly number[]): Projection {
  return zenithal((radius) => {
    for (let round = 0, angle = 0; round < 50; round++) {
      let [value, slope] = [0, 0];
      for (let m = terms.length - 1; m >= 0; m--) [value, slope] = [value * angle + terms[m], slope * angle + value];
      const change = (radius - value) / slope;
      if (!(slope > 0)) break;
      angle += Math.min(change, 0.3);
      if (Math.abs(change) < 1e-14) return angle;
    }
    return Number.NaN;
  });
}

/** HEALPix, with `h` facets round the equator and `k` from pole to pole (Calabretta and Roukema 2007). */
function healpix(h: number, k: number): Projection {
  const facet = (2 * Math.PI) / h;
  return (x, y) => {
    // It is 1 where the polar triangles start, and 0 at their tips.
    const width = (k + 1) / 2 - (2 * Math.abs(y)) / facet;
    if (width >= 1) return direction(x, Math.asin((4 * y) / (k * facet)));
    const shift = k % 2 === 1 || y > 0 ? 0.5 : 0;
    const centre = (Math.round((x + Math.PI) / facet - shift) + shift) * facet - Math.PI;
    const offset = (x - centre) / width;
    const isInside = width > 0 && Math.abs(offset) <= facet / 2 + 1e-12;
    return direction(isInside ? centre + offset : Number.NaN, Math.sign(y) * Math.asin(1 - (width * width) / k));
  };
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
    case "ZPN":
      return zenithalPolynomial(parameters);
    case "CAR":
      return cylindrical((y) => y);
    case "CEA":
      return cylindrical((y) => Math.asin((first || 1) * y));
    case "MER":
      return cylindrical((y) => Math.atan(Math.sinh(y)));
    case "CYP":
      return cylindrical(
        (y) => Math.atan2(y, first + second) + Math.asin((y * first) / Math.hypot(y, first + second)),
        second,
      );
    case "SFL":
    case "GLS":
      return (x, y) => direction(x / Math.cos(y), y);
    case "PAR":
      return (x, y) => direction(x / (1 - ((2 * y) / Math.PI) ** 2), 3 * Math.asin(y / Math.PI));
    case "AIT":
      return aitoff;
    case "MOL":
      return mollweide;
    case "HPX":
      return healpix(first || 4, second || 3);
    default:
      return undefined;
  }
}
