// Copies tiles between the caller's arrays and parcels. Only the calling thread can reach those arrays, so it does
// nothing here but copy, in runs as long as possible.
import type { NumberArray, View } from "../arrays/input.js";
import { multiples, outerSum, positionOf, rowStarts, sizeOf, stridesOf } from "../arrays/shape.js";
import type { FloatArray } from "../arrays/types.js";
import { sourceIndex } from "../convolve/boundary.js";
import type { Request } from "../convolve/request.js";
import type { ConvolveResult } from "../convolve/types.js";
import type { Plan } from "../plan/plan.js";
import type { Geometry, Place } from "./geometry.js";
import { inputIn, outputIn, type Parcel, paddingOf } from "./parcel.js";

/** Shorter runs are quicker to copy in a loop than with `set`, which needs a new view. */
const SHORTEST_SET = 32;

export class Transfer {
  private outputs: FloatArray[] = [];
  /** The result's strides, in the engine's order of axes. */
  private readonly outStrides: number[];

  constructor(
    private readonly request: Request,
    private readonly plan: Plan,
    private readonly geometry: Geometry,
  ) {
    const strides = stridesOf(request.shape);
    this.outStrides = request.order.map((axis) => strides[axis]);
  }

  result(): ConvolveResult {
    const { shape } = this.request;
    const result: ConvolveResult = { data: this.outputs[0], shape };
    this.plan.outputs.forEach((name, index) => {
      if (name !== "values") result[name] = { data: this.outputs[index], shape: [...shape] };
    });
    return result;
  }

  /** Packs the tile's rows of each input into the parcel. */
  load(place: Place, parcel: Parcel): void {
    const { plan, geometry } = this;
    plan.inputs.forEach((name, index) => {
      this.packRows(
        this.request.inputs[name] as View,
        place,
        paddingOf(plan, name),
        inputIn(parcel, plan, geometry, index),
      );
    });
  }

  /** Copies the tile's outputs from the parcel into the result. */
  store({ origin }: Place, parcel: Parcel): void {
    const { plan, geometry, request, outStrides } = this;
    const { tile, problem } = plan;
    const kept = tile.map((length, axis) => Math.min(length, problem.outShape[axis] - origin[axis]));
    const from = rowStarts(kept, stridesOf(tile));
    const to = rowStarts(kept, outStrides, positionOf(origin, outStrides));
    const width = kept[tile.length - 1];
    const step = outStrides[tile.length - 1];
    plan.outputs.forEach((name, index) => {
      // Made as late as possible: V8 takes a large array that outlives other allocations for long-lived, and then
      // needs a full collection to free it.
      this.outputs[index] ??=
        (name === "values" && request.out) ||
        new (problem.isFloat32 ? Float32Array : Float64Array)(sizeOf(request.shape));
      const source = outputIn(parcel, plan, geometry, index);
      for (let row = 0, rows = 1; row < from.length; row += rows) {
        rows = adjoiningRows(to, row, width * step);
        rows = adjoiningRows(from, row, width, row + rows);
        copy(source, from[row], 1, this.outputs[index], to[row], step, rows * width);
      }
    });
  }

  private packRows(
    { data, shape, stride, offset }: View,
    { first, columns }: Place,
    padding: number,
    target: FloatArray,
  ): void {
    const { boundary } = this.plan.problem;
    const { inside, extra } = columns;
    const step = stride[shape.length - 1];
    const width = inside + extra.length;
    // A row that is padding on any axis starts at NaN.
    const offsets = this.geometry.plane
      .slice(0, -1)
      .map((length, axis) =>
        multiples(length, 1).map((i) => sourceIndex(first[axis] + i, shape[axis], boundary[axis]) * stride[axis]),
      );
    const starts = outerSum(offsets, offset);
    for (let row = 0, rows = 1; row < starts.length; row += rows) {
      rows = extra.length === 0 ? adjoiningRows(starts, row, width * step) : 1;
      const at = row * width;
      if (Number.isNaN(starts[row])) target.fill(padding, at, at + width);
      else {
        copy(data, starts[row] + columns.first * step, step, target, at, 1, rows * inside);
        for (let i = 0; i < extra.length; i++) target[at + inside + i] = data[starts[row] + extra[i] * step];
      }
    }
  }
}

/** How many rows, from this one up to `end`, each start where the one before ends. */
function adjoiningRows(starts: number[], row: number, length: number, end = starts.length): number {
  let rows = 1;
  while (row + rows < end && starts[row + rows] === starts[row] + rows * length) rows++;
  return rows;
}

function copy(
  source: NumberArray,
  from: number,
  fromStep: number,
  target: FloatArray,
  to: number,
  toStep: number,
  count: number,
): void {
  if (fromStep === 1 && toStep === 1 && count >= SHORTEST_SET) target.set(source.subarray(from, from + count), to);
  else for (let i = 0; i < count; i++) target[to + i * toStep] = source[from + i * fromStep];
}
