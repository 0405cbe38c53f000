// The windows of one line under a Gaussian or a box, as entries of its cells, with the products that repeated samples add to a variance.

import { firstWhere } from "../../arrays/search.js";
import { sourceIndex } from "../../engine/problem/boundary.js";
import type { Boundary } from "../../engine/problem/options.js";
import type { Line } from "./line.js";
import { indexOf, type Nodes } from "./nodes.js";
import type { PolynomialFit } from "./polynomial.js";
import { Cells, type Entries, newEntries } from "./proxies.js";
import { type KernelShape, sizeAt, type Weighting } from "./weighting.js";

/** Across a cell of one sigma, so many proxies give a Gaussian, or the product of two, to all its digits. */
const GAUSSIAN_PROXIES = 16;
/** A window is wide if it has this many nodes for each proxy of a cell. */
const WIDE = 24;
/** The products take a sum for each two runs. */
const MOST_RUNS = 40;

/** Nodes whose samples' ranks start at `rank` and move by `direction`. */
interface Run {
  from: number;
  to: number;
  rank: number;
  direction: number;
}

export class WideWindows {
  /** The nodes in a window that is wide. Others are quicker one by one. */
  readonly fewest: number;
  /** What `list` found, and each entry's tap. */
  readonly entries: Entries;
  readonly taps: Float64Array;
  private readonly proxies: number;
  private readonly isBox: boolean;
  private readonly runs: Run[];
  /** How far past its node a cell may reach. */
  private readonly margin: number;
  private readonly one = new Float64Array(1);
  private cells?: Cells;
  /** The last window. The kernel is smooth over the nodes from `start` up to `end`. */
  private window = { node: 0, low: 0, high: 0, start: 0, end: 0, size: 0 };

  /** `boundary` is given if it repeats samples, and the variance is wanted. */
  constructor(
    private readonly nodes: Nodes,
    private readonly weighting: Weighting,
    private readonly shape: KernelShape,
    order: number,
    longest: number,
    boundary?: Boundary,
  ) {
    this.isBox = shape.profile === "box";
    this.proxies = 2 * order + (this.isBox ? 1 : GAUSSIAN_PROXIES);
    this.runs = boundary ? runsOf(nodes, boundary) : [];
    this.fewest = this.runs.length > MOST_RUNS ? Infinity : WIDE * Math.max(4, this.proxies);
    this.entries = newEntries(longest < this.fewest ? 0 : longest);
    this.taps = new Float64Array(this.entries.nodes.length);
    const { cells } = nodes;
    this.margin = cells ? cells.below.reduce((most, own, i) => Math.max(most, own, cells.above[i]), 0) : shape.step / 2;
  }

  begin(line: Line): void {
    this.cells = new Cells(this.nodes.x, this.nodes.cells?.shares, line, this.proxies);
  }

  /** Lists the window of a node, which is among those from `from` up to `to`. */
  list(node: number, from: number, to: number): void {
    const { x } = this.nodes;
    const { trailing } = this.shape;
    const low = trailing === -1 ? firstWhere(from, to, (other) => x[other] >= x[node]) : from;
    const high = trailing === 1 ? firstWhere(from, to, (other) => x[other] > x[node]) : to;
    const size = sizeAt(this.shape.sizes, indexOf(this.nodes, node));
    const inside = this.isBox ? size / 2 - this.margin : Infinity;
    const start = firstWhere(low, high, (other) => x[node] - x[other] <= inside);
    const end = firstWhere(start, high, (other) => x[other] - x[node] > inside);
    this.window = { node, low, high, start, end, size };
    this.listBetween(low, high, start, end);
  }

