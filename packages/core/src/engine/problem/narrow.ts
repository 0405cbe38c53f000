// A kernel that is wider than its axis has taps that land on the same sample, or on padding, for every output. Adding
// those up gives the same sums from a kernel no wider than a few times the axis.

import { sizeOf } from "../../arrays/shape.js";
import type { NdArray } from "../../arrays/types.js";
import type { Boundary } from "./options.js";
import type { Problem } from "./problem.js";
import { totalsOf } from "./taps.js";

/** The same problem, with its kernel narrowed along each axis that has one output for each sample. */
export function narrowed(problem: Problem): Problem {
  const { dataShape, outShape, boundary, totals } = problem;
  let { kernel } = problem;
  for (let axis = 0; axis < dataShape.length; axis++)
    if (outShape[axis] === dataShape[axis])
      kernel = narrowedAlong(kernel, axis, dataShape[axis], boundary[axis], totals.isSigned);
  if (kernel === problem.kernel) return problem;
  const start = problem.start.map((first, axis) =>
    outShape[axis] === dataShape[axis] ? (kernel.shape[axis] >> 1) + 1 - kernel.shape[axis] : first,
  );
  return { ...problem, kernel, totals: totalsOf(kernel.data), start };
}

/** Taps of opposite signs are kept apart, since gaps are interpolated by |k|. */
export function narrowedAlong(
  kernel: NdArray<Float64Array>,
  axis: number,
  samples: number,
  boundary: Boundary,
  isSigned = false,
): NdArray<Float64Array> {
  const { data, shape } = kernel;
  const signs = isSigned ? 2 : 1;
  const period = periodOf(boundary, samples);
  const length = period ? signs * period : 2 * (samples + signs) - 1;
  if (length >= shape[axis]) return kernel;
  const centre = length >> 1;
  const placeOf = (offset: number, sign: number) => {
    if (period) return ((((offset + centre) % period) + period) % period) + sign * period;
    return centre + (Math.abs(offset) < samples ? offset : Math.sign(offset) * (samples + sign));
  };
  const step = sizeOf(shape.slice(axis + 1));
  const lines = data.length / shape[axis];
  // Signs are told against the largest tap's place, so that a separable kernel stays one.
  let peak = 0;
  for (let i = 1; isSigned && i < data.length; i++) if (Math.abs(data[i]) > Math.abs(data[peak])) peak = i;
  const reference = Math.floor(peak / step) % shape[axis];
  const sums = new Float64Array(lines * length);
  for (let index = 0; index < shape[axis]; index++) {
    const offset = index - (shape[axis] >> 1);
    const [alike, unlike] = [placeOf(offset, 0), placeOf(offset, signs - 1)];
    for (let slab = 0; slab < lines / step; slab++) {
      for (let i = 0, from = slab * shape[axis] * step; i < step; i++, from++) {
        const tap = data[from + index * step];
        const place = tap < 0 === data[from + reference * step] < 0 ? alike : unlike;
        sums[(slab * length + place) * step + i] += tap;
      }
    }
  }
  return { data: sums, shape: shape.map((own, other) => (other === axis ? length : own)) };
}

/** The distance at which a boundary repeats the whole axis, or 0 if it never does. */
export function periodOf(boundary: Boundary, samples: number): number {
  if (boundary === "wrap") return samples;
  if (boundary === "reflect") return 2 * samples;
  return boundary === "mirror" ? Math.max(1, 2 * samples - 2) : 0;
}
