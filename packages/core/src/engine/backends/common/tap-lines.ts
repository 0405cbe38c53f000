import { multiples, outerSum, stridesOf } from "../../../arrays/shape.js";

/** A tap of the flipped kernel, and where its sample lies in the window. */
export interface Tap {
  index: number;
  offset: number;
}

/**
 * The taps that a loop which slides along `axis` meets one after another. A vector is `lanes` neighbours in a row, so along
 * a row the taps of a line are that far apart.
 */
export function tapLines(shape: readonly number[], strides: readonly number[], axis: number, lanes = 2): Tap[][] {
  const spacing = axis === shape.length - 1 ? lanes : 1;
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
