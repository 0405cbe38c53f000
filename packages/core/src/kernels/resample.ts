// Takes a kernel or a point-spread function to pixels of another size, and puts its centre on one.
import { advance, checkSize, sizeOf, stridesOf } from "../arrays/shape.js";
import { MAX_TAPS } from "../engine/problem/taps.js";
import type { Kernel } from "./sampling.js";

/** Along one axis, tap i of a kernel lies (i − centre) · step new pixels from the new centre. A negative step mirrors it. */
export interface Placing {
  step: number;
  centre: number;
}

/** Scales that differ by less than this share are one, as headers round them. */
const SAME_SCALE = 2e-3;
/** Negative taps that add up to less than this share of the sum are the faint ripple of a well sampled kernel. */
const RIPPLE = 2e-4;

export const isSameScale = (placings: readonly Placing[]) =>
  placings.every(({ step }) => Math.abs(Math.abs(step) - 1) < SAME_SCALE);

/**
 * The kernel on the new pixels, with an odd size and the same sum. Polynomials through six pixels keep its moments, and so its
 * width. They ring beside a step, so a kernel that only moves, or that `staysPositive`, then takes straight lines instead.
 */
export function resampled(kernel: Kernel, given: readonly Placing[], staysPositive = false): Kernel {
  const placings = given.map(({ step, centre }) => ({
    step: Math.abs(Math.abs(step) - 1) < SAME_SCALE ? Math.sign(step) : step,
    centre,
  }));
  if (
    placings.every(({ step, centre }, axis) => step === 1 && 2 * centre + 1 === kernel.shape[axis] && centre % 1 === 0)
  )
    return kernel;
  const through = (points: number) =>
    placings.reduce((own, placing, axis) => along(own, axis, placing, points), kernel);
  let result = through(6);
  const sum = sumOf(kernel.data);
  if (kernel.data.every((tap) => tap >= 0)) {
    const rings = sumOf(result.data.map((tap) => Math.min(tap, 0))) < -RIPPLE * sum;
    if (!rings) result.data = result.data.map((tap) => Math.max(tap, 0));
    else if (staysPositive || placings.every(({ step }) => Math.abs(step) === 1)) result = through(2);
  }
  // A kernel that sums to about 0, as a derivative does, has no sum to restore.
  const factor = Math.abs(sum) > 0.01 * sumOf(kernel.data.map(Math.abs)) ? sum / sumOf(result.data) : 1;
  return { data: result.data.map((tap) => tap * factor), shape: result.shape };
}

const sumOf = (values: Float64Array) => values.reduce((sum, value) => sum + value, 0);

/** The weight, in the polynomial through this many whole numbers about `t`, of the one at 0. */
function lagrange(t: number, points: number): number {
  const low = Math.floor(Math.abs(t)) - points / 2 + 1;
  if (low > 0) return 0;
  let weight = 1;
  for (let k = low; k < low + points; k++) if (k !== 0) weight *= (k - Math.abs(t)) / k;
  return weight;
}

/** Larger pixels share out each tap as they would be interpolated from, and smaller ones interpolate the taps. */
function along({ data, shape }: Kernel, axis: number, { step, centre }: Placing, points: number): Kernel {
  const unit = Math.max(1, Math.abs(step));
  const length = shape[axis];
  const isWhole = Math.abs(step) === 1 && centre % 1 === 0;
  const farthest = Math.max(centre, length - 1 - centre) * Math.abs(step);
  const radius = isWhole ? farthest : Math.ceil(farthest + (points / 2) * unit - 1e-6) - 1;
  const resized = shape.map((own, other) => (other === axis ? 2 * radius + 1 : own));
  checkSize("kernel", resized, MAX_TAPS, "check the kernel's pixel scale");
  const result = new Float64Array(sizeOf(resized));
  const [outer, inner] = [sizeOf(shape.slice(0, axis)), sizeOf(shape.slice(axis + 1))];
  for (let i = 0; i < length; i++) {
    const place = (i - centre) * step;
    const last = Math.min(radius, Math.floor(place + (points / 2) * unit));
    for (let pixel = Math.max(-radius, Math.ceil(place - (points / 2) * unit)); pixel <= last; pixel++) {
      const weight = lagrange((pixel - place) / unit, points) / unit;
      for (let slab = 0; slab < outer && weight !== 0; slab++) {
        const [from, to] = [(slab * length + i) * inner, (slab * resized[axis] + radius + pixel) * inner];
        for (let k = 0; k < inner; k++) result[to + k] += weight * data[from + k];
      }
    }
  }
  return { data: result, shape: resized };
}

/**
 * The middle along each axis. At an even size that lies between two taps, unless the kernel is plainly centred on one of
 * those, as the point-spread function of an FFT imager is.
 */
export function centresOf({ data, shape }: Kernel): number[] {
  const strides = stridesOf(shape);
  return shape.map((length, axis) => {
    const middle = (length - 1) / 2;
    if (length % 2 === 1 || length < 4) return middle;
    let [moment, total] = [0, 0];
    for (let i = 0; i < data.length; i++) {
      moment += data[i] ** 2 * (Math.floor(i / strides[axis]) % length);
      total += data[i] ** 2;
    }
    return [middle - 0.5, middle + 0.5].find((tap) => Math.abs(moment / total - tap) < 0.15) ?? middle;
  });
}

/** A kernel cut down, or padded with zeros, by as much at both ends of each axis. */
export function withShape({ data, shape }: Kernel, wanted: number[]): Kernel {
  const result = new Float64Array(sizeOf(wanted));
  const strides = stridesOf(wanted);
  const index = shape.map(() => 0);
  for (const value of data) {
    const place = index.map((i, axis) => i + ((wanted[axis] - shape[axis]) >> 1));
    if (place.every((i, axis) => i >= 0 && i < wanted[axis]))
      result[place.reduce((sum, i, axis) => sum + i * strides[axis], 0)] = value;
    advance(index, shape);
  }
  return { data: result, shape: wanted };
}
