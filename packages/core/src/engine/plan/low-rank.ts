// Where a line of taps is smooth, its action between a block of samples and a block of outputs follows from that between a
// few nodes in each, by polynomial interpolation, as in the black-box fast multipole method (Fong and Darve). Each tap is
// matched relative to itself, so unlike an FFT's, a sum's error comes from its own window alone.

import { multiples } from "../../arrays/shape.js";
import { totalsOf } from "../problem/taps.js";

export interface LowRank {
  /** The samples in a block, and the whole blocks that lie in every window of a block of outputs. */
  block: number;
  blocks: number;
  /** Places in a block, of which there is an even number. */
  nodes: number[];
  /** For each place in a block, the weight of each node. */
  basis: Float64Array[];
  /** The products that one output takes. */
  products: number;
}

/** Over several axes, this stays within the margin by which coverage settles ties. */
const TOLERANCE = 2e-12;
/** A shorter line has no cut that would save much. */
const FEWEST_TAPS = 160;
const MOST_NODES = 24;

/** The cheapest cut that matches every tap, if there is one. Whole taps have none, since their sums must be exact. */
export function lowRankOf(taps: Float64Array): LowRank | undefined {
  if (taps.length < FEWEST_TAPS || taps.some((tap) => tap <= 0) || totalsOf(taps).isWhole) return undefined;
  const cuts = [];
  for (let block = 16; 4 * block <= taps.length; block += 2 * Math.ceil(block / 32)) {
    const blocks = Math.floor(taps.length / block) - 1;
    for (let rank = 8; rank <= Math.min(MOST_NODES, block / 2); rank += 2) {
      // To the nodes, between them, and back; and the ends of the window, tap by tap.
      const products = 2 * rank + (blocks * rank * rank) / block + taps.length - blocks * block;
      if (products < 0.6 * taps.length) cuts.push({ block, blocks, rank, products });
    }
  }
  for (const { block, blocks, rank, products } of cuts.sort((a, b) => a.products - b.products)) {
    const nodes = nodesOf(block, rank);
    // Most cuts fail at the first place that is not a node, so the others are left until it has passed.
    const trial = [nodes.findIndex((node, i) => node !== i), (block >> 1) + 1];
    const misses = (place: number) => {
      const weights = lagrange(nodes, place);
      const value = nodes.reduce((sum, node, i) => sum + weights[i] * taps[node], 0);
      return Math.abs(value - taps[place]) > TOLERANCE * taps[place];
    };
    if (trial.some(misses)) continue;
    const cut = { block, blocks, nodes, products, basis: multiples(block, 1).map((place) => lagrange(nodes, place)) };
    if (matches(taps, cut)) return cut;
  }
  return undefined;
}

/** Chebyshev's nodes, moved to distinct whole numbers. */
function nodesOf(block: number, rank: number): number[] {
  return multiples(rank, 1).map((i) => {
    const node = Math.round((block * (1 - Math.cos((Math.PI * (i + 0.5)) / rank)) - 1) / 2);
    return Math.min(Math.max(node, i), block - rank + i);
  });
}

function lagrange(nodes: number[], place: number): Float64Array {
  const weights = new Float64Array(nodes.length).fill(1);
  for (let i = 0; i < nodes.length; i++)
    for (let j = 0; j < nodes.length; j++) if (j !== i) weights[i] *= (place - nodes[j]) / (nodes[i] - nodes[j]);
  return weights;
}

function matches(taps: Float64Array, { block, blocks, nodes, basis }: LowRank): boolean {
  const atNodes = new Float64Array(nodes.length);
  for (let first = taps.length - 1 - block; first >= taps.length - 1 - blocks * block; first -= block) {
    for (let output = 0; output < block; output++) {
      atNodes.fill(0);
      for (let i = 0; i < nodes.length; i++)
        for (let j = 0; j < nodes.length; j++) atNodes[j] += basis[output][i] * taps[first + nodes[i] - nodes[j]];
      for (let sample = 0; sample < block; sample++) {
        const tap = taps[first + output - sample];
        let value = 0;
        for (let j = 0; j < nodes.length; j++) value += atNodes[j] * basis[sample][j];
        if (!(Math.abs(value - tap) <= TOLERANCE * tap)) return false;
      }
    }
  }
  return true;
}
