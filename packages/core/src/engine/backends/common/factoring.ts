// Chooses the radices of a transform.
import { sizeOf } from "../../../arrays/shape.js";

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
