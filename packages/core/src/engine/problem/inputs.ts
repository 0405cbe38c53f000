import type { View } from "../../arrays/input.js";
import { positionOf } from "../../arrays/shape.js";

export const INPUT_NAMES = ["values", "mask", "weights", "variance"] as const;
export type InputName = (typeof INPUT_NAMES)[number];

/** The data and its companions, all of one shape. */
export type Inputs = Partial<Record<InputName, View>> & { values: View };

/** Whether the sample at `index` is a gap, masked or without weight. */
export function isMissing({ values, mask, weights }: Inputs, index: readonly number[]): boolean {
  if (Number.isNaN(sampleAt(values, index))) return true;
  return (mask !== undefined && sampleAt(mask, index) !== 0) || (weights !== undefined && !sampleAt(weights, index));
}

export function sampleAt(view: View, index: readonly number[]): number {
  return view.data[view.offset + positionOf(index, view.stride)];
}
