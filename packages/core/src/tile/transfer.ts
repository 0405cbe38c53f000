// Copies tiles between the caller's arrays and parcels. Only the calling thread can reach those arrays, so it does
// nothing here but copy, in runs as long as possible.
import type { View } from "../arrays/input.js";
import { sizeOf, stridesOf } from "../arrays/shape.js";
import type { FloatArray } from "../arrays/types.js";
import { bulk } from "../backend/bulk.js";
import type { Request } from "../convolve/request.js";
import type { ConvolveResult } from "../convolve/types.js";
import type { Plan } from "../plan/plan.js";
import { copy } from "./copy.js";
import type { Geometry, Place } from "./geometry.js";
import { packInput } from "./pack.js";
import { inputIn, outputIn, type Parcel } from "./parcel.js";

/** Results of these sizes may be recycled memory, which takes time to clear. Larger ones always get fresh pages. */
const UNCLEARED_BYTES = { least: 2 ** 16, most: 2 ** 28 };

/** Its contents are arbitrary, since the tiles write every sample. */
function newResult(length: number, isFloat32: boolean): FloatArray {
  const Type = isFloat32 ? Float32Array : Float64Array;
  const bytes = length * Type.BYTES_PER_ELEMENT;
  const isRecycled = bytes >= UNCLEARED_BYTES.least && bytes <= UNCLEARED_BYTES.most;
  return isRecycled && bulk.uncleared ? new Type(bulk.uncleared(bytes)) : new Type(length);
}

export class Transfer {
  private outputs: FloatArray[] = [];
  /** The result's strides, in the engine's order of axes. */
  private readonly outStrides: number[];
  private readonly tileStrides: number[];

  constructor(
    private readonly request: Request,
    private readonly plan: Plan,
    private readonly geometry: Geometry,
  ) {
    const strides = stridesOf(request.shape);
    this.outStrides = request.order.map((axis) => strides[axis]);
    this.tileStrides = stridesOf(plan.tile);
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
    for (let index = 0; index < plan.inputs.length; index++) {
      const name = plan.inputs[index];
      const view = this.request.inputs[name] as View;
      packInput(view, name, plan, geometry, place, inputIn(parcel, plan, geometry, place, index));
    }
  }

  /** Copies the tile's outputs from the parcel into the result. */
  store({ origin }: Place, parcel: Parcel): void {
    const { plan, geometry, request } = this;
    for (let index = 0; index < plan.outputs.length; index++) {
      // Made as late as possible: V8 takes a large array that outlives other allocations for long-lived, and then
      // needs a full collection to free it.
      this.outputs[index] ??= (index === 0 && request.out) || newResult(sizeOf(request.shape), plan.problem.isFloat32);
      this.storeBox(outputIn(parcel, plan, geometry, index), 0, this.outputs[index], 0, origin, 0);
    }
  }

  /** Copies the axes from `axis` on. The part of a tile that overhangs the result is left out. */
  private storeBox(
    source: FloatArray,
    from: number,
    target: FloatArray,
    base: number,
    origin: Int32Array,
    axis: number,
  ): void {
    const { tile, problem } = this.plan;
    const last = tile.length - 1;
    const kept = Math.min(tile[axis], problem.outShape[axis] - origin[axis]);
    const step = this.outStrides[axis];
    const to = base + origin[axis] * step;
    if (axis === last) copy(source, from, 1, target, to, step, kept);
    else if (
      axis === last - 1 &&
      tile[last] === problem.outShape[last] &&
      step === tile[last] &&
      this.outStrides[last] === 1
    )
      copy(source, from, 1, target, to, 1, kept * step);
    else {
      for (let i = 0; i < kept; i++)
        this.storeBox(source, from + i * this.tileStrides[axis], target, to + i * step, origin, axis + 1);
    }
  }
}
