// The variances that independent samples would need, to give a sum the variance that correlated ones give it.
import { toArray, type View } from "../arrays/input.js";
import { outerProduct } from "../arrays/outer-product.js";
import { sizeOf, stridesOf } from "../arrays/shape.js";
import type { FloatArray, NdArray } from "../arrays/types.js";
import { convolvePlain } from "../convolve/plain.js";
import { defaultBackend } from "../engine/backends/choice.js";
import type { Inputs } from "../engine/problem/inputs.js";
import type { Overlap } from "./overlap.js";
import { suitsFloat32 } from "./range.js";

type FloatType = { new (length: number): FloatArray; name: string };

/** σ² (a ∗ h) / a, with a = w σ and 0 in gaps, for a block whose first sample has the index `first`. */
export function inflated(
  block: Inputs & { variance: View },
  first: readonly number[],
  overlaps: readonly Overlap[],
  threads?: number,
): NdArray {
  const { shape } = block.values;
  // Float32 has digits to spare for an approximation, and is summed twice as fast.
  const Type: FloatType = !block.weights && suitsFloat32(block.variance) ? Float32Array : Float64Array;
  const variance = toArray(block.variance, "variance").data;
  const a = scratchOf(Type, variance.length);
  const hasOdd = rootsWhereValid(a, variance, toArray(block.values, "data").data);
  if (block.mask) zeroWhereMasked(a, toArray(block.mask, "mask").data);
  if (block.weights) weigh(a, toArray(block.weights, "weights").data);
  const sums = correlated({ data: a, shape }, first, overlaps, threads);
  if (block.weights || hasOdd || overlaps.some(({ lags }) => lags.data.some((lag) => lag < 0)))
    scaleBySums(sums.data, a, variance);
  else multiply(sums.data, a);
  return sums;
}

let spare: WeakRef<ArrayBuffer> | undefined;

/** Room until the next call. Fresh memory would cost as much as a pass over it. */
function scratchOf(Type: FloatType, length: number): FloatArray {
  const bytes = length * (Type === Float32Array ? 4 : 8);
  const kept = spare?.deref();
  const buffer = kept && kept.byteLength >= bytes ? kept : new ArrayBuffer(bytes);
  if (buffer !== kept) spare = new WeakRef(buffer);
  return new (Type as typeof Float64Array)(buffer, 0, length);
}

/** a ∗ h, in a new array. */
export function correlated(
  a: NdArray,
  first: readonly number[],
  overlaps: readonly Overlap[],
  threads?: number,
): NdArray {
  // An axis of equal blocks is taken as two: the blocks, and the samples within one, along which h lies.
  const lengths = a.shape.map((length, axis) => {
    const size = overlaps.map(({ axes, sizes }) => sizes?.[axes.indexOf(axis)]).find(Boolean);
    return size ? [length / size, size] : [length];
  });
  const inner = (axis: number) => lengths.slice(0, axis + 1).flat().length - 1;
  const starts = lengths.flatMap((own, axis) => own.map(() => first[axis]));
  const { data } = joined(overlaps.map((overlap) => ({ ...overlap, axes: overlap.axes.map(inner) }))).reduce(
    (sums: NdArray, overlap) => filtered(sums, starts, overlap, threads),
    { data: a.data, shape: lengths.flat() },
  );
  const sums = { data: data === a.data ? data.slice() : data, shape: a.shape };
  for (const { gain } of overlaps) if (gain) applyGain(sums, first[gain.axis], gain);
  return sums;
}

/** Past this, a variance is as good as infinite. */
const HUGE = 1e36;

/** Tells whether some variance is unknown or huge. It stays so, and does not spread further than the kernel takes it. */
function rootsWhereValid(roots: FloatArray, variance: FloatArray, values: FloatArray): boolean {
  const most = roots instanceof Float32Array ? HUGE : Number.MAX_VALUE;
  const quickly = defaultBackend().rootsWhereValid;
  if (quickly && roots instanceof Float32Array) return quickly(roots, variance, values, most);
  let hasOdd = false;
  for (let i = 0; i < roots.length; i++) {
    const square = variance[i];
    if (Number.isNaN(values[i])) roots[i] = 0;
    else if (square >= 0 && square <= most) roots[i] = Math.sqrt(square);
    else {
      roots[i] = 0;
      hasOdd = true;
    }
  }
  return hasOdd;
}

function multiply(sums: FloatArray, a: FloatArray): void {
  const { multiplyRoots } = defaultBackend();
  if (multiplyRoots && sums instanceof Float32Array && a instanceof Float32Array) multiplyRoots(sums, a);
  else for (let i = 0; i < sums.length; i++) sums[i] = Math.abs(sums[i] * a[i]);
}

