// A slot holds one tile on its way to and from a thread: a padded tile for each input, and then each output. An input's rows
// arrive packed at the end of its room, and are spread out in place. Room is counted in doubles even for float32.

import type { FloatArray } from "../../arrays/types.js";
import { roomFor } from "../backends/common/arena.js";
import type { Plan } from "../plan/plan.js";
import type { Geometry, Placement } from "../problem/geometry.js";
import type { InputName } from "../problem/inputs.js";

export interface Slot {
  buffer: ArrayBufferLike;
  /** In doubles. */
  start: number;
}

/** Where a slot's input of this index lies, from its start. */
export function inputOffset({ paddedSize }: Geometry, index: number): number {
  return index * roomFor(paddedSize);
}

export function outputOffset({ inputs }: Plan, geometry: Geometry, index: number): number {
  return inputOffset(geometry, inputs.length) + index * roomFor(geometry.outputSize);
}

/** The doubles in a slot. */
export function slotLength(plan: Plan, geometry: Geometry): number {
  return outputOffset(plan, geometry, plan.outputs.length);
}

/** Float32 data travels as it is, unless its padding would be rounded. */
export function travelsAsFloat32(plan: Plan, name: InputName): boolean {
  const { isFloat32, inSingles } = plan.problem;
  if (name !== "values") return inSingles.includes(name);
  return isFloat32 && Math.fround(paddingOf(plan, name)) === paddingOf(plan, name);
}

/** What an input holds outside the data. Ignored padding is marked as missing later, so that it can be told from gaps. */
export function paddingOf({ problem }: Plan, name: InputName): number {
  if (name === "values") return Number.isNaN(problem.fillValue) ? 0 : problem.fillValue;
  return name === "weights" ? 1 : 0;
}

/** An input's packed rows. */
export function inputIn(slot: Slot, plan: Plan, geometry: Geometry, { columns }: Placement, index: number): FloatArray {
  const { padded, paddedSize } = geometry;
  const Type = travelsAsFloat32(plan, plan.inputs[index]) ? Float32Array : Float64Array;
  const length = (paddedSize / padded[padded.length - 1]) * columns.packed;
  const end = 8 * (slot.start + inputOffset(geometry, index) + paddedSize);
  return new Type(slot.buffer, end - length * Type.BYTES_PER_ELEMENT, length);
}

export function outputIn({ buffer, start }: Slot, plan: Plan, geometry: Geometry, index: number): FloatArray {
  const Type = plan.problem.isFloat32 ? Float32Array : Float64Array;
  return new Type(buffer, 8 * (start + outputOffset(plan, geometry, index)), geometry.outputSize);
}
