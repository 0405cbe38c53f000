import { flatten, toView } from "../arrays/input.js";
import { checkSize, formatShape, unravel } from "../arrays/shape.js";
import type { ArrayInput, NdArray } from "../arrays/types.js";
import { ArgumentError, describe } from "../validation/errors.js";
import type { ConvolveOptions } from "./types.js";

/** The most taps in a kernel: 4096², or 256³. Its tables and a tile of its size fit WebAssembly's memory. */
export const MAX_TAPS = 2 ** 24;

export interface TapTotals {
  /** sum(k) */
  sum: number;
  /** sum(|k|) */
  magnitude: number;
  /** The least magnitude that is not zero. */
  smallest: number;
  nonZero: number;
  hasNegative: boolean;
  /** Whether there are taps of both signs. */
  isSigned: boolean;
  isWhole: boolean;
}

export function totalsOf(taps: Float64Array): TapTotals {
  let positive = 0;
  let negative = 0;
  let smallest = Number.POSITIVE_INFINITY;
  let nonZero = 0;
  let isWhole = true;
  for (let i = 0; i < taps.length; i++) {
    const tap = taps[i];
    if (tap === 0) continue;
    if (tap < 0) negative -= tap;
    else positive += tap;
    smallest = Math.min(smallest, Math.abs(tap));
    isWhole &&= Number.isInteger(tap);
    nonZero++;
  }
  const hasNegative = negative > 0;
  return {
    sum: positive - negative,
    magnitude: positive + negative,
    smallest,
    nonZero,
    hasNegative,
    isSigned: hasNegative && positive > 0,
    isWhole,
  };
}

/** Whether the kernel is the same when flipped on every axis. */
export function isSymmetric(taps: Float64Array): boolean {
  for (let i = 0; i < taps.length >> 1; i++) if (taps[i] !== taps[taps.length - 1 - i]) return false;
  return true;
}

/** Whether the sum is zero, or so small beside the taps that it is only their round-off. */
export function sumsToZero({ sum, magnitude }: TapTotals): boolean {
  return Math.abs(sum) <= 1e-12 * magnitude;
}

/** The kernel, checked and normalised as asked. It may share the caller's memory. */
export function kernelOf(input: ArrayInput, normalize: ConvolveOptions["normalizeKernel"]): NdArray<Float64Array> {
  const view = toView(input, "kernel");
  checkSize("kernel", view.shape, MAX_TAPS, "crop it, or bin the data first");
  const kernel = { data: flatten(view, Float64Array), shape: view.shape };
  for (let i = 0; i < kernel.data.length; i++) {
    if (Number.isFinite(kernel.data[i])) continue;
    const rule = `holds ${kernel.data[i]} at ${formatShape(unravel(i, kernel.shape))}, but every tap must be finite; use 0 for a tap that touches nothing`;
    throw new ArgumentError("kernel", kernel.data[i], rule);
  }
  if (normalize === undefined || normalize === false) return kernel;
  const divisor = divisorOf(kernel, normalize);
  return { data: kernel.data.map((tap) => tap / divisor), shape: kernel.shape };
}

function divisorOf(kernel: NdArray<Float64Array>, normalize: unknown): number {
  if (normalize === true) {
    const totals = totalsOf(kernel.data);
    if (!sumsToZero(totals)) return totals.sum;
    const rule = "is true, but the kernel sums to zero; leave it out, or pass a function that gives another divisor";
    throw new ArgumentError("normalizeKernel", normalize, rule);
  }
  if (typeof normalize !== "function") {
    throw new ArgumentError(
      "normalizeKernel",
      normalize,
      `is ${describe(normalize)}, but must be true, false or a function of the kernel`,
    );
  }
  const divisor: unknown = normalize({ data: kernel.data.slice(), shape: [...kernel.shape] });
  if (typeof divisor === "number" && Number.isFinite(divisor) && divisor !== 0) return divisor;
  throw new ArgumentError(
    "normalizeKernel",
    divisor,
    `returned ${describe(divisor)}, but the divisor must be a finite number other than zero`,
  );
}

/** The data's axis for each of the kernel's. */
export function axesOf(axes: unknown, kernelRank: number, rank: number): number[] {
  const trailing = Array.from({ length: kernelRank }, (_, axis) => rank - kernelRank + axis);
  if (kernelRank > rank || (axes === undefined && kernelRank < rank)) {
    const part = ["line", "plane"][kernelRank - 1] ?? "block";
    const whole = `use a ${rank}-D kernel (ndim: ${rank})`;
    const each = `pass axes: ${formatShape(trailing)} to smooth each ${part}`;
    // The library's kernels are 1-D by default, so a forgotten ndim is the likelier slip.
    const remedy = kernelRank > rank ? whole : kernelRank === 1 ? `${whole}, or ${each}` : each;
    throw new ArgumentError(
      "kernel",
      kernelRank,
      `has ${kernelRank} ${kernelRank === 1 ? "axis" : "axes"} but data has ${rank}; ${remedy}`,
    );
  }
  if (axes === undefined) return trailing;
  const listed: number[] = Array.isArray(axes) ? Array.from(axes, (axis) => (axis < 0 ? axis + rank : axis)) : [];
  const isAxis = (axis: number, index: number) =>
    Number.isInteger(axis) && axis >= 0 && axis < rank && listed.indexOf(axis) === index;
  if (listed.length === kernelRank && listed.every(isAxis)) return listed;
  const rule = `is ${describe(axes)}, but must list a different axis of the data, from 0 to ${rank - 1}, for each of the kernel's ${kernelRank}; for example ${formatShape(trailing)}`;
  throw new ArgumentError("axes", axes, rule);
}
