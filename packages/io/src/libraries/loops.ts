// The inner loops of ../../assembly. They share one memory, in whose rooms nothing is kept from one call to the next.
// Each is only faster: where they cannot run, the general code does their work.
import type { FloatArray } from "@nanvolve/core";
import { otherLoops } from "@nanvolve/core/internal";
import { SIMD } from "../generated/binaries.js";

export interface Loops {
  /** Packs up to `LOOP_BYTES` as a block of Deflate that ends on a byte, and gives its length. `matches` is as long as they are. */
  deflateBlock(start: number, length: number, matches: number, out: number, isLast: boolean): number;
  /** The checksum of a zlib stream, carried on over these bytes. */
  adler32(start: number, length: number, before: number): number;
  /** Makes gaps of the floats of this width that lie in a range, with its ends. */
  blankBetween(start: number, length: number, width: number, low: number, high: number): void;
  /** Squares float32 errors. 0 if any is negative, or is above 0 and has a square that is not between these bounds. */
  squareSingles(start: number, length: number, least: number, most: number): 0 | 1;
  takeRoots(start: number, length: number, width: number): void;
  /** Marks, 32 to a word, the doubles that have any of these bits, or without bits are not 0 or NaN, and gives their number. */
  markFlagged(start: number, words: number, bits: number, marks: number): number;
  /**
   * Lists the lines from byte `from` of a text, for as long as they are plain and end before `limit`, and gives their number.
   * Their starts have `offset` added. One more entry holds the start of the next line, and the bits that any of them has.
   */
  noteLines(text: number, from: number, limit: number, offset: number, starts: number, bits: number): number;
  /**
   * Parses the rows that start at these bytes of a text, and overwrites `starts`. Each of the `columns` is the address of its first
   * number, plus 1 for dates; or -1 to pass it over. It lists the rows that are not plain in `left`, and gives their number.
   */
  parseRows(
    text: number,
    starts: number,
    rows: number,
    columns: number,
    width: number,
    delimiter: number,
    mark: number,
    powers: number,
    rowBytes: number,
    left: number,
  ): number;
}

/** The most input of one call. With its results, it stays in the second-level cache. */
export const LOOP_BYTES = 2 ** 19;

/** The loops' own tables lie below `POWERS`, which is kept for the powers of ten. */
export const POWERS = 2 ** 16;

/** The address of one of five rooms, which each hold `LOOP_BYTES` doubles and a margin. The memory ends with them. */
export const room = (number: 0 | 1 | 2 | 3 | 4 | 5) => 2 * POWERS + number * (8 * LOOP_BYTES + POWERS);

let started: { loops: Loops; buffer: ArrayBuffer } | undefined | null = null;

export function innerLoops(): { loops: Loops; buffer: ArrayBuffer } | undefined {
  if (started === null) started = otherLoops<Loops>(SIMD, room(5));
  return started;
}

/** The first-level cache holds this many. */
export const PIECE_SAMPLES = 2 ** 12;

/** Has a loop change samples in place, a piece at a time, until it gives 0 for one. Gives the number that it has changed. */
export function changeInPlace(
  samples: FloatArray,
  change: (loops: Loops, start: number, length: number) => unknown,
): number {
  const inner = samples.length >= PIECE_SAMPLES && innerLoops();
  if (!inner) return 0;
  const held = new (samples.BYTES_PER_ELEMENT === 4 ? Float32Array : Float64Array)(
    inner.buffer,
    room(0),
    PIECE_SAMPLES,
  );
  for (let done = 0; done < samples.length; done += held.length) {
    const piece = samples.subarray(done, done + held.length);
    held.set(piece);
    held.fill(0, piece.length);
    if (change(inner.loops, room(0), piece.byteLength) === 0) return done;
    piece.set(held.subarray(0, piece.length));
  }
  return samples.length;
}
