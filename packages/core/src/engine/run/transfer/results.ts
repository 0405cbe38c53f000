import { stridesOf } from "../../../arrays/shape.js";
import type { FloatArray } from "../../../arrays/types.js";
import type { Plan } from "../../plan/plan.js";
import type { Geometry, Placement } from "../../problem/geometry.js";
import { outputIn, type Slot } from "../../tile/slot.js";
import { blockScope } from "./block-scope.js";
import { bulk } from "./bulk.js";
import { Copier } from "./copy.js";

/** Results of these sizes may be recycled memory, which takes time to clear. Larger ones always get fresh pages. */
const UNCLEARED_BYTES = { least: 2 ** 16, most: 2 ** 28 };

/** Its contents are arbitrary, since the tiles write every sample. It may last only as long as the call, so no plan may keep it. */
export function newResult(length: number, isFloat32: boolean): FloatArray {
  const Type = isFloat32 ? Float32Array : Float64Array;
  const room = blockScope.roomFor(Type, length);
  if (room) return room;
  const bytes = length * Type.BYTES_PER_ELEMENT;
  const isRecycled = bytes >= UNCLEARED_BYTES.least && bytes <= UNCLEARED_BYTES.most;
  return isRecycled && bulk.uncleared ? new Type(bulk.uncleared(bytes)) : new Type(length);
}

export interface ResultLayout {
  size: number;
  /** In the engine's order of axes. */
  strides: number[];
}

/** The arrays of a call's outputs, which tiles are copied into in runs as long as possible. */
export class Results {
  private readonly tileStrides: number[];

  /** Arrays beyond those `given` are made when first needed. */
  constructor(
    readonly plan: Plan,
    readonly geometry: Geometry,
    readonly layout: ResultLayout,
    private given: FloatArray[],
  ) {
    this.tileStrides = stridesOf(geometry.outputBox);
  }

  /** One for each of `plan.outputs`. */
  get arrays(): FloatArray[] {
    // Made as late as possible: V8 takes a large array that outlives other allocations for long-lived, and then
    // needs a full collection to free it.
    const { given, plan } = this;
    while (given.length < plan.outputs.length) given.push(newResult(this.layout.size, plan.problem.isFloat32));
    return given;
  }

  set arrays(arrays: FloatArray[]) {
    this.given = arrays;
  }

  store({ origin }: Placement, slot: Slot): void {
    const { plan, geometry, arrays } = this;
    const step = this.layout.strides[plan.tile.length - 1];
    for (let index = 0; index < arrays.length; index++)
      this.storeBox(new Copier(outputIn(slot, plan, geometry, index), 1, arrays[index], step), 0, 0, origin, 0);
  }

  /** Copies the axes from `axis` on. The part of a tile that overhangs the result is left out. */
  private storeBox(copier: Copier, from: number, base: number, origin: Int32Array, axis: number): void {
    const { tile, problem } = this.plan;
    const last = tile.length - 1;
    const kept = Math.min(tile[axis], problem.outShape[axis] - origin[axis]);
    const step = this.layout.strides[axis];
    const to = base + origin[axis] * step;
    if (axis === last) copier.copy(from, to, kept);
    else if (
      axis === last - 1 &&
      tile[last] === problem.outShape[last] &&
      step === tile[last] &&
      step === this.tileStrides[axis] &&
      this.layout.strides[last] === 1
    )
      copier.copy(from, to, kept * step);
    else {
      for (let i = 0; i < kept; i++)
        this.storeBox(copier, from + i * this.tileStrides[axis], to + i * step, origin, axis + 1);
    }
  }
}
