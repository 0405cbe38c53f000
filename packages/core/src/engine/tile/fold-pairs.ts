// Along one axis, the pairs of taps that a boundary lands on one sample.

import { sizeOf } from "../../arrays/shape.js";
import type { NdArray } from "../../arrays/types.js";
import type { Plan } from "../plan/plan.js";
import { sourceIndex } from "../problem/boundary.js";
import type { Placement } from "../problem/geometry.js";
import type { Problem } from "../problem/problem.js";
import type { Workspace } from "./workspace.js";

/** One axis of one tile, on which some windows hold a sample more than once. */
export interface Fold {
  axis: number;
  /** The data's index at the padded tile's first place. Tiles that share it fold alike. */
  first: number;
  /** The outputs whose windows do. */
  outputs: number[];
  /** The places of the padded tile that `pairsAt` may name, ascending. */
  places: number[];
  pairsAt(output: number): Pairs[];
}

/**
 * A series of `count` pairs: two indices into `foldingKernel` along this axis, and the place of their sample. From one pair
 * to the next, `a` moves by `direction`, and the others by 1.
 */
export interface Pairs {
  a: number;
  direction: number;
  b: number;
  place: number;
  count: number;
}

/** Finding a fold takes longer than a small call's sums, and depends only on the plan and the tile's place along the axis. */
const known = new WeakMap<Plan, Map<number, Fold | undefined>>();

export function foldAlong(space: Workspace, place: Placement, axis: number): Fold | undefined {
  const { plan } = space;
  const folds = known.get(plan) ?? new Map<number, Fold | undefined>();
  known.set(plan, folds);
  const key = place.origin[axis] * plan.tile.length + axis;
  if (!folds.has(key)) folds.set(key, findFold(plan, space.geometry.padded[axis], place, axis));
  return folds.get(key);
}

function findFold(plan: Plan, length: number, { first, origin }: Placement, axis: number): Fold | undefined {
  const { kernel, dataShape, outShape, boundary } = plan.problem;
  const [taps, rule] = [kernel.shape[axis], boundary[axis]];
  const isInside = first[axis] >= 0 && first[axis] + length <= dataShape[axis];
  if (taps === 1 || isInside || rule === "fill" || rule === "ignore" || rule === "none") return undefined;

  // For each place, the last before it that holds the same sample, if a window can hold both.
  const previous = new Map<number, number>();
  const seen = new Map<number, number>();
  const places: number[] = [];
  const outputs: number[] = [];
  const count = Math.min(plan.tile[axis], outShape[axis] - origin[axis]);
  for (let at = 0, latest = -1; at < count + taps - 1; at++) {
    // Nothing repeats in the middle of the data.
    if (first[axis] + at >= taps && latest < at - taps) at = Math.max(at, dataShape[axis] - taps - first[axis]);
    if (at >= count + taps - 1) break;
    const sample = sourceIndex(first[axis] + at, dataShape[axis], rule);
    if (sample < taps || sample >= dataShape[axis] - taps) {
      const before = seen.get(sample) ?? -taps;
      seen.set(sample, at);
      if (at - before < taps) {
        previous.set(at, before);
        latest = Math.max(latest, before);
        places.push(at);
      }
    }
    if (at >= taps - 1 && latest >= at - taps + 1) outputs.push(at - taps + 1);
  }

  // The pairs of a window that starts at place 0 and has no end.
  const all: Pairs[] = [];
  const open: Pairs[] = [];
  for (const at of places) {
    for (let to = previous.get(at) ?? -1, depth = 0; to >= 0 && at - to < taps; to = previous.get(to) ?? -1, depth++) {
      const last = open[depth];
      const isNext = last && last.place + last.count === at;
      if (isNext && last.count === 1 && Math.abs(to - last.a) === 1) last.direction = to - last.a;
      if (isNext && to === last.a + last.direction * last.count) last.count++;
      else {
        open[depth] = { a: to, direction: 1, b: at, place: at, count: 1 };
        all.push(open[depth]);
      }
      if (rule === "extend") break;
    }
  }
  // An extended sample lies under a whole end of the window, so a tap pairs with the sum of those nearer that end.
  // An axis's only sample lies under the whole window.
  const shiftsOf = ({ place }: Pairs) =>
    rule !== "extend" ? [0, 0] : first[axis] + place <= 0 || dataShape[axis] === 1 ? [taps, 0] : [0, 2 * taps];
  const pairsAt = (output: number) => {
    const pairs: Pairs[] = [];
    for (const whole of all) {
      const { a, direction, place } = whole;
      const from = direction > 0 ? Math.max(0, output - a) : 0;
      const count = Math.min(whole.count, output + taps - place, direction > 0 ? whole.count : a - output + 1) - from;
      if (count <= 0) continue;
      const [toA, toB] = shiftsOf(whole);
      const b = place + from - output + toB;
      pairs.push({ a: a + from - output + toA, direction, b, place: place + from, count });
    }
    return pairs;
  };
  return outputs.length > 0 ? { axis, first: first[axis], outputs, places, pairsAt } : undefined;
}

/** The taps, flipped. Along each axis that extends, they are followed by their sums from the start, and those to the end. */
export function foldingKernel({ kernel, boundary }: Problem, taps: Float64Array): NdArray<Float64Array> {
  let data = taps.slice().reverse();
  const shape = [...kernel.shape];
  kernel.shape.forEach((length, axis) => {
    if (boundary[axis] !== "extend" || length === 1) return;
    const step = sizeOf(shape.slice(axis + 1));
    const size = length * step;
    const longer = new Float64Array(3 * data.length);
    for (let from = 0, to = 0; from < data.length; from += size, to += 3 * size) {
      for (let copy = 0; copy < 3; copy++) longer.set(data.subarray(from, from + size), to + copy * size);
      for (let i = to + size + step; i < to + 2 * size; i++) longer[i] += longer[i - step];
      for (let i = to + 3 * size - step - 1; i >= to + 2 * size; i--) longer[i] += longer[i + step];
    }
    data = longer;
    shape[axis] *= 3;
  });
  return { data, shape };
}