function zeroWhereMasked(a: FloatArray, mask: FloatArray): void {
  for (let i = 0; i < a.length; i++) if (mask[i] !== 0) a[i] = 0;
}

function weigh(a: FloatArray, weights: FloatArray): void {
  for (let i = 0; i < a.length; i++) if (a[i] > 0) a[i] *= weights[i] || 0;
}

function scaleBySums(sums: FloatArray, a: FloatArray, variance: FloatArray): void {
  for (let i = 0; i < sums.length; i++) sums[i] = a[i] > 0 ? (sums[i] / a[i]) * variance[i] : variance[i];
}

/** The engine takes a product of lines in one pass, up to this many taps. */
const MOST_JOINT_TAPS = 2 ** 16;

function joined(overlaps: readonly Overlap[]): readonly Overlap[] {
  const parts = overlaps.filter(
    ({ lags, places }) => lags.data.length > 1 || lags.data[0] !== 1 || places.some(Boolean),
  );
  const isJoint = parts.every(({ axes, places }) => axes.length === 1 && !places[0]);
  if (parts.length < 2 || !isJoint || sizeOf(parts.map(({ lags }) => lags.data.length)) > MOST_JOINT_TAPS) return parts;
  const [axes, wraps] = [parts.flatMap((part) => part.axes), parts.flatMap((part) => part.wraps)];
  return [{ axes, wraps, places: [], lags: outerProduct(parts.map(({ lags }) => lags)) }];
}

function filtered(array: NdArray, first: readonly number[], overlap: Overlap, threads?: number): NdArray {
  const { axes, lags, wraps, places } = overlap;
  const moves = places.flatMap((cells, own) => {
    if (!cells) return [];
    const axis = axes[own];
    const part = new Int32Array(array.shape[axis]);
    let least = Number.POSITIVE_INFINITY;
    for (let i = 0; i < part.length; i++) {
      part[i] = cells[(first[axis] + i + cells.length) % cells.length];
      least = Math.min(least, part[i]);
    }
    for (let i = 0; i < part.length; i++) part[i] -= least;
    return { axis, cells: part };
  });
  const spread = moves.reduce((own, { axis, cells }) => moved(own, axis, cells, true), array);
  const boundary = wraps.map((isCircle) => (isCircle ? "wrap" : "fill"));
  const sums: NdArray = convolvePlain(spread, lags, { axes, boundary, threads });
  return moves.reduce((own, { axis, cells }) => moved(own, axis, cells, false), sums);
}

/** Adds each sample along `axis` into its cell if `isOutward`, and otherwise reads each back from its cell. */
function moved({ data, shape }: NdArray, axis: number, cells: Int32Array, isOutward: boolean): NdArray {
  let count = isOutward ? 0 : shape[axis];
  for (let i = 0; i < cells.length; i++) count = Math.max(count, cells[i] + 1);
  const result = shape.map((length, own) => (own !== axis ? length : isOutward ? count : cells.length));
  const target = new (data.constructor as FloatType)(sizeOf(result));
  const stride = stridesOf(shape)[axis];
  for (let outer = 0; outer < data.length / (stride * shape[axis]); outer++) {
    const [samples, places] = [outer * cells.length * stride, outer * count * stride];
    if (isOutward) addInto(target, places, data, samples, cells, stride);
    else readBack(target, samples, data, places, cells, stride);
  }
  return { data: target, shape: result };
}

function addInto(
  target: FloatArray,
  to: number,
  source: FloatArray,
  from: number,
  cells: Int32Array,
  stride: number,
): void {
  if (stride === 1) for (let i = 0; i < cells.length; i++) target[to + cells[i]] += source[from + i];
  else
    for (let i = 0, at = from; i < cells.length; i++)
      for (let cell = to + cells[i] * stride, end = at + stride; at < end; at++) target[cell++] += source[at];
}

function readBack(
  target: FloatArray,
  to: number,
  source: FloatArray,
  from: number,
  cells: Int32Array,
  stride: number,
): void {
  if (stride === 1) for (let i = 0; i < cells.length; i++) target[to + i] = source[from + cells[i]];
  else
    for (let i = 0; i < cells.length; i++)
      target.set(source.subarray(from + cells[i] * stride, from + (cells[i] + 1) * stride), to + i * stride);
}

function applyGain({ data, shape }: NdArray, first: number, { axis, factors }: NonNullable<Overlap["gain"]>): void {
  const stride = stridesOf(shape)[axis];
  const start = (first + factors.length) % factors.length;
  for (let at = 0; at < data.length; )
    for (let row = 0, own = start; row < shape[axis]; row++, own = own + 1 < factors.length ? own + 1 : 0)
      for (const end = at + stride; at < end; at++) data[at] *= factors[own];
}
