import type { View } from "../../../arrays/input.js";
import type { FloatArray } from "../../../arrays/types.js";
import type { Plan } from "../../plan/plan.js";
import { sourceIndex } from "../../problem/boundary.js";
import type { Geometry, Placement } from "../../problem/geometry.js";
import type { InputName } from "../../problem/inputs.js";
import { paddingOf } from "../../tile/slot.js";
import { Copier } from "./copy.js";

/** Copies the rows that a tile reads from one of the caller's arrays, with those that the boundary adds. */
export function packInput(
  view: View,
  name: InputName,
  plan: Plan,
  { padded, strides }: Geometry,
  place: Placement,
  target: FloatArray,
): void {
  const { boundary } = plan.problem;
  const copier = new Copier(view.data, view.stride[padded.length - 1], target, 1);
  packAxes(
    { view, place, padded, strides, boundary, padding: paddingOf(plan, name), target, copier },
    0,
    view.offset,
    0,
  );
}

interface Packing {
  view: View;
  place: Placement;
  padded: number[];
  strides: number[];
  boundary: Plan["problem"]["boundary"];
  padding: number;
  target: FloatArray;
  copier: Copier;
}

/** Packs the axes from `axis` on. Returns where the next row goes. */
function packAxes(packing: Packing, axis: number, base: number, at: number): number {
  const { view, place, target, copier } = packing;
  const { shape, stride } = view;
  const { first, inside, before, after, packed } = place.columns;
  const last = shape.length - 1;
  const step = stride[last];
  if (axis === last) {
    packMargin(packing, before, base, at);
    copier.copy(base + first * step, at + before.length, inside);
    packMargin(packing, after, base, at + packed - after.length);
    return at + packed;
  }
  const rowsAdjoin = axis === last - 1 && packed === inside && stride[axis] === inside * step;
  const end = place.first[axis] + packing.padded[axis];
  let next = at;
  for (let index = place.first[axis]; index < end; ) {
    if (rowsAdjoin && index >= 0 && index < shape[axis]) {
      const rows = Math.min(end, shape[axis]) - index;
      copier.copy(base + index * stride[axis] + first * step, next, rows * inside);
      next += rows * inside;
      index += rows;
      continue;
    }
    const source = sourceIndex(index, shape[axis], packing.boundary[axis]);
    if (Number.isNaN(source)) {
      // Padding goes on up to the data, or to the tile's end.
      const stop = index < 0 ? Math.min(0, end) : end;
      const length = ((stop - index) * packing.strides[axis] * packed) / packing.padded[last];
      target.fill(packing.padding, next, next + length);
      next += length;
      index = stop;
    } else {
      next = packAxes(packing, axis + 1, base + source * stride[axis], next);
      index++;
    }
  }
  return next;
}

function packMargin({ view, padding, target }: Packing, columns: Int32Array, base: number, at: number): void {
  const { data, stride } = view;
  const step = stride[stride.length - 1];
  for (let i = 0; i < columns.length; i++) target[at + i] = columns[i] < 0 ? padding : data[base + columns[i] * step];
}
