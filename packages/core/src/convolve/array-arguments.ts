// The options that are arrays: what is known about each sample, and where the result goes.
import { isContiguous, toArray, toView, typedArrayName, type View } from "../arrays/input.js";
import { formatShape, sameShape, sizeOf, unravel } from "../arrays/shape.js";
import type { ArrayInput, FloatArray } from "../arrays/types.js";
import { type Inputs, isMissing } from "../engine/problem/inputs.js";
import { ArgumentError, describe } from "../validation/errors.js";
import { numberWhere } from "../validation/options.js";
import type { ConvolveOptions } from "./options.js";

/** The views that `inputsOf` has made, which come back to it on their way to the engine. */
const checked = new WeakSet<object>();

/** A view of our own making, which needs no check. */
export function trusted(view: View): View {
  checked.add(view);
  return view;
}

/** For errors, `first` is the place of the values in a larger array. */
export function inputsOf(
  values: View,
  options: Pick<ConvolveOptions, "mask" | "weights" | "variance">,
  first?: number[],
): Inputs {
  const inputs: Inputs = { values };
  if (options.mask !== undefined) inputs.mask = companionOf(options.mask, "mask", values);
  if (options.weights !== undefined) {
    inputs.weights = companionOf(options.weights, "weights", values);
    if (!checked.has(options.weights))
      checkRange(inputs, "weights", Number.MAX_VALUE, "finite and not negative; use 0 to leave a sample out", first);
  }
  if (options.variance !== undefined && options.variance !== false) {
    const { variance } = options;
    if (typeof variance === "number") numberWhere("variance", variance, "0 or more", (value) => value >= 0);
    inputs.variance = companionOf(variance, "variance", values);
    if (!checked.has(variance as object))
      checkRange(inputs, "variance", Number.POSITIVE_INFINITY, "0 or more; mask the sample if it is a gap", first);
  }
  return inputs;
}

/** One number or an array of the trailing axes, seen with the data's shape: it has no stride along the other axes. */
function companionOf(input: ArrayInput | number, name: string, { shape }: Pick<View, "shape">): View {
  const isNumber = typeof input === "number" && name === "variance";
  const view = isNumber
    ? { data: Float64Array.of(input), shape: [], stride: [], offset: 0 }
    : toView(input as ArrayInput, name);
  const leading = shape.length - view.shape.length;
  if (leading >= 0 && sameShape(view.shape, shape.slice(leading)))
    return { ...view, shape, stride: [...new Array(leading).fill(0), ...view.stride] };
  const remedy =
    sizeOf(view.shape) === sizeOf(shape)
      ? `pass { data, shape: ${formatShape(shape)} }`
      : "give one entry for each sample, or an array of its trailing axes";
  throw new ArgumentError(
    name,
    view.shape,
    `has shape ${formatShape(view.shape)}, but must have the data's shape, ${formatShape(shape)}`,
    remedy,
  );
}

/** Refuses an entry outside 0 to `most`, unless its sample is missing anyway: files often put −999 there. */
function checkRange(inputs: Inputs, name: "weights" | "variance", most: number, rule: string, first?: number[]): void {
  const view = inputs[name] as View;
  checked.add(view);
  const { shape, stride } = view;
  // Entries that serve every plane are read once.
  const leading = stride.findIndex((step) => step !== 0);
  const own = shape.map((length, axis) => (leading < 0 || axis < leading ? 1 : length));
  const { data } = toArray({ ...view, shape: own }, name);
  for (let i = nextOutside(data, 0, most); i < data.length; i = nextOutside(data, i + 1, most)) {
    for (let at = i; at < sizeOf(shape); at += data.length) {
      if (isMissing(inputs, unravel(at, shape))) continue;
      const place = formatShape(unravel(at, shape).map((index, axis) => index + (first?.[axis] ?? 0)));
      throw new ArgumentError(name, data[i], `holds ${data[i]} at ${place}, but must be ${rule}`);
    }
  }
}

function nextOutside(data: FloatArray, from: number, most: number): number {
  const { length } = data;
  let i = from;
  for (; i < length; i++) {
    const entry = data[i];
    if (entry < 0 || entry > most) break;
  }
  return i;
}

/** The caller's own array for the result, checked. */
export function outOf(
  out: ArrayInput,
  shape: number[],
  type: string,
  inputs: Inputs,
  kernel: Float64Array,
): FloatArray {
  const storage = typeof out === "object" && out !== null && "data" in out ? out.data : out;
  if (typedArrayName(storage) !== type) {
    throw new ArgumentError(
      "out",
      out,
      `is stored in ${describe(storage)}, but this result needs a ${type} of ${sizeOf(shape)} samples`,
    );
  }
  const view = toView(out, "out");
  const size = sizeOf(shape);
  if (storage === out ? view.data.length !== size : !sameShape(view.shape, shape)) {
    throw new ArgumentError(
      "out",
      view.shape,
      `has shape ${formatShape(view.shape)}, but the result has shape ${formatShape(shape)}`,
      "pass an array of that shape",
    );
  }
  if (!isContiguous(view))
    throw new ArgumentError(
      "out",
      view.stride,
      `has stride ${formatShape(view.stride)}, but must be row-major with no steps`,
      "pass a plain array",
    );
  const data = (
    view.data.length === size ? view.data : view.data.subarray(view.offset, view.offset + size)
  ) as FloatArray;
  const overlaps = (other: ArrayBufferView) =>
    other.buffer === data.buffer &&
    other.byteOffset < data.byteOffset + data.byteLength &&
    data.byteOffset < other.byteOffset + other.byteLength;
  if (overlaps(kernel) || Object.values(inputs).some((input) => overlaps(input.data))) {
    throw new ArgumentError(
      "out",
      out,
      "shares memory with an input, which would be overwritten while it is still needed",
      "pass a separate array",
    );
  }
  return data;
}
