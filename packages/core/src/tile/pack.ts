import type { View } from "../arrays/input.js";
import type { FloatArray } from "../arrays/types.js";
import type { InputName } from "../convolve/array-arguments.js";
import { sourceIndex } from "../convolve/boundary.js";
import type { Plan } from "../plan/plan.js";
import { copy } from "./copy.js";
import type { Geometry, Place } from "./geometry.js";
import { paddingOf } from "./parcel.js";

/** Copies the rows that a tile reads from one of the caller's arrays, with those that the boundary adds. */
export function packInput(
  view: View,
  name: InputName,
  plan: Plan,
  { plane }: Geometry,
  place: Place,
  target: FloatArray,
): void {
  const packing = { view, place, plane, boundary: plan.problem.boundary, padding: paddingOf(plan, name), target };
  packAxes(packing, 0, view.offset, 0);
}

interface Packing {
  view: View;
  place: Place;
  plane: number[];
  boundary: Plan["problem"]["boundary"];
  padding: number;
  target: FloatArray;
}

/** Packs the axes from `axis` on, or padding if `base` is NaN. Returns where the next row goes. */
function packAxes(packing: Packing, axis: number, base: number, at: number): number {
  const { view, place, target } = packing;
  const { data, shape, stride } = view;
  const { first, inside, before, after, packed } = place.columns;
  const last = shape.length - 1;
  const step = stride[last];
  if (axis === last) {
    if (Number.isNaN(base)) target.fill(packing.padding, at, at + packed);
    else {
      packMargin(packing, before, base, at);
      copy(data, base + first * step, step, target, at + before.length, 1, inside);
      packMargin(packing, after, base, at + packed - after.length);
    }
    return at + packed;
  }
  const rowsAdjoin = axis === last - 1 && packed === inside && stride[axis] === inside * step && !Number.isNaN(base);
  const end = place.first[axis] + packing.plane[axis];
  let next = at;
  for (let index = place.first[axis]; index < end; ) {
    if (rowsAdjoin && index >= 0 && index < shape[axis]) {
      const rows = Math.min(end, shape[axis]) - index;
      copy(data, base + index * stride[axis] + first * step, step, target, next, 1, rows * inside);
      next += rows * inside;
      index += rows;
    } else {
      const source = sourceIndex(index++, shape[axis], packing.boundary[axis]);
      next = packAxes(packing, axis + 1, base + source * stride[axis], next);
    }
  }
  return next;
}

function packMargin({ view, padding, target }: Packing, columns: number[], base: number, at: number): void {
  const step = view.stride[view.shape.length - 1];
  for (let i = 0; i < columns.length; i++)
    target[at + i] = Number.isNaN(columns[i]) ? padding : view.data[base + columns[i] * step];
}
