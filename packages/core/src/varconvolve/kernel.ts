import { toSeries } from "../arrays/series.js";
import * as kernels from "../kernels/index.js";
import { ArgumentError, describe } from "../validation/errors.js";
import { call, say } from "../validation/messages.js";
import { choice } from "../validation/options.js";
import { SHAPES, type Shape } from "./shapes.js";
import type { VaryingKernel } from "./types.js";

/** A checked kernel. Widths here are in samples. */
export interface Kernel {
  /** Undefined for a user's function. */
  readonly shape?: Shape;
  /** Its taps on an even grid, to be flipped and centred at floor(length / 2). */
  taps(width: number): Float64Array;
  /** How many samples below and above its own an output reads. */
  reach(width: number): [below: number, above: number];
}

/** The most samples that a kernel may reach on each side. */
const MAX_REACH = 2 ** 22;

const IDENTITY = Float64Array.of(1);

export function toKernel(kernel: VaryingKernel): Kernel {
  const name =
    typeof kernel === "function" && Object.entries<unknown>(kernels).find(([, maker]) => maker === kernel)?.[0];
  if (name) {
    const rule = say`is ${call(`kernels.${name}`)}, which takes options and not a width`;
    throw new ArgumentError(
      "kernel",
      kernel,
      rule,
      'pass a name such as "gaussian"',
      "wrap it in a function of the width",
    );
  }
  if (typeof kernel === "function") return fromFunction(kernel);
  if (typeof kernel !== "string") {
    const rule = `is ${describe(kernel)}, but must be "gaussian", "box", "lorentzian" or a function from a width in samples to an array`;
    throw new ArgumentError("kernel", kernel, rule);
  }
  return fromShape(SHAPES[choice("kernel", kernel, ["gaussian", "box", "lorentzian"])]);
}

/** Refuses a width whose kernel would not fit in memory, before it is made. */
export function checkReach(reach: number, width: number): void {
  if (reach <= MAX_REACH) return;
  const rule = `comes to ${width.toPrecision(3)} samples, so the kernel would reach past the limit of ${MAX_REACH}; check that it is in x's units`;
  throw new ArgumentError("width", width, rule);
}

function fromShape(shape: Shape): Kernel {
  const checked = (width: number) => {
    checkReach(shape.reach * width, width);
    return width;
  };
  return {
    shape,
    reach: (width) => [shape.radius(checked(width)), shape.radius(width)],
    taps: (width) => shape.taps(checked(width)),
  };
}

function fromFunction(make: Exclude<VaryingKernel, string>): Kernel {
  let latest: { width: number; taps: Float64Array } = { width: 0, taps: IDENTITY };
  const taps = (exact: number) => {
    // 0.3 / 0.1 is 2.9999999999999996, and functions tend to round their width down to size the kernel.
    const round = Math.round(exact * 1000) / 1000;
    const width = Math.abs(round - exact) < 1e-8 * exact ? round : exact;
    if (width === 0) return IDENTITY;
    if (width === latest.width) return latest.taps;
    checkReach(width, width);
    const made = make(width);
    const name = `kernel(${width})`;
    const values = toSeries(made, name);
    const bad = values.findIndex((tap) => !Number.isFinite(tap));
    if (bad >= 0)
      throw new ArgumentError(name, made, `has ${values[bad]} at index ${bad}, but its taps must be finite`);
    latest = { width, taps: values };
    return values;
  };
  return {
    taps,
    reach(width) {
      const { length } = taps(width);
      return [length - 1 - (length >> 1), length >> 1];
    },
  };
}
