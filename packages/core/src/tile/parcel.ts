// A parcel is the form in which a tile travels: the rows of each input, packed or spaced, or on the way back its outputs.
// Each input has a plane's room and each output a tile's, counted in doubles even where they hold float32.
import { multiples } from "../arrays/shape.js";
import type { FloatArray } from "../arrays/types.js";
import type { Address } from "../backend/routines.js";
import type { InputName } from "../convolve/array-arguments.js";
import type { Plan } from "../plan/plan.js";
import type { Columns } from "./columns.js";
import type { Geometry } from "./geometry.js";

export interface Parcel {
  buffer: ArrayBufferLike;
  /** Where each input or output starts, in doubles. */
  starts: readonly Address[];
}

/** The bytes of a buffer that can carry a tile to a worker and back. */
export function parcelBytes({ inputs, outputs }: Plan, { planeSize, tileSize }: Geometry): number {
  return 8 * Math.max(inputs.length * planeSize, outputs.length * tileSize);
}

export function inputParcel(buffer: ArrayBuffer, plan: Plan, geometry: Geometry): Parcel {
  return { buffer, starts: multiples(plan.inputs.length, geometry.planeSize) };
}

export function outputParcel(buffer: ArrayBuffer, plan: Plan, geometry: Geometry): Parcel {
  return { buffer, starts: multiples(plan.outputs.length, geometry.tileSize) };
}

/** Shorter rows are quicker to copy many at a time, and then to spread out. */
const SHORTEST_SPACED_ROW = 512;

/** Whether an input's rows travel spaced as in its plane, so that they can be put straight there. */
export function travelsSpaced(plan: Plan, name: InputName, { extra }: Columns): boolean {
  return extra.length === 0 && plan.tile[plan.tile.length - 1] >= SHORTEST_SPACED_ROW && !travelsAsFloat32(plan, name);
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

export function inputIn({ buffer, starts }: Parcel, plan: Plan, geometry: Geometry, index: number): FloatArray {
  const Type = travelsAsFloat32(plan, plan.inputs[index]) ? Float32Array : Float64Array;
  return new Type(buffer, 8 * starts[index], geometry.planeSize);
}

export function outputIn({ buffer, starts }: Parcel, plan: Plan, geometry: Geometry, index: number): FloatArray {
  const Type = plan.problem.isFloat32 ? Float32Array : Float64Array;
  return new Type(buffer, 8 * starts[index], geometry.tileSize);
}
