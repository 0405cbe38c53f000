import { ArgumentError } from "../validation/errors.js";
import { toFloat64 } from "./input.js";
import { formatShape } from "./shape.js";
import type { ArrayInput } from "./types.js";

/** A 1-D input as doubles, of the same `length` as x if that is given. It may share the input's memory. */
export function toSeries(input: ArrayInput, name: string, length?: number): Float64Array {
  const { data, shape } = toFloat64(input, name);
  if (shape.length !== 1) {
    throw new ArgumentError(name, shape, `has shape ${formatShape(shape)}, but must be 1-D; pass one row or column`);
  }
  if (length !== undefined && data.length !== length) {
    throw new ArgumentError(name, shape, `has ${data.length} samples but x has ${length}; give one for each x`);
  }
  return data;
}
