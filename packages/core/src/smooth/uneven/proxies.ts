// A wide window, as a few hundred entries. The nodes are halved into ever smaller cells, and one across which the kernel is a
// polynomial is replaced by proxies, as in assembly/line-proxies.ts. These cells lie wholly among a window's valid samples, so
// even a polynomial of high order keeps its digits on them.
import { type Line, newLine } from "./line.js";

/** The nodes in the smallest cell, as a power of two. */
const LEAF = 5;

/** The proxies' places are offsets from the centre. A cell without samples has none. */
interface Cell {
  centre: number;
  offsets: Float64Array;
  sums: Line;
}

/** Nodes and proxies. An entry's `size` bounds the round-off in its weight, and its `node` is −1 for a proxy. */
export interface Entries {
  count: number;
  sums: Line;
  distances: Float64Array;
  sizes: Float64Array;
  nodes: Int32Array;
}

export function newEntries(most: number): Entries {
  const [distances, sizes] = [new Float64Array(most), new Float64Array(most)];
  return { count: 0, sums: newLine(most), distances, sizes, nodes: new Int32Array(most) };
}

export class Cells {
  /** By level and place. Null for one that proxies cannot stand for. */
  private readonly made: Map<number, Cell | null>[] = [];
  private readonly places: Float64Array;

  /** Each node counts by its share, if it has one. */
  constructor(
    private readonly x: Float64Array,
    private readonly shares: Float64Array | undefined,
    private readonly line: Line,
    proxies: number,
  ) {
    this.places = Float64Array.from({ length: proxies }, (_, m) => Math.cos((Math.PI * (m + 0.5)) / proxies));
  }

  /** Adds the valid nodes from `from` up to `to`, seen from `centre`, or proxies for cells up to the `widest`. */
  list(entries: Entries, from: number, to: number, centre: number, widest: number): void {
    const { x, line } = this;
    const { sums, distances, sizes, nodes } = entries;
    const add = (own: Line, i: number, distance: number, size: number, node: number) => {
      const at = entries.count++;
      sums.weighted[at] = own.weighted[i];
      sums.weights[at] = own.weights[i];
      sums.valid[at] = own.valid[i];
      sums.spread[at] = own.spread[i];
      distances[at] = distance;
      sizes[at] = size;
      nodes[at] = node;
    };
    for (let node = from; node < to; ) {
      let level = 31 - Math.clz32(Math.min(to - node, node & -node || to));
      let cell: Cell | null = null;
      for (; level >= LEAF; level--) {
        if (x[node + (1 << level) - 1] - x[node] <= widest) cell = this.cellAt(level, node);
        if (cell) break;
      }
      if (!cell) {
        for (const end = Math.min(to, (node | ((1 << LEAF) - 1)) + 1); node < end; node++)
          if (line.weights[node] > 0) add(line, node, x[node] - centre, line.weights[node], node);
        continue;
      }
      const { offsets, sums: own } = cell;
      let size = 0;
      for (let m = 0; m < offsets.length; m++) size += Math.abs(own.weights[m]) / offsets.length;
      for (let m = 0; m < offsets.length; m++) add(own, m, cell.centre - centre + offsets[m], size, -1);
      node += 1 << level;
    }
  }

  private cellAt(level: number, from: number): Cell | null {
    this.made[level] ??= new Map();
    let cell = this.made[level].get(from);
    if (cell === undefined) {
      cell = this.make(from, from + (1 << level));
      this.made[level].set(from, cell);
    }
    return cell;
  }

  /** Proxies need finite samples, at more places than they have, and with no wide hole. */
  private make(from: number, to: number): Cell | null {
    const { x, line, shares, places } = this;
    const count = places.length;
    let [first, last, distinct, hole] = [-1, -1, 0, 0];
    for (let node = from; node < to; node++) {
      if (line.weights[node] === 0) continue;
      if (!Number.isFinite(line.weighted[node] + line.spread[node])) return null;
      if (first < 0) first = last = node;
      if (x[node] > x[last]) distinct++;
      hole = Math.max(hole, x[node] - x[last]);
      last = node;
    }
    if (first < 0) return { centre: 0, offsets: new Float64Array(), sums: line };
    const half = (x[last] - x[first]) / 2;
    if (distinct <= count || hole > half / 2) return null;
    const centre = (x[first] + x[last]) / 2;
    const sums = newLine(count);
    const basis = new Float64Array(count);
    // The barycentric form of Lagrange's polynomials, whose weights at Chebyshev's places are sines.
    const sines = places.map((place, m) => (-1) ** m * Math.sqrt(1 - place * place));
    for (let node = first; node <= last; node++) {
      if (line.weights[node] === 0) continue;
      const place = (x[node] - centre) / half;
      let total = 0;
      for (let m = 0; m < count; m++) {
        basis[m] = sines[m] / (place - places[m] || 1e-30);
        total += basis[m];
      }
      const share = shares ? shares[node] : 1;
      const scale = share / total;
      for (let m = 0; m < count; m++) {
        const part = basis[m] * scale;
        sums.weighted[m] += part * line.weighted[node];
        sums.weights[m] += part * line.weights[node];
        sums.valid[m] += part;
        sums.spread[m] += part * share * line.spread[node];
      }
    }
    return { centre, offsets: places.map((place) => half * place), sums };
  }
}
