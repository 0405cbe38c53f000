import { outerProduct } from "../../arrays/outer-product.js";
import { advance, greatestCommonDivisor, stridesOf, unravel } from "../../arrays/shape.js";
import type { NdArray } from "../../arrays/types.js";

/** A kernel as the outer product of one vector for each axis. */
export interface Factors {
  vectors: Float64Array[];
  /** Whether the kernel's far taps underflowed, so that the product matches them only to within `UNDERFLOW`. */
  underflows: boolean;
  /** The largest relative difference between any other tap and the product. */
  mismatch: number;
}

/** Taps below this share of the largest are too close to underflow to keep their digits. */
export const UNDERFLOW = 1e-280;

/** The kernel's factors, if every tap matches their product to within `tolerance` of its own size. */
export function factorize(
  { data, shape }: NdArray<Float64Array>,
  isWhole: boolean,
  tolerance: number,
): Factors | undefined {
  let peak = 0;
  for (let i = 1; i < data.length; i++) if (Math.abs(data[i]) > Math.abs(data[peak])) peak = i;
  if (data[peak] === 0)
    return { vectors: shape.map((length) => new Float64Array(length)), underflows: false, mismatch: 0 };

  // If there are factors, the lines through the largest tap are multiples of them.
  const centre = unravel(peak, shape);
  let scale = data[peak];
  const vectors = stridesOf(shape).map((stride, axis) => {
    const line = new Float64Array(shape[axis]).map((_, i) => data[peak + (i - centre[axis]) * stride]);
    // Whole factors keep sums of whole numbers exact.
    const divisor = isWhole ? line.reduce(greatestCommonDivisor) : data[peak];
    scale /= data[peak] / divisor;
    return line.map((tap) => tap / divisor);
  });
  // The scale goes on an axis that is summed anyway.
  const scaled = Math.max(
    0,
    shape.findIndex((length) => length > 1),
  );
  for (const [axis, vector] of vectors.entries()) {
    if (shape[axis] > 1 || axis === scaled) continue;
    scale *= vector[0];
    vector[0] = 1;
  }
  vectors[scaled] = vectors[scaled].map((tap) => tap * scale);

  const negligible = UNDERFLOW * Math.abs(data[peak]);
  const last = vectors[shape.length - 1];
  const row = shape.slice(1).fill(0);
  let underflows = false;
  let mismatch = 0;
  let next = 0;
  do {
    let outer = 1;
    for (let axis = 0; axis < row.length; axis++) outer *= vectors[axis][row[axis]];
    const isZeroRow = outer === 0 && row.some((index, axis) => vectors[axis][index] === 0);
    for (let i = 0; i < last.length; i++) {
      const tap = data[next++];
      const difference = Math.abs(tap - outer * last[i]);
      if (Math.abs(tap) > negligible) {
        if (difference > mismatch * Math.abs(tap)) mismatch = difference / Math.abs(tap);
        if (mismatch > (isWhole ? 0 : tolerance)) return undefined;
      } else if (difference > negligible) return undefined;
      else if (tap !== 0 || !(isZeroRow || last[i] === 0)) underflows = true;
    }
  } while (advance(row, shape));
  return { vectors, underflows, mismatch };
}

/** The product of every factor but the first that has several taps. */
export function productOfRest(vectors: readonly Float64Array[]): Float64Array {
  const first = vectors.findIndex(({ length }) => length > 1);
  const rest = vectors.map((data, axis) => (axis === first ? Float64Array.of(1) : data));
  return outerProduct(rest.map((data) => ({ data, shape: [data.length] }))).data;
}
