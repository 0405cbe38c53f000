// Writes the loop that takes each gap's taps from the sums that it reaches.
import { multiples, outerSum } from "../arrays/shape.js";
import type { Arena } from "../backend/arena.js";
import type { Address } from "../backend/routines.js";
import type { Int, Vector, Writer } from "../codegen/writer.js";

/** A plane less the kernel's reach, and the start and end of a list of positions, all in bytes. */
type Gaps = [plane: Int, list: Int, end: Int];

/** The function takes `Gaps`, and then what `storePadded` gives, in bytes. */
export function writeSubtraction(code: Writer, shape: readonly number[], strides: readonly number[]): void {
  const [target, list, end, taps] = code.parameters;
  forEachGap(code, [target, list, end], shape, strides, (corner, offsets) => subtractTaps(code, corner, offsets, taps));
}

/** Visits the first sum that each gap reaches, with the bytes from there to each vector of those that it reaches. */
export function forEachGap(
  code: Writer,
  [plane, list, end]: Gaps,
  shape: readonly number[],
  strides: readonly number[],
  visit: (corner: Int, offsets: number[]) => void,
): void {
  const columns = multiples(Math.ceil(shape[shape.length - 1] / 2), 16);
  const rows = shape.slice(0, -1).map((length, axis) => multiples(length, 8 * strides[axis]));
  code.repeatUntil(end, [[list, 4]], (entry) =>
    visit(code.plus(plane, code.times(code.loadInt(entry), 8)), outerSum([...rows, columns])),
  );
}

export function subtractTaps(
  code: Writer,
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

/** The taps, with each row padded to an even length. */
export function storePadded(arena: Arena, taps: Float64Array, shape: readonly number[]): Address {
  const width = shape[shape.length - 1];
  const pitch = width + (width % 2);
  const padded = new Float64Array((taps.length / width) * pitch);
  for (let i = 0; i < taps.length; i++) padded[Math.floor(i / width) * pitch + (i % width)] = taps[i];
  return arena.storeDoubles(padded);
}
