// From continuous profiles to taps. A pixel is one unit wide, and positions count from the middle of the kernel.

import { CLOSED, integrate, panelsOf } from "../arrays/quadrature.js";
import { advance, formatShape, sizeOf, stridesOf } from "../arrays/shape.js";
import type { NdArray } from "../arrays/types.js";
import { ArgumentError } from "../validation/errors.js";
import { option, say } from "../validation/messages.js";
import type { Sampling } from "./options.js";

export type Kernel = NdArray<Float64Array>;

/** A function of a position, given in axis order. The list is reused from call to call. */
export type Field = (position: readonly number[]) => number;

/** A profile that depends only on the distance from the middle. */
export interface RadialProfile {
  /** Takes the squared distance, which is exact on the grid, so a pixel that lies on a rim is surely inside it. */
  at(distanceSquared: number): number;
  /** The distances at which the profile jumps or bends. */
  edges?: readonly number[];
}

const OFFSETS = {
  center: [0],
  linear: [-0.5, 0.5],
  oversample: Array.from({ length: 10 }, (_, i) => (i - 4.5) / 10),
};

/** `breaks` are places where f may jump or bend. */
function integralOf(f: (x: number) => number, low: number, high: number, breaks: readonly number[] = []): number {
  const cuts = [low, ...breaks.filter((x) => x > low && x < high).sort((a, b) => a - b), high];
  const { sum, magnitude, error } = integrate(panelsOf(f, cuts), CLOSED);
  if (!(error > 1e-6 * magnitude + 1e-300)) return sum;
  const rule = 'is "integrate", but the function is too rough to integrate over a pixel';
  throw new ArgumentError("sampling", "integrate", rule, say`pass a coarser ${option("sampling")}`);
}

/** The tap of the pixel at `centre`. Each axis is walked outwards, so mirrored pixels of an even field agree bit for bit. */
export function samplePixel(field: Field, centre: readonly number[], sampling: Sampling): number {
  if (sampling === "center") return field(centre);
  const position = centre.slice();
  const meanAlong = (axis: number): number => {
    if (axis === centre.length) return field(position);
    const at = (offset: number): number => {
      position[axis] = centre[axis] < 0 ? centre[axis] - offset : centre[axis] + offset;
      return meanAlong(axis + 1);
    };
    if (sampling === "integrate") return integralOf(at, -0.5, 0.5);
    return OFFSETS[sampling].reduce((sum, offset) => sum + at(offset), 0) / OFFSETS[sampling].length;
  };
  return meanAlong(0);
}

/** A kernel with `tapAt` called for the centre of every pixel. */
export function tabulate(shape: number[], tapAt: Field): Kernel {
  const data = new Float64Array(sizeOf(shape));
  const index = shape.map(() => 0);
  let next = 0;
  do data[next++] = tapAt(index.map((i, axis) => i - (shape[axis] - 1) / 2));
  while (advance(index, shape));
  return { data, shape };
}

/** A kernel that is its own mirror image along every axis. `tapAt` gets centres with no negative coordinate. */
export function tabulateMirrored(shape: number[], tapAt: Field): Kernel {
  const data = new Float64Array(sizeOf(shape));
  const strides = stridesOf(shape);
  const centre = shape.map(() => 0);
  const fill = (axis: number, start: number) => {
    const [length, step] = [shape[axis], strides[axis]];
    for (let i = 0; 2 * i < length; i++) {
      const near = start + i * step;
      const far = start + (length - 1 - i) * step;
      centre[axis] = (length - 1) / 2 - i;
      if (axis === shape.length - 1) data[near] = data[far] = tapAt(centre);
      else {
        fill(axis + 1, near);
        data.copyWithin(far, near, near + step);
      }
    }
  };
  fill(0, 0);
  return { data, shape };
}

/** Samples a radial profile on one axis or two. */
export function sampleRadial(profile: RadialProfile, shape: number[], sampling: Sampling): Kernel {
  const field: Field = (position) => profile.at(position[0] * position[0] + (position[1] ?? 0) ** 2);
  const tapAt: Field = (centre) =>
    sampling === "integrate" ? integrateRadial(profile, centre) : samplePixel(field, centre, sampling);
  if (shape.length === 1) return tabulateMirrored(shape, tapAt);
  // A square kernel equals its transpose bit for bit, so half of its taps are looked up.
  const side = shape[0] === shape[1] ? Math.ceil(shape[0] / 2) : 0;
  const known = new Float64Array(side * side);
  const sorted = [0, 0];
  return tabulateMirrored(shape, (centre) => {
    sorted[0] = Math.min(centre[0], centre[1]);
    sorted[1] = Math.max(centre[0], centre[1]);
    if (side === 0) return tapAt(sorted);
    // Rows come from the outside in.
    const entry = Math.floor(sorted[0]) * side + Math.floor(sorted[1]);
    if (centre[0] >= centre[1]) known[entry] = tapAt(sorted);
    return known[entry];
  });
}

/** A pixel's integral is one over distance: of the profile times the length of the circle's arc within the pixel. */
function integrateRadial({ at, edges = [] }: RadialProfile, centre: readonly number[]): number {
  // A pixel that straddles an axis is twice its outer half.
  const copies = centre.reduce((product, x) => (x === 0 ? 2 * product : product), 1);
  const [y0, x0] = centre.map((x) => Math.max(0, x - 0.5));
  const [y1, x1] = centre.map((x) => x + 0.5);
  if (centre.length === 1) return copies * integralOf((r) => at(r * r), y0, y1, edges);

  const arc = (r: number): number => {
    const across = (side: number) => Math.sqrt(Math.max(0, (r - side) * (r + side)));
    const from = Math.max(Math.atan2(across(x1), x1), Math.atan2(y0, across(y0)));
    const to = Math.min(Math.atan2(across(x0), x0), Math.atan2(y1, across(y1)));
    return r * Math.max(0, to - from);
  };
  const [nearest, farthest] = [Math.hypot(y0, x0), Math.hypot(y1, x1)];
  // The arc vanishes at the very middle, which would hide a narrow peak there: close in on it by halves.
  const halves = nearest === 0 ? Array.from({ length: 30 }, (_, i) => 0.5 ** (i + 2)) : [];
  const breaks = [...edges, ...halves, Math.hypot(y0, x1), Math.hypot(y1, x0)];
  return copies * integralOf((r) => at(r * r) * arc(r), nearest, farthest, breaks);
}

/** Scales a kernel with no negative tap to sum to 1, in place. */
export function toUnitSum(kernel: Kernel): Kernel {
  const { data, shape } = kernel;
  let sum = 0;
  for (let i = 0; i < data.length; i++) sum += data[i];
  if (!(sum > 0)) {
    const rule = `is 0 at every point sampled in its shape ${formatShape(shape)}`;
    throw new ArgumentError(
      "kernel",
      shape,
      rule,
      "widen it",
      say`enlarge ${option("size")}`,
      say`pass ${option("sampling", "integrate")}`,
    );
  }
  for (let i = 0; i < data.length; i++) data[i] /= sum;
  return kernel;
}
