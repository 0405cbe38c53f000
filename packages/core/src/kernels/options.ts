import { checkSize } from "../arrays/shape.js";
import { MAX_TAPS } from "../engine/problem/taps.js";
import { ArgumentError, describe } from "../validation/errors.js";
import { call, option, say } from "../validation/messages.js";
import { checkOptions, choice, numberWhere } from "../validation/options.js";

/**
 * How a continuous profile becomes one tap for each pixel.
 * - "center": its value at the pixel's centre
 * - "linear": the mean of its values at the pixel's corners
 * - "oversample": the mean of 10 values along each axis of the pixel
 * - "integrate": its integral over the pixel
 */
export type Sampling = "center" | "linear" | "oversample" | "integrate";

export const SAMPLINGS: readonly Sampling[] = ["center", "linear", "oversample", "integrate"];

/** One number for all axes, or a list in axis order: [y, x]. */
export type PerAxis = number | readonly number[];

export interface GridOptions {
  /** The number of taps along each axis. The default is odd, and follows the kernel's width. */
  size?: PerAxis;
  /** Default "center". */
  sampling?: Sampling;
}

const MAX_RANK = 32;

/** Refuses options that `kernels[kernel]` does not have. */
export function checkKernelOptions(kernel: string, options: unknown, own: readonly string[]): void {
  checkOptions(`kernels.${kernel}`, options, [...new Set([...own, "size", "sampling"])]);
  if (options !== undefined) return;
  throw new ArgumentError(
    "options",
    options,
    say`of ${call(`kernels.${kernel}`)} is missing`,
    say`pass an object with ${option(own[0])}`,
  );
}

export function samplingOf(options: GridOptions): Sampling {
  return choice("sampling", options.sampling, SAMPLINGS);
}

export function positive(name: string, value: unknown): number {
  return numberWhere(name, value, "a finite number above 0", (number) => number > 0 && number < Infinity);
}

export function notNegative(name: string, value: unknown): number {
  return numberWhere(name, value, "a finite number, 0 or more", (number) => number >= 0 && number < Infinity);
}

/** `ndim` if it is given, else the length of the first list among `values`, else 1. */
export function rankOf(ndim: unknown, values: readonly unknown[], most = MAX_RANK): number {
  const rank = ndim ?? values.find(Array.isArray)?.length ?? 1;
  const name = ndim === undefined ? "ndim (the length of the list)" : "ndim";
  const isRank = (count: number) => Number.isInteger(count) && count >= 1 && count <= most;
  return numberWhere(name, rank, most === 2 ? "1 or 2 for this kernel" : `a whole number from 1 to ${most}`, isRank);
}

/** One checked number for each axis. */
export function perAxis(name: string, value: unknown, rank: number, check = positive): number[] {
  if (!Array.isArray(value)) return new Array(rank).fill(check(name, value));
  if (value.length === rank) return Array.from(value, (entry, axis) => check(`${name}[${axis}]`, entry));
  const rule = `is ${describe(value)}, but the kernel is ${rank}-D`;
  throw new ArgumentError(name, value, rule, "pass one number", `a list of ${rank}`);
}

/** The kernel's shape: `size` if it is given, else each axis's `extent` rounded up to an odd number. */
export function shapeOf(size: unknown, extent: readonly number[]): number[] {
  const shape = size === undefined ? extent.map(roundUpToOdd) : perAxis("size", size, extent.length, tapCount);
  checkSize("kernel", shape, MAX_TAPS, "widths are in samples, so give a smaller width or size");
  return shape;
}

function roundUpToOdd(extent: number): number {
  return 2 * Math.floor(Math.ceil(extent) / 2) + 1;
}

export function tapCount(name: string, value: unknown): number {
  return numberWhere(name, value, "a whole number of taps, 1 or more", (count) => Number.isInteger(count) && count > 0);
}
