import { sizeOf } from "../arrays/shape.js";
import type { Arena } from "../backend/arena.js";
import type { Address } from "../backend/routines.js";

/** A transform laid out for the WebAssembly loops; assembly/fft.ts gives the format. */
export interface Stages {
  address: Address;
  count: number;
}

/** The radices of a length of the form 2^a · 3^b · 5^c, in the order in which the forward transform uses them. */
export function radicesOf(length: number): number[] {
  const radices: number[] = [];
  let rest = length;
  for (const radix of [5, 4, 3, 2]) for (; rest % radix === 0; rest /= radix) radices.push(radix);
  return radices;
}

/** Writes the stages and twiddle factors of a transform over every axis of a block. */
export function storeStages(arena: Arena, lengths: readonly number[]): Stages {
  const fields: number[] = [];
  let span = sizeOf(lengths);
  for (const length of lengths) {
    const run = span / length;
    for (const radix of radicesOf(length)) {
      fields.push(radix, span, run, arena.storeDoubles(twiddles(span / run, radix)));
      span /= radix;
    }
  }
  return { address: arena.storeIntegers(fields), count: fields.length / 4 };
}

const cachedTwiddles = new Map<number, Float64Array>();
/** Longer tables are not kept, which bounds the cache at a few megabytes. */
const LONGEST_CACHED = 16384;

/** cos and sin of −2π·j·r / length, each twice, for each butterfly j and each of its outputs r from 1. */
function twiddles(length: number, radix: number): Float64Array {
  const cached = cachedTwiddles.get(length * 8 + radix);
  if (cached) return cached;
  const table = new Float64Array((4 * (radix - 1) * length) / radix);
  for (let j = 0, next = 0; j < length / radix; j++) {
    for (let r = 1; r < radix; r++, next += 4) {
      // The angle nearest to zero has the least round-off.
      const turns = (j * r - (2 * j * r > length ? length : 0)) / length;
      table[next] = table[next + 1] = Math.cos(2 * Math.PI * turns);
      table[next + 2] = table[next + 3] = -Math.sin(2 * Math.PI * turns);
    }
  }
  if (length <= LONGEST_CACHED) cachedTwiddles.set(length * 8 + radix, table);
  return table;
}