  /**
   * What repeated samples add to Σ c²·variance over the last window, in which c is a node's tap and weight times the fit's
   * factor. It overwrites the entries.
   */
  products(fit: PolynomialFit, { weights, spread }: Line): number {
    const { entries, taps, runs } = this;
    const { node, low, high, start, end } = this.window;
    const { x } = this.nodes;
    let sum = 0;
    runs.forEach((own, index) => {
      const [from, to] = [Math.max(low, own.from), Math.min(high, own.to)];
      if (from >= to) return;
      if (own.direction === 0) {
        // All these nodes are one sample, so the square of their sum replaces the sum of their squares.
        this.listBetween(from, to, start, end);
        let total = 0;
        for (let i = 0; i < entries.count; i++) {
          const factor = taps[i] * fit.factorAt(entries.distances[i]);
          total += factor * entries.sums.weights[i];
          sum -= factor * factor * entries.sums.spread[i];
        }
        if (entries.count > 0) sum += (total / weights[from]) ** 2 * spread[from];
        return;
      }
      for (const other of runs.slice(index + 1)) {
        if (other.direction === 0) continue;
        // Node n of this run has the sample of node `shift + turn · n` of the other.
        const turn = own.direction * other.direction;
        const shift = other.from + other.direction * (own.rank - other.rank) - turn * own.from;
        const back = (a: number, b: number) => (turn > 0 ? [a - shift, b - shift] : [shift - b + 1, shift - a + 1]);
        const [a, b] = back(Math.max(low, other.from), Math.min(high, other.to));
        const [first, last] = [Math.max(from, a), Math.min(to, b)];
        if (first >= last) continue;
        const [c, d] = back(start, end);
        this.listBetween(first, last, Math.max(start, c), Math.min(end, d));
        const [here, there] = [x[first] - x[node], x[shift + turn * first] - x[node]];
        for (let i = 0; i < entries.count; i++) {
          const [distance, twin] = [entries.distances[i], shift + turn * entries.nodes[i]];
          const isProxy = entries.nodes[i] < 0;
          const apart = isProxy ? there + turn * (distance - here) : x[twin] - x[node];
          const tap = isProxy ? this.smoothTap(apart) : this.tapOf(twin);
          sum += 2 * taps[i] * fit.factorAt(distance) * tap * fit.factorAt(apart) * entries.sums.spread[i];
        }
      }
    });
    return sum;
  }

  /** Only the nodes from `start` up to `end` may have proxies. */
  private listBetween(from: number, to: number, start: number, end: number): void {
    const { entries, taps, window } = this;
    const [cells, centre] = [this.cells as Cells, this.nodes.x[window.node]];
    const first = Math.min(Math.max(from, start), to);
    const last = Math.min(Math.max(first, end), to);
    entries.count = 0;
    cells.list(entries, from, first, centre, -1);
    cells.list(entries, first, last, centre, this.isBox ? Infinity : window.size);
    cells.list(entries, last, to, centre, -1);
    for (let i = 0; i < entries.count; i++)
      taps[i] = entries.nodes[i] < 0 ? this.smoothTap(entries.distances[i]) : this.tapOf(entries.nodes[i]);
  }

  private smoothTap(distance: number): number {
    return this.isBox ? 1 : Math.exp(-0.5 * (distance / this.window.size) ** 2);
  }

  private tapOf(other: number): number {
    const { nodes, window } = this;
    this.weighting.fill(this.one, indexOf(nodes, window.node), nodes, other, other + 1, nodes.x[window.node]);
    return this.one[0];
  }
}

function runsOf({ x, own: [first, end] }: Nodes, boundary: Boundary): Run[] {
  if (boundary === "extend") {
    const ends = [
      [0, first + 1],
      [end - 1, x.length],
    ];
    return (end - first > 1 ? ends : [[0, x.length]]).map(([from, to]) => ({ from, to, rank: 0, direction: 0 }));
  }
  const runs: Run[] = [];
  for (let node = 0; node < x.length; node++) {
    const [rank, run] = [sourceIndex(node - first, end - first, boundary), runs.at(-1)];
    if (run && run.to - run.from === 1 && Math.abs(rank - run.rank) === 1) run.direction = rank - run.rank;
    if (run && rank === run.rank + run.direction * (node - run.from)) run.to++;
    else runs.push({ from: node, to: node + 1, rank, direction: 1 });
  }
  return runs;
}
