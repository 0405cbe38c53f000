// The arithmetic between errors and flags as files have them, and the variance and gaps of an array.
import type { FloatArray } from "@nanvolve/core";
import type { ErrorKind, FlagRule } from "./parts.js";

/** A float32 variance stays well inside its range, since smoothing lowers it. */
const [LEAST_SINGLE, MOST_SINGLE] = [1e-30, 1e36];

/**
 * The variance that these errors stand for, times `factor`. A negative error is unknown, and so NaN. A sample whose variance is
 * infinite becomes a gap in `values`. Float32 errors give a float32 variance wherever that can hold it.
 */
export function toVariance(errors: FloatArray, kind: ErrorKind, factor: number, values: FloatArray): FloatArray {
  const fill = (variance: FloatArray, least: number, most: number) => {
    for (let i = 0; i < errors.length; i++) {
      const error = errors[i];
      const own = factor * (kind === "sigma" ? error * error : kind === "ivar" ? 1 / Math.abs(error) : error);
      if (own === Number.POSITIVE_INFINITY) values[i] = variance[i] = Number.NaN;
      else if (own > most || (own < least && own > 0)) return undefined;
      else variance[i] = error < 0 ? Number.NaN : own;
    }
    return variance;
  };
  const singles = errors.BYTES_PER_ELEMENT === 4 && fill(new Float32Array(errors.length), LEAST_SINGLE, MOST_SINGLE);
  return singles || (fill(new Float64Array(errors.length), 0, Number.POSITIVE_INFINITY) as FloatArray);
}

/** The errors of this kind. A gap's inverse variance is 0. */
export function fromVariance(variance: FloatArray, kind: ErrorKind, values: FloatArray): FloatArray {
  if (kind === "variance") return variance;
  const { length } = variance;
  const errors = variance.BYTES_PER_ELEMENT === 4 ? new Float32Array(length) : new Float64Array(length);
  if (kind === "sigma") for (let i = 0; i < length; i++) errors[i] = Math.sqrt(variance[i]);
  else for (let i = 0; i < length; i++) errors[i] = Number.isNaN(values[i]) ? 0 : 1 / variance[i];
  return errors;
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
export function blankFlagged(flags: ArrayLike<number>, rule: FlagRule, values?: FloatArray): number {
  const isBad = badnessOf(rule);
  let [count, last, isLastBad] = [0, 0, isBad(0)];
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
