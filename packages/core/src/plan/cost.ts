// The cost model, in nanoseconds on one core. Only its ratios choose a method; test/bench/auto.js checks the choices.
import { sizeOf } from "../arrays/shape.js";
import type { Backend } from "../backend/wasm.js";
import type { Plan } from "./plan.js";

/** One tap for one output, in the direct loop. */
const TAP = 0.1;
/** Starting and storing one output of a pass. */
const OUTPUT = 0.15;
/** Copying a sample in and looking at it, or copying an output out. */
const COPY = 0.5;
/** Starting the copy of one row, in samples. */
export const ROW_OVERHEAD = 400;
const TILE = 8000;

/** How much slower the JavaScript back end runs the loops. */
const SLOWDOWN: Record<Backend, number> = { "wasm-simd": 1, javascript: 12 };

/** A tile's samples: its outputs, and the rim that their windows reach. */
export function planeOf(tile: readonly number[], kernelShape: readonly number[]): number[] {
  return tile.map((length, axis) => length + kernelShape[axis] - 1);
}

/** One pass of `taps` taps over a box of outputs. Rows are summed 16 outputs at a time. */
export function tapsCost(box: readonly number[], taps: number, backend: Backend): number {
  const width = box[box.length - 1];
  return (sizeOf(box) / width) * Math.ceil(width / 16) * 16 * (OUTPUT + taps * TAP) * SLOWDOWN[backend];
}

/** Forward, multiply and backward for one group of four blocks. */
export function fftCost(lengths: readonly number[], backend: Backend): number {
  const points = sizeOf(lengths);
  // A point takes 48 bytes with its spectrum, so beyond 2^14 points the first stages miss a 1 MB cache.
  const levels = Math.log2(points) + 0.6 * Math.max(0, Math.log2(points) - 14);
  return (100 + points * (2.5 + 0.95 * levels)) * SLOWDOWN[backend];
}

/** Adding one sample's taps to the sums. */
export function scatterCost(kernelShape: readonly number[], backend: Backend): number {
  const taps = sizeOf(kernelShape);
  return (3 + 1.2 * (taps / kernelShape[kernelShape.length - 1]) + 0.2 * taps) * Math.sqrt(SLOWDOWN[backend]);
}

/** The three ways to find sum_valid(k) in a tile with this many missing samples; tile/validity.ts describes them. */
export function validityCosts(
  { problem, backend, tile, passCost, factors }: Plan,
  missing: number,
): Record<"dense" | "subtracted" | "mixed", number> {
  const { shape } = problem.kernel;
  const subtracted = missing * scatterCost(shape, backend);
  const first = shape.findIndex((length) => length > 1);
  const rest = shape.slice(first + 1);
  if (!factors || factors.underflows || first < 0 || sizeOf(rest) === 1)
    return { dense: passCost, subtracted, mixed: Number.POSITIVE_INFINITY };
  return {
    dense: passCost,
    subtracted,
    mixed: missing * scatterCost(rest, backend) + tapsCost(tile, shape[first], backend),
  };
}

/** Loading and storing one tile. */
export function transferCost(tile: readonly number[], plane: readonly number[]): number {
  const copied = (box: readonly number[]) => sizeOf(box) * (1 + ROW_OVERHEAD / box[box.length - 1]);
  return TILE + COPY * (copied(plane) + copied(tile));
}
