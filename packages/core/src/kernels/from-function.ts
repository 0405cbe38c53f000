import { ArgumentError, describe } from "../validation/errors.js";
import { option, say } from "../validation/messages.js";
import {
  checkKernelOptions,
  type GridOptions,
  type PerAxis,
  perAxis,
  rankOf,
  samplingOf,
  shapeOf,
  tapCount,
} from "./options.js";
import { type Field, type Kernel, samplePixel, tabulate } from "./sampling.js";

export interface FromFunctionOptions extends GridOptions {
  /** The number of taps along each axis. */
  size: PerAxis;
  /** The number of axes. Default: the length of `size`, or 1. */
  ndim?: number;
}

/** Ends the integration of a function, such as noise, on which it would never settle. */
const MAX_CALLS_PER_TAP = 2e6;

/**
 * Samples your own function, without normalising it. It gets the offsets from the kernel's middle, in axis order.
 *
 * @example
 * kernels.fromFunction((y, x) => Math.exp(-Math.hypot(y, x)), { size: [9, 9] });
 */
export function fromFunction(f: (...offsets: number[]) => number, options: FromFunctionOptions): Kernel {
  if (typeof f !== "function") {
    throw new ArgumentError("f", f, `is ${describe(f)}, but must be a function, such as (y, x) => Math.exp(-x * x)`);
  }
  checkKernelOptions("fromFunction", options, ["size", "ndim"]);
  const sizes = perAxis("size", options.size, rankOf(options.ndim, [options.size]), tapCount);
  const sampling = samplingOf(options);

  let calls = 0;
  const field: Field = (position) => {
    if (++calls > MAX_CALLS_PER_TAP) {
      const rule = `is "${sampling}", which needs over ${MAX_CALLS_PER_TAP} values of f for one tap`;
      throw new ArgumentError("sampling", sampling, rule, say`pass a coarser ${option("sampling")}`);
    }
    const value = f(...position);
    if (Number.isFinite(value)) return value;
    const remedy =
      f.length > sizes.length
        ? say`f takes ${f.length} offsets, so pass ${option("ndim", f.length)}`
        : "define f there";
    const rule = `gave ${describe(value)} at (${position.join(", ")}), but a tap must be a finite number`;
    throw new ArgumentError("f", value, rule, remedy);
  };
  return tabulate(shapeOf(sizes, sizes), (centre) => {
    calls = 0;
    return samplePixel(field, centre, sampling);
  });
}
