// The taps of a call's kernel.
import { kernels, type NdArray } from "@nanvolve/core";
import { toArray, warn } from "@nanvolve/core/internal";
import type { KernelCall } from "../model/call.js";

/** The share of a kernel's weight that Size may leave out without a warning. */
const NEGLIGIBLE_SHARE = 0.005;

/** `file` is the array of the kernel's file, and `rank` the number of axes that are smoothed. */
export function kernelFor(wanted: KernelCall, rank: number, file?: NdArray): NdArray {
  const kernel = buildKernel(wanted, file);
  if (kernel.shape.length !== rank)
    throw new Error(
      `The kernel is ${kernel.shape.length}-D, but this smoothing needs a ${rank}-D one; choose another.`,
    );
  warnIfCutShort(wanted, kernel);
  return kernel;
}

function buildKernel(wanted: KernelCall, file?: NdArray): NdArray {
  if (wanted.from === "matrix") return toArray(wanted.taps, "kernel");
  // Each builder checks its own options.
  if (wanted.from === "library") return kernels[wanted.name](wanted.options as never);
  if (!file) throw new Error("The task lacks its kernel's file.");
  return file;
}

function warnIfCutShort(wanted: KernelCall, { shape }: NdArray): void {
  if (wanted.from !== "library" || wanted.options.size === undefined) return;
  const cut = `Size cuts the kernel short at ${shape[0]} taps`;
  let whole: NdArray;
  try {
    whole = buildKernel({ ...wanted, options: { ...wanted.options, size: undefined } });
  } catch {
    // Only its own size can be at fault, since the smaller one was built.
    warn("kernel-cut-short", cut, "make the kernel narrower");
    return;
  }
  const columns = whole.shape[whole.shape.length - 1];
  const isBeyond = (index: number, length: number) => Math.abs(index - (length - 1) / 2) > shape[0] / 2;
  let [lost, total] = [0, 0];
  whole.data.forEach((tap, i) => {
    total += Math.abs(tap);
    if (isBeyond(i % columns, columns) || isBeyond(Math.floor(i / columns), whole.data.length / columns))
      lost += Math.abs(tap);
  });
  if (lost > NEGLIGIBLE_SHARE * total)
    warn(
      "kernel-cut-short",
      `${cut}, and leaves out ${Math.round((100 * lost) / total)}% of it`,
      "empty Size",
      `make it ${Math.max(...whole.shape)}`,
    );
}
