// IRAF's multispec form, in which each row of an image is a spectrum with wavelengths of its own.
import { option, say } from "@nanvolve/core/internal";
import { type Axis, indexAxis, tabulate } from "../../contents/labels.js";
import type { Header } from "../../contents/types.js";
import { damaged, unsupported } from "../../validation/errors.js";
import { numberOf, textOf } from "../header/cards.js";

export const isMultispec = (header: Header) => textOf(header, "CTYPE1") === "MULTISPE";

/** IRAF cuts an attribute into pieces of this length, and a piece's trailing spaces count. */
const PIECE = 68;

/** The axis of one row, counted from 0, and how many of its `length` pixels hold the spectrum. */
export function multispecAxis(header: Header, row: number, length: number): { axis: Axis; length: number } {
  const pieces = Object.keys(header).filter((keyword) => /^WAT2_\d+$/.test(keyword));
  const text = pieces.map((keyword) => String(header[keyword]).padEnd(PIECE)).join("");
  const physical = (n: number, index: number) =>
    (index + 1 - (numberOf(header, `LTV${n}`) ?? 0)) / (numberOf(header, `LTM${n}_${n}`) ?? 1);
  const name = `spec${Math.round(physical(2, row))}`;
  const words = new RegExp(`\\b${name}\\s*=\\s*"([^"]*)"`).exec(text)?.[1].trim().split(/\s+/) ?? [];
  const numbers = words.map((word) => Number(word.replace(/D/i, "E")));
  if (numbers.length < 7) throw damaged(`its WAT2 cards do not give the wavelengths of ${name}`);
  const [, , type, first, step, count, redshift, , , ...rest] = numbers;
  const valid =
    physical(1, 0) === 1 && physical(1, 1) === 2 && count >= 2 ? Math.min(Math.floor(count), length) : length;
  if (type < 0) return { axis: indexAxis(valid, "x", "pixel"), length: valid };
  const linear = (pixel: number) => first + step * (pixel - 1);
  const at = type === 0 ? linear : type === 1 ? (pixel: number) => 10 ** linear(pixel) : sumOfFunctions(rest);
  const attributes = textOf(header, "WAT1_001");
  const axis: Axis = {
    name: /label=(\w+)/.exec(attributes)?.[1] ?? "Wavelength",
    unit: /units=(\w+)/.exec(attributes)?.[1] ?? "",
    kind: "number",
    role: "spectral",
    values: tabulate(valid, (index) => at(physical(1, index)) / (1 + redshift)),
  };
  return { axis, length: valid };
}

type Curve = (pixel: number) => number;

/** A non-linear solution is a sum of functions, each given as a weight, an offset, a type, and that type's numbers. */
function sumOfFunctions(numbers: number[]): Curve {
  const terms: Curve[] = [];
  const rest = [...numbers];
  const take = (count: number) => {
    if (!(count >= 1 && count <= rest.length)) throw damaged("a wavelength solution in its WAT2 cards is cut short");
    return rest.splice(0, count);
  };
  do {
    const [weight, offset, type, count] = take(4);
    const curve = curveOf(type, count, take);
    terms.push((pixel) => weight * (offset + curve(pixel)));
  } while (rest.length > 0);
  return (pixel) => terms.reduce((sum, term) => sum + term(pixel), 0);
}

const [CHEBYSHEV, LEGENDRE, CUBIC_SPLINE, LINEAR_SPLINE, PIXEL_ARRAY] = [1, 2, 3, 4, 5];

function curveOf(type: number, count: number, take: (count: number) => number[]): Curve {
  if (type === PIXEL_ARRAY) return spline(take(count), 1, count, 1);
  if (![CHEBYSHEV, LEGENDRE, CUBIC_SPLINE, LINEAR_SPLINE].includes(type))
    throw unsupported(
      `a multispec wavelength function of type ${type}`,
      say`leave out ${option("row")} to read the pixels alone`,
    );
  const [low, high] = take(2);
  if (type === CUBIC_SPLINE) return spline(take(count + 3), low, high, 3);
  if (type === LINEAR_SPLINE) return spline(take(count + 1), low, high, 1);
  const coefficients = take(count);
  return (pixel) => {
    const x = (2 * pixel - low - high) / (high - low);
    let [sum, before, term] = [0, 0, 1];
    coefficients.forEach((coefficient, n) => {
      sum += coefficient * term;
      const next =
        type === LEGENDRE ? ((2 * n + 1) * x * term - n * before) / (n + 1) : (n ? 2 : 1) * x * term - before;
      [before, term] = [term, next];
    });
    return sum;
  };
}

/** Pieces of equal length from `low` to `high`. IRAF's cubic basis is six times the B-spline's. */
function spline(coefficients: number[], low: number, high: number, degree: 1 | 3): Curve {
  const pieces = coefficients.length - degree;
  return (pixel) => {
    const s = ((pixel - low) / (high - low)) * pieces;
    const piece = Math.max(0, Math.min(pieces - 1, Math.floor(s)));
    const [a, b] = [piece + 1 - s, s - piece];
    const basis = degree === 1 ? [a, b] : [a ** 3, 1 + 3 * a * (1 + a * b), 1 + 3 * b * (1 + a * b), b ** 3];
    return basis.reduce((sum, weight, i) => sum + weight * coefficients[piece + i], 0);
  };
}
