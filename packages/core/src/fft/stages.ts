import { multiples, outerSum, sizeOf } from "../arrays/shape.js";
import type { Arena } from "../backend/arena.js";
import type { Stages } from "../backend/simd-routines.js";

/** The radices of a length of the form 2^a · 3^b · 5^c, in the order in which the forward transform uses them. */
export function radicesOf(length: number): number[] {
  const radices: number[] = [];
  for (let rest = length; rest > 1; rest /= radices[radices.length - 1]) {
    radices.push(rest === 8 ? 8 : ([5, 3, 4].find((radix) => rest % radix === 0) ?? 2));
  }
  return radices;
}

/** Longer axes are not split, because their samples would be fetched from all over the cache. */
const LONGEST_SPLIT = 2048;

/**
 * A cyclic convolution whose length is a product of coprime factors is also one over as many axes, of those lengths
 * (Agarwal and Cooley). That saves the twiddle factors between them.
 */
export function coprimeFactors(length: number): number[] {
  if (length > LONGEST_SPLIT) return [length];
  return [5, 3, 2].flatMap((prime) => {
    let power = 1;
    while (length % (power * prime) === 0) power *= prime;
    return power > 1 ? [power] : [];
  });
}

/** The sample that stands at each place of an axis which is split into its `coprimeFactors`. */
export function sampleOrder(length: number): number[] {
  return outerSum(coprimeFactors(length).map((factor) => multiples(factor, length / factor))).map((i) => i % length);
}

/** Writes the stages and twiddle factors of a transform over these axes, whose entries are runs of `width` points. */
export function storeStages(arena: Arena, lengths: readonly number[], width = 1): Stages {
  const fields: number[] = [];
  let span = sizeOf(lengths) * width;
  for (const length of lengths) {
    const run = span / length;
    for (const radix of radicesOf(length)) {
      fields.push(radix, span, run, span / run === radix ? 0 : arena.storeDoubles(twiddles(span / run, radix)));
      span /= radix;
    }
  }
  return [arena.storeIntegers(fields), fields.length / 4];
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
