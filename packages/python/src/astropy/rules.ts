// What astropy's two functions have in common.
import type { NdArray } from "@nanvolve/core";
import {
  ArgumentError,
  formatShape,
  literal,
  option,
  ReportedError,
  reportOf,
  say,
  type Words,
} from "@nanvolve/core/internal";

/** The options of both. The data is float64, with its masked samples as NaN, and may be overwritten. */
export interface AstropyCall<Options> {
  data: NdArray;
  kernel: NdArray;
  options: Options & {
    boundary: string | null;
    fillValue: number;
    nanTreatment: string;
    normalizationZeroTol: number;
    preserveNan: boolean;
  };
}

/** A fault for which astropy has a class of its own, which Python raises by this code. */
export function fault(code: "kernel-size" | "not-implemented", fact: Words, remedy: Words): Error {
  return new ReportedError(reportOf(code, fact, [remedy]));
}

/** The embedded V8 searches an array much faster than it runs a loop. */
export function hasInfinity({ data }: NdArray): boolean {
  return data.includes(Number.POSITIVE_INFINITY) || data.includes(Number.NEGATIVE_INFINITY);
}

/** astropy divides by no smaller sum. */
export const LEAST_SUM = 0.01;

export function unnormalisable(sum: number): Error {
  const rule = say`is ${literal(true)}, but the kernel can't be normalized: its sum is close to zero or negative (${sum}, under ${LEAST_SUM})`;
  return new ArgumentError("normalizeKernel", true, rule, say`pass ${option("normalizeKernel", false)}`);
}

export function cannotInterpolate(sum: number): Error {
  const rule = `is "interpolate", which divides by the kernel's sum, but that is ${sum}`;
  return new ArgumentError("nanTreatment", "interpolate", rule, say`pass ${option("nanTreatment", "fill")}`);
}

export function checkRanks(data: NdArray, kernel: NdArray): void {
  if (data.shape.length === kernel.shape.length) return;
  const rule = `has shape ${formatShape(kernel.shape)} and the array ${formatShape(data.shape)}, but they must have the same number of dimensions`;
  throw new ArgumentError("kernel", kernel.shape, rule);
}

export function sumOf({ data }: NdArray): number {
  return data.reduce((sum, tap) => sum + tap, 0);
}

export function scaled({ data, shape }: NdArray, divisor: number): NdArray {
  return { data: data.map((tap) => tap / divisor), shape };
}
