// Copies tiles between the caller's arrays and flat buffers. Only the calling thread can reach those arrays.
import type { NumberArray, View } from "../arrays/input.js";
import { multiples, outerSum, positionOf, rowStarts, sizeOf, stridesOf } from "../arrays/shape.js";
import type { FloatArray } from "../arrays/types.js";
import type { InputName } from "../convolve/array-arguments.js";
import { sourceIndex } from "../convolve/boundary.js";
import type { Request } from "../convolve/request.js";
import type { ConvolveResult } from "../convolve/types.js";
import type { Plan } from "../plan/plan.js";
import type { Geometry, Place } from "./geometry.js";

/** Shorter runs are quicker to copy in a loop than with `set`, which needs a new view. */
const SHORTEST_SET = 24;

export class Transfer {
  private readonly outputs: FloatArray[];
  /** The result's strides, in the engine's order of axes. */
  private readonly outStrides: number[];

  constructor(
    private readonly request: Request,
    private readonly plan: Plan,
    private readonly geometry: Geometry,
  ) {
    const Type = request.problem.isFloat32 ? Float32Array : Float64Array;
    this.outputs = plan.outputs.map((name) => (name === "values" && request.out) || new Type(sizeOf(request.shape)));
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

  /** Copies the tile's plane of each input, padded by the boundary rules, to `target` at the places in `starts`. */
  load(place: Place, target: Float64Array, starts: readonly number[]): void {
    const { fillValue } = this.plan.problem;
    // Ignored padding is marked as missing later, so that it can be told from gaps.
    const padding: Record<InputName, number> = {
      values: Number.isNaN(fillValue) ? 0 : fillValue,
      mask: 0,
      weights: 1,
      variance: 0,
    };
    this.plan.inputs.forEach((name, index) => {
      this.loadPlane(this.request.inputs[name] as View, place, padding[name], target, starts[index]);
    });
  }

  /** Copies the tile's packed outputs, which lie in `source` at the places in `starts`, into the result. */
  store({ origin }: Place, source: Float64Array, starts: readonly number[]): void {
    const { tile, problem } = this.plan;
    const kept = tile.map((length, axis) => Math.min(length, problem.outShape[axis] - origin[axis]));
    const from = rowStarts(kept, stridesOf(tile));
    const to = rowStarts(kept, this.outStrides, positionOf(origin, this.outStrides));
    const last = tile.length - 1;
    this.outputs.forEach((output, index) => {
      for (let row = 0; row < from.length; row++)
        copy(source, starts[index] + from[row], 1, output, to[row], this.outStrides[last], kept[last]);
    });
  }

  private loadPlane(
    { data, shape, stride, offset }: View,
    { first }: Place,
    padding: number,
    target: Float64Array,
    start: number,
  ): void {
    const { boundary } = this.plan.problem;
    const { plane } = this.geometry;
    const offsets = (axis: number, from: number, to: number) =>
      multiples(to - from, 1).map(
        (i) => sourceIndex(first[axis] + from + i, shape[axis], boundary[axis]) * stride[axis],
      );
    const last = plane.length - 1;
    const width = plane[last];
    const insideFrom = Math.min(Math.max(-first[last], 0), width);
    const insideTo = Math.min(Math.max(shape[last] - first[last], insideFrom), width);
    const before = offsets(last, 0, insideFrom);
    const after = offsets(last, insideTo, width);
    // A row that is padding on any axis starts at NaN.
    const rows = outerSum(
      plane.slice(0, -1).map((length, axis) => offsets(axis, 0, length)),
      offset,
    );
    for (let i = 0, at = start; i < rows.length; i++, at += width) {
      const row = rows[i];
      if (Number.isNaN(row)) {
        target.fill(padding, at, at + width);
        continue;
      }
      gather(data, row, before, padding, target, at);
      copy(
        data,
        row + (first[last] + insideFrom) * stride[last],
        stride[last],
        target,
        at + insideFrom,
        1,
        insideTo - insideFrom,
      );
      gather(data, row, after, padding, target, at + insideTo);
    }
  }
}

function gather(
  data: NumberArray,
  row: number,
  offsets: number[],
  padding: number,
  target: Float64Array,
  at: number,
): void {
  for (let i = 0; i < offsets.length; i++) target[at + i] = Number.isNaN(offsets[i]) ? padding : data[row + offsets[i]];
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
