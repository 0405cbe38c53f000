// A telescope's distortion, as polynomials in the plane of projection. There no cut of the image changes them.
import { type Header, numberOf, textOf } from "./keywords.js";
import type { Sky } from "./types.js";

type Distortion = NonNullable<Sky["distortion"]>;

/** TPV has terms up to this number, which is the seventh power of the radius. */
const LAST_TERM = 39;

/** Each degree's terms run from xⁿ to yⁿ, and an odd degree ends with rⁿ. For the latitude, x and y change places. */
const firstTermOf = (degree: number) => (degree * (degree + 1)) / 2 + Math.floor(degree / 2);

/** The corrected place of the point (x, y), in degrees. */
export function undistorted([along, across]: Distortion, x: number, y: number): [number, number] {
  return [polynomial(along, x, y), polynomial(across, y, x)];
}

function polynomial(terms: number[], x: number, y: number): number {
  let sum = 0;
  for (let degree = 0, term = 0; term < terms.length; degree++) {
    for (let power = 0; power <= degree; power++, term++)
      if (terms[term]) sum += terms[term] * x ** (degree - power) * y ** power;
    if (degree % 2 === 1 && terms[term++]) sum += terms[term - 1] * Math.hypot(x, y) ** degree;
  }
  return sum;
}

/** Whether the PV keywords are TPV's. Before that had a name, SCAMP wrote them under TAN, which has no parameters of its own. */
export function hasTpv(header: Header, [longitude, latitude]: readonly number[]): boolean {
  const type = textOf(header, `CTYPE${longitude}`);
  return (
    type.endsWith("-TPV") || (type.endsWith("-TAN") && `PV${latitude}_1` in header && header[`PV${latitude}_1`] !== 0)
  );
}

/** `pair` has the FITS numbers of the longitude and the latitude, and `matrix` is the `Sky`'s. */
export function distortionOf(header: Header, pair: readonly number[], matrix: Sky["matrix"]): Distortion | undefined {
  const tpvOf = (n: number) =>
    Array.from({ length: LAST_TERM + 1 }, (_, m) => numberOf(header, `PV${n}_${m}`) ?? Number(m === 1));
  const hasSip = Math.max(...pair) === 2 && "A_ORDER" in header;
  const both = hasTpv(header, pair) ? pair.map(tpvOf) : hasSip ? sipInPlane(header, matrix) : [];
  for (const terms of both) while (terms.at(-1) === 0) terms.pop();
  return both.some((terms) => String(terms) !== "0,1") ? (both as Distortion) : undefined;
}

/** SIP adds polynomials A and B to the offsets (u, v) in pixels, each of which is a linear function of the plane's x and y. */
function sipInPlane(header: Header, matrix: Sky["matrix"]): number[][] {
  const [[a, b], [c, d]] = matrix;
  const determinant = a * d - b * c;
  const both = [
    [0, 1],
    [0, 1],
  ];
  for (const [keyword, value] of Object.entries(header)) {
    const [, letter, p, q] = /^([AB])_(\d)_(\d)$/.exec(keyword) ?? [];
    const degree = Number(p) + Number(q);
    if (!letter || typeof value !== "number" || !(degree <= (numberOf(header, `${letter}_ORDER`) ?? 0))) continue;
    // The coefficients of uᵖ vᵠ, by the power of y.
    let product = [value];
    for (let factor = 0; factor < degree; factor++) {
      const [ofX, ofY] = factor < Number(p) ? [d, -b] : [-c, a];
      product = [...product, 0].map((own, power, all) => (own * ofX + (all[power - 1] ?? 0) * ofY) / determinant);
    }
    both.forEach((terms, row) => {
      while (terms.length < firstTermOf(degree + 1)) terms.push(0);
      for (const [power, own] of product.entries())
        terms[firstTermOf(degree) + (row === 0 ? power : degree - power)] += own * matrix[row]["AB".indexOf(letter)];
    });
  }
  return both;
}

/** The keywords that say the same under TPV. */
export function tpvKeywords(distortion: Distortion, pair: readonly number[]): Header {
  const entries = distortion.flatMap((terms, row) =>
    terms.slice(0, LAST_TERM + 1).map((value, m) => [`PV${pair[row]}_${m}`, value]),
  );
  return Object.fromEntries(entries.filter(([, value]) => value !== 0));
}
