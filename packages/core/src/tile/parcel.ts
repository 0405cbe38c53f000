// A parcel is the form in which a tile travels: the packed rows of each input, and on the way back the packed outputs
// in their places. Each has a plane's room, counted in doubles even where it holds float32.
import type { FloatArray } from "../arrays/types.js";
import { roomFor } from "../backend/arena.js";
import type { Address } from "../backend/routines.js";
import type { InputName } from "../convolve/array-arguments.js";
import type { Plan } from "../plan/plan.js";
import type { Geometry } from "./geometry.js";

export interface Parcel {
  buffer: ArrayBufferLike;
  start: Address;
}

/** Where a parcel's input or output of this index lies, from its start. */
export function partOffset({ planeSize }: Geometry, index: number): number {
  return index * roomFor(planeSize);
}

/** The doubles in a parcel. */
export function parcelLength({ inputs, outputs }: Plan, geometry: Geometry): number {
  return partOffset(geometry, Math.max(inputs.length, outputs.length));
}

/** Float32 data travels as it is, unless its padding would be rounded. */
export function travelsAsFloat32(plan: Plan, name: InputName): boolean {
  return name === "values" && plan.problem.isFloat32 && Math.fround(paddingOf(plan, name)) === paddingOf(plan, name);
}

/** What an input holds outside the data. Ignored padding is marked as missing later, so that it can be told from gaps. */
export function paddingOf({ problem }: Plan, name: InputName): number {
  if (name === "values") return Number.isNaN(problem.fillValue) ? 0 : problem.fillValue;
  return name === "weights" ? 1 : 0;
}

export function inputIn({ buffer, start }: Parcel, plan: Plan, geometry: Geometry, index: number): FloatArray {
  const Type = travelsAsFloat32(plan, plan.inputs[index]) ? Float32Array : Float64Array;
  return new Type(buffer, 8 * (start + partOffset(geometry, index)), geometry.planeSize);
}

export function outputIn({ buffer, start }: Parcel, plan: Plan, geometry: Geometry, index: number): FloatArray {
  const Type = plan.problem.isFloat32 ? Float32Array : Float64Array;
  return new Type(buffer, 8 * (start + partOffset(geometry, index)), geometry.tileSize);
}
