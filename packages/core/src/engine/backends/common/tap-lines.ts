import { multiples, outerSum, stridesOf } from "../../../arrays/shape.js";

/** A tap of the flipped kernel, and where its sample lies in the window. */
export interface Tap {
  index: number;
  offset: number;
}

/**
 * The taps that a loop which slides along `axis` meets one after another. A vector is two neighbours in a row, so along
 * a row a line takes every other tap.
 */
export function tapLines(shape: readonly number[], strides: readonly number[], axis: number): Tap[][] {
  const spacing = axis === shape.length - 1 ? 2 : 1;
  const heads = shape.map((length, other) => (other === axis ? Math.min(spacing, length) : length));
  const tapStrides = stridesOf(shape);
  const offsets = outerSum(heads.map((length, other) => multiples(length, strides[other])));
  return outerSum(heads.map((length, other) => multiples(length, tapStrides[other]))).map((head, line) => {
    const phase = Math.floor(head / tapStrides[axis]) % shape[axis];
    return multiples(Math.ceil((shape[axis] - phase) / spacing), spacing).map((i) => ({
      index: head + i * tapStrides[axis],
      offset: offsets[line] + i * strides[axis],
    }));
  });
}
