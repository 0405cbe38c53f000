import { flatten, toView } from "../arrays/input.js";
import { checkSize, formatShape, unravel } from "../arrays/shape.js";
import type { ArrayInput, NdArray } from "../arrays/types.js";
import { MAX_TAPS, sumsToZero, type TapTotals, totalsOf } from "../engine/problem/taps.js";
import { ArgumentError, describe, warn } from "../validation/errors.js";
import { literal, say } from "../validation/messages.js";
import type { ConvolveOptions } from "./options.js";

/** The taps as doubles, which may share the caller's memory. */
export function tapsGiven(input: ArrayInput): NdArray<Float64Array> {
  const view = toView(input, "kernel");
  checkSize("kernel", view.shape, MAX_TAPS, "crop it, or bin the data first");
  return { data: flatten(view, Float64Array), shape: view.shape };
}

/** The kernel, checked and normalised as asked. It may share the caller's memory. `tell` gets any warning. */
export function kernelOf(
  input: ArrayInput,
  normalize: ConvolveOptions["normalizeKernel"],
  tell = warn,
): NdArray<Float64Array> {
  const kernel = tapsGiven(input);
  for (let i = 0; i < kernel.data.length; i++) {
    if (Number.isFinite(kernel.data[i])) continue;
    const rule = `holds ${kernel.data[i]} at ${formatShape(unravel(i, kernel.shape))}, but every tap must be finite`;
    throw new ArgumentError("kernel", kernel.data[i], rule, "use 0 for a tap that touches nothing");
  }
  if (normalize === undefined || normalize === false) return kernel;
  const divisor = divisorOf(kernel, normalize);
  const totals = totalsOf(kernel.data);
  // A function may have another divisor in mind, such as the peak.
  if (Math.abs(divisor - totals.sum) <= 1e-3 * Math.abs(divisor)) warnOfSmallSum(totals, tell);
  return { data: kernel.data.map((tap) => tap / divisor), shape: kernel.shape };
}

/** A sum under this share of sum(|k|) is what is left of taps that were meant to cancel. */
export const SMALL_SUM = 0.01;

/** For a kernel that is about to be divided by its sum. */
export function warnOfSmallSum({ sum, magnitude }: Pick<TapTotals, "sum" | "magnitude">, tell = warn): void {
  if (!(Math.abs(sum) < SMALL_SUM * magnitude)) return;
  const gain = Number((magnitude / Math.abs(sum)).toPrecision(2));
  tell(
    "small-sum",
    `the kernel's positive and negative parts nearly cancel, so dividing by its sum, ${sum.toPrecision(2)}, magnifies detail up to ${gain} times`,
    "use a Ricker or a derivative without normalising",
    "take a smoothing kernel such as a Gaussian",
  );
}

function divisorOf(kernel: NdArray<Float64Array>, normalize: unknown): number {
  if (normalize === true) {
    const totals = totalsOf(kernel.data);
    if (!sumsToZero(totals)) return totals.sum;
    const rule = say`is ${literal(true)}, but the kernel sums to zero`;
    throw new ArgumentError(
      "normalizeKernel",
      normalize,
      rule,
      "leave it out",
      "pass a function that gives another divisor",
    );
  }
  if (typeof normalize !== "function") {
    throw new ArgumentError(
      "normalizeKernel",
      normalize,
      say`is ${describe(normalize)}, but must be ${literal(true)}, ${literal(false)} or a function of the kernel`,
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
