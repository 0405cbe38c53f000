import { flatten, toView } from "../arrays/input.js";
import { checkSize, formatShape, unravel } from "../arrays/shape.js";
import type { ArrayInput, NdArray } from "../arrays/types.js";
import { MAX_TAPS, sumsToZero, totalsOf } from "../engine/problem/taps.js";
import { ArgumentError, describe } from "../validation/errors.js";
import type { ConvolveOptions } from "./types.js";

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
