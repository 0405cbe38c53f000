// How a transform is cut into stages. Each stage splits its span into `radix` independent parts, in place.
import { sizeOf } from "../arrays/shape.js";

/** Instructions for each point in a stage of each radix, and in the twiddle factors between two stages. */
const RADIX_COST: Record<number, number> = {
  2: 9,
  3: 11,
  4: 9.5,
  5: 15,
  6: 12,
  8: 13.5,
  9: 18,
  10: 17.5,
  12: 17,
  15: 22,
  16: 20,
};
const TWIDDLE_COST = 6;
/** Longer axes are not split into coprime factors, because their samples would be fetched from all over the cache. */
const LONGEST_SPLIT = 2048;

/**
 * An axis as coprime factors, each with its radices. A cyclic convolution over such factors is also one over as many
 * axes (Agarwal and Cooley), which need no twiddle factors between them.
 */
export interface Factoring {
  factors: number[][];
  /** Instructions for each point, in one direction. */
  cost: number;
}

/** A point is two real parts, then two imaginary parts. */
export const POINT = 32;

export interface Loop {
  count: number;
  /** Bytes that each turn moves on by, through the points and through twiddle factors. */
  step: number;
  turn?: number;
}

/** Distances are in bytes. */
export interface Stage {
  radix: number;
  /** Between the points of a butterfly, and so between the parts that the stage leaves. */
  step: number;
  /** The butterflies in one part of the stage before, outermost first. The first loop goes through twiddle factors. */
  loops: Loop[];
  /** Where those start in the table. The last stage of a factor has none. */
  twiddles?: number;
}

const factorings = new Map<number, Factoring>();

/** The cheapest way to transform a length of the form 2^a · 3^b · 5^c. */
export function factoringOf(length: number): Factoring {
  let best = factorings.get(length);
  if (best) return best;
  best = chainOf(length);
  for (const prime of length > LONGEST_SPLIT ? [] : [5, 3]) {
    let power = 1;
    while (length % (power * prime) === 0) power *= prime;
    if (power === 1 || power === length) continue;
    const [first, rest] = [chainOf(power), factoringOf(length / power)];
    if (first.cost + rest.cost < best.cost)
      best = { factors: [...first.factors, ...rest.factors], cost: first.cost + rest.cost };
  }
  factorings.set(length, best);
  return best;
}

const chains = new Map<number, Factoring>();

/** The cheapest way as one factor. */
export function chainOf(length: number): Factoring {
  if (length === 1) return { factors: [], cost: 0 };
  let best = chains.get(length);
  if (best) return best;
  best = { factors: [], cost: Number.POSITIVE_INFINITY };
  for (const radix of Object.keys(RADIX_COST).map(Number)) {
    if (length % radix !== 0) continue;
    const rest = chainOf(length / radix);
    const cost = RADIX_COST[radix] + (radix < length ? TWIDDLE_COST * (1 - 1 / radix) : 0) + rest.cost;
    if (cost < best.cost) best = { factors: [[radix, ...(rest.factors[0] ?? [])]], cost };
  }
  chains.set(length, best);
  return best;
}

/** The index that stands at each place of an axis: that whose remainders by the factors are the place's coordinates. */
export function sampleOrder(length: number): number[] {
  const sizes = factoringOf(length).factors.map(sizeOf);
  const order = new Array<number>(length);
  for (let index = 0; index < length; index++)
    order[sizes.reduce((place, size) => place * size + (index % size), 0)] = index;
  return order;
}

/** The stages of a transform across rows and then along them, and the table of their twiddle factors. */
export class Stages {
  readonly list: Stage[] = [];
  private bytes = 0;
  private table?: Float64Array;

  /** `lengths` are those of the axes across. If there is only one row, the first stage has the radix 1. */
  constructor(lengths: readonly number[], width: number, pitch: number) {
    const across = lengths.flatMap((length) => factoringOf(length).factors);
    this.add(across.length > 0 ? across : [[1]], pitch * POINT, width);
    this.add(chainOf(width).factors, POINT, 1);
  }

  /** Adds the stages over entries that are `step` apart, and have `width` points each. */
  private add(factors: number[][], step: number, width: number): void {
    let span = sizeOf(factors.flat());
    for (const radices of factors) {
      const run = span / sizeOf(radices);
      for (const radix of radices) {
        span /= radix;
        const loops = [
          { count: span / run, step: run * step },
          { count: run, step },
          { count: width, step: POINT },
        ];
        this.list.push({ radix, step: span * step, loops, twiddles: span > run ? this.bytes : undefined });
        if (span > run) this.bytes += POINT * (radix - 1) * (span / run);
      }
    }
  }

  /** For each stage, butterfly j and output r from 1: cos and sin of −2π·j·r / length, each twice. */
  get twiddles(): Float64Array {
    if (this.table) return this.table;
    const table = new Float64Array(this.bytes / 8);
    let next = 0;
    for (const { radix, loops, twiddles } of this.list) {
      if (twiddles === undefined) continue;
      const length = radix * loops[0].count;
      for (let j = 0; j < length / radix; j++) {
        for (let r = 1; r < radix; r++, next += 4) {
          // The angle nearest to zero has the least round-off.
          const turns = (j * r - (2 * j * r > length ? length : 0)) / length;
          table[next] = table[next + 1] = Math.cos(2 * Math.PI * turns);
          table[next + 2] = table[next + 3] = -Math.sin(2 * Math.PI * turns);
        }
      }
    }
    this.table = table;
    return table;
  }
}
