// A parcel is the form in which a tile travels: first the packed rows of each input, and on the way back its outputs.
// Each input has a plane's room and each output a tile's, counted in doubles even where they hold float32.
import type { FloatArray } from "../arrays/types.js";
import type { InputName } from "../convolve/array-arguments.js";
import type { Plan } from "../plan/plan.js";
import type { Geometry } from "./geometry.js";

export interface Parcel {
  buffer: ArrayBufferLike;
  /** In doubles. */
  start: number;
}

/** Doubles between outputs, for loops that run past the end. */
const SLACK = 8;

export function parcelLength(plan: Plan, geometry: Geometry): number {
  return Math.max(inputStart(geometry, plan.inputs.length), outputStart(geometry, plan.outputs.length));
}

export function inputStart({ planeSize }: Geometry, index: number): number {
  return index * planeSize;
}

export function outputStart({ tileSize }: Geometry, index: number): number {
  return index * SLACK * (1 + Math.ceil(tileSize / SLACK));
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
  return new Type(buffer, 8 * (start + inputStart(geometry, index)), geometry.planeSize);
}

export function outputIn({ buffer, start }: Parcel, plan: Plan, geometry: Geometry, index: number): FloatArray {
  const Type = plan.problem.isFloat32 ? Float32Array : Float64Array;
  return new Type(buffer, 8 * (start + outputStart(geometry, index)), geometry.tileSize);
}
