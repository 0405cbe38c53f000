// The arithmetic between errors and flags as files have them, and the variance and gaps of an array.
import type { FloatArray } from "@nanvolve/core";
import { changeInPlace, innerLoops, PIECE_SAMPLES, room } from "../libraries/loops.js";
import type { ErrorKind, FlagRule } from "./parts.js";

/** The power of the standard deviation that each kind is. */
export const POWERS: Record<ErrorKind, number> = { sigma: 1, variance: 2, ivar: -2 };

/** A float32 variance stays well inside its range, since smoothing lowers it. */
const [LEAST_SINGLE, MOST_SINGLE] = [1e-30, 1e36];

/**
 * The variance that these errors stand for, times `factor`. A negative error is unknown, and so NaN. A sample whose variance is
 * infinite becomes a gap in `values`. Float32 errors give a float32 variance wherever that can hold it. `isSpare` lets it
 * take the errors' place.
 */
export function toVariance(
  errors: FloatArray,
  kind: ErrorKind,
  factor: number,
  values: FloatArray,
  isSpare = false,
): FloatArray {
  const power = POWERS[kind];
  const variance = isSpare ? errors : errors.slice();
  if (errors.BYTES_PER_ELEMENT === 8) {
    convert(variance, power, factor, values, 0, 0, Number.POSITIVE_INFINITY);
    return variance;
  }
  const isPlain = power === 1 && factor === 1;
  const squared = isPlain
    ? changeInPlace(variance, (loops, start, length) => loops.squareSingles(start, length, LEAST_SINGLE, MOST_SINGLE))
    : 0;
  const done = convert(variance, power, factor, values, squared, LEAST_SINGLE, MOST_SINGLE);
  if (done === errors.length) return variance;
  const doubles = new Float64Array(variance);
  convert(doubles, power, factor, values, done, 0, Number.POSITIVE_INFINITY);
  return doubles;
}

/** Turns errors into variances in place, from the `first`. It stops at one outside the range, and says how far it got. */
function convert(
  errors: FloatArray,
  power: number,
  factor: number,
  values: FloatArray,
  first: number,
  least: number,
  most: number,
): number {
  for (let i = first; i < errors.length; i++) {
    const error = errors[i];
    const own = factor * (power === 1 ? error * error : power === 2 ? error : 1 / Math.abs(error));
    if (error > 0 && own >= least && own < most) errors[i] = own;
    else if (error < 0) errors[i] = Number.NaN;
    else if (own === Number.POSITIVE_INFINITY) values[i] = errors[i] = Number.NaN;
    else if (own > 0) return i;
    else errors[i] = own;
  }
  return errors.length;
}

/** The errors of this kind. A gap's inverse variance is 0. `isSpare` lets them take the variance's place. */
export function fromVariance(variance: FloatArray, kind: ErrorKind, values: FloatArray, isSpare = false): FloatArray {
  if (kind === "variance") return variance;
  const errors = isSpare ? variance : variance.slice();
  if (kind === "sigma") takeRoots(errors);
  else for (let i = 0; i < errors.length; i++) errors[i] = Number.isNaN(values[i]) ? 0 : 1 / errors[i];
  return errors;
}

function takeRoots(values: FloatArray): void {
  const done = changeInPlace(values, (loops, start, length) =>
    loops.takeRoots(start, length, values.BYTES_PER_ELEMENT),
  );
  for (let i = done; i < values.length; i++) values[i] = Math.sqrt(values[i]);
}

/** The bits that two whole numbers share. JavaScript's own operator stops at 32. */
function shared(flag: number, bits: number): number {
  return bits < 2 ** 32 ? (flag & bits) >>> 0 : Number(BigInt(Math.trunc(flag)) & BigInt(bits));
}

/** A flag that is itself missing says nothing against its sample, unless only some states are good. */
export function badnessOf({ bits, good }: FlagRule): (flag: number) => boolean {
  if (bits !== undefined) return (flag) => Number.isFinite(flag) && shared(flag, bits) !== 0;
  if (!good) return (flag) => flag > 0 || flag < 0;
  return (flag) =>
    !Number.isFinite(flag) ||
    !good.some(({ value, mask }) => (mask === undefined ? flag : shared(flag, mask)) === value);
}

/** Counts the bad flags, and makes gaps of their samples. */
export function blankFlagged(flags: FloatArray, rule: FlagRule, values?: FloatArray): number {
  const isPlain = rule.bits === undefined ? !rule.good : rule.bits > 0 && rule.bits < 2 ** 32;
  const inner = isPlain && flags.length >= PIECE_SAMPLES && innerLoops();
  if (!inner) return blankByRule(flags, rule, values);
  const [held, marks] = [new Float64Array(inner.buffer, room(0)), new Int32Array(inner.buffer, room(1))];
  let count = 0;
  for (let done = 0; done < flags.length; done += PIECE_SAMPLES) {
    const piece = flags.subarray(done, done + PIECE_SAMPLES);
    held.set(piece);
    held.fill(0, piece.length, PIECE_SAMPLES);
    count += inner.loops.markFlagged(room(0), PIECE_SAMPLES / 32, rule.bits ?? 0, room(1));
    for (let word = 0; values && word < PIECE_SAMPLES / 32; word++)
      for (let left = marks[word]; left !== 0; left &= left - 1)
        values[done + 32 * word + 31 - Math.clz32(left & -left)] = Number.NaN;
  }
  return count;
}

function blankByRule(flags: FloatArray, rule: FlagRule, values?: FloatArray): number {
  const isBad = badnessOf(rule);
  let count = 0;
  let last = 0;
  let isLastBad = isBad(0);
  for (let i = 0; i < flags.length; i++) {
    if (flags[i] !== last) {
      last = flags[i];
      isLastBad = isBad(last);
    }
    if (!isLastBad) continue;
    count++;
    if (values) values[i] = Number.NaN;
  }
  return count;
}

/** The history's line for flags that have made gaps. */
export function flagsLine(name: string, { bits }: FlagRule, count: number): string {
  const rule = bits === undefined ? "" : `, bits ${bits}`;
  return `flags: ${count} ${count === 1 ? "sample" : "samples"} left out by ${name}${rule}`;
}
