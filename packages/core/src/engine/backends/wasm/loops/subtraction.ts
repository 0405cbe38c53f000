// Generates the loop that takes each gap's taps from the sums that it reaches.

import { multiples, outerSum, positionOf } from "../../../../arrays/shape.js";
import { type Address, endOfList, inBytes } from "../../common/address.js";
import type { Arena } from "../../common/arena.js";
import type { Subtraction } from "../../common/passes.js";
import { subtractionByScatter } from "../../common/scatter.js";
import type { Assembler, Int, Vector } from "../codegen/assembler.js";
import type { WasmContext } from "../runtime/wasm-arena.js";

/** A subtraction of more taps than this is not generated. */
export const MOST_SUBTRACTED_TAPS = 800;

export const subtractionName = (shape: readonly number[], lanes: number) => `subtract ${shape} on ${lanes}`;

/** By the plan's generated loop for this shape, if it has one. */
export function subtractionOf(
  context: WasmContext,
  taps: Float64Array,
  shape: readonly number[],
  span: number,
  lanes = 2,
): Subtraction {
  const subtract = context.generated[subtractionName(shape, lanes)];
  if (!subtract) return subtractionByScatter(context, taps, shape, span, lanes);
  const stored = storePadded(context.arena, taps, shape, lanes);
  const reach = positionOf(
    shape.map((length) => length - 1),
    context.geometry.strides,
  );
  return (target, list, count) =>
    subtract(inBytes(target - reach * (2 / lanes)), inBytes(list), endOfList(list, count), inBytes(stored));
}

/** A buffer less the kernel's reach, and the start and end of a list of positions, all in bytes. */
type Gaps = [buffer: Int, list: Int, end: Int];

/** The function takes `Gaps`, and then what `storePadded` gives, in bytes. */
export function emitSubtraction(code: Assembler, shape: readonly number[], strides: readonly number[]): void {
  const [target, list, end, taps] = code.parameters;
  forEachGap(code, [target, list, end], shape, strides, (corner, offsets) => subtractTaps(code, corner, offsets, taps));
}

/** Visits the first sum that each gap reaches, with the bytes from there to each vector of those that it reaches. */
export function forEachGap(
  code: Assembler,
  [buffer, list, end]: Gaps,
  shape: readonly number[],
  strides: readonly number[],
  visit: (corner: Int, offsets: number[]) => void,
): void {
  const columns = multiples(Math.ceil(shape[shape.length - 1] / code.laneCount), 16);
  const rows = shape.slice(0, -1).map((length, axis) => multiples(length, code.sampleBytes * strides[axis]));
  code.repeatUntil(end, [[list, 4]], (entry) =>
    visit(code.plus(buffer, code.times(code.loadInt(entry), code.sampleBytes)), outerSum([...rows, columns])),
  );
}

export function subtractTaps(
  code: Assembler,
  corner: Int,
  offsets: number[],
  taps: Int,
  onLeft?: (left: Vector) => void,
): void {
  offsets.forEach((offset, i) => {
    const left = code.subtract(code.load(corner, offset), code.load(taps, 16 * i));
    code.store(corner, offset, left);
    onLeft?.(left);
  });
}

/** The taps, with each row padded to whole vectors. */
export function storePadded(arena: Arena, taps: Float64Array, shape: readonly number[], lanes = 2): Address {
  const width = shape[shape.length - 1];
  const pitch = lanes * Math.ceil(width / lanes);
  const padded = new Float64Array((taps.length / width) * pitch);
  for (let i = 0; i < taps.length; i++) padded[Math.floor(i / width) * pitch + (i % width)] = taps[i];
  return arena.storeLanes(padded, lanes);
}
