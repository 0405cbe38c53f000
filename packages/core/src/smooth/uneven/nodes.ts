// The samples of an axis in ascending order of position, with those that the boundary adds.

import { sourceIndex } from "../../engine/problem/boundary.js";
import type { Boundary } from "../../engine/problem/options.js";
import { counting } from "../../labels/input.js";
import { ArgumentError } from "../../validation/errors.js";
import { option, say } from "../../validation/messages.js";
import type { Counting, Ruler } from "../widths/ruler.js";
import type { Weighting } from "./weighting.js";

export interface Nodes {
  /** Ascending and finite. */
  x: Float64Array;
  /** Each node's sample in the block, or −1 for filled padding. Absent where node i is sample `offset + i`. */
  source?: Int32Array;
  offset: number;
  /** Whether the nodes are known to be 1 apart. */
  isEven?: boolean;
  /** What a polynomial is a polynomial of: these numbers, or x times this rate. */
  variable?: Float64Array;
  rate?: number;
  /** Where samples count by their cells, each node's. */
  cells?: Counting;
  /** The nodes from `start` up to `end` are the outputs. */
  start: number;
  end: number;
  /** Nodes outside this range were added by the boundary. */
  own: [from: number, to: number];
  /** The index of the block's first sample along the whole axis. */
  first: number;
}

/** Runs of samples or nodes, ascending and apart. */
export type Stretches = [from: number, to: number][];

/** Each output's window is the nodes from `low` up to `high`. Both are indexed by node. */
export interface Windows {
  low: Int32Array;
  high: Int32Array;
  /** The most nodes in one window, and the number in all. */
  longest: number;
  count: number;
}

function isAscending(x: Float64Array): boolean {
  const { length } = x;
  let i = 1;
  for (; i + 3 < length; i += 4)
    if (!(x[i] >= x[i - 1] && x[i + 1] >= x[i] && x[i + 2] >= x[i + 1] && x[i + 3] >= x[i + 2])) return false;
  for (; i < length; i++) if (!(x[i] >= x[i - 1])) return false;
  return Number.isFinite(x[0]) && Number.isFinite(x[x.length - 1]);
}

/** Samples with no finite position are left out. */
export function sortedNodes(positions: Float64Array, first: number): Nodes {
  const all = (end: number): Omit<Nodes, "x"> => ({ offset: 0, start: 0, end, own: [0, end], first });
  if (isAscending(positions)) return { ...all(positions.length), x: positions };
  const placed = new Int32Array(positions.length);
  let count = 0;
  for (let i = 0; i < positions.length; i++) if (Number.isFinite(positions[i])) placed[count++] = i;
  const source = placed.subarray(0, count);
  const x = new Float64Array(count);
  const isInOrder = () => {
    for (let i = 0; i < count; i++) x[i] = positions[source[i]];
    return isAscending(x);
  };
  if (!isInOrder()) {
    source.reverse();
    if (!isInOrder()) {
      source.sort((a, b) => positions[a] - positions[b] || a - b);
      isInOrder();
    }
  }
  return { ...all(count), x, source };
}

/** Even axes up to this long share their nodes' places, which nothing changes. */
const MOST_SHARED = 2 ** 20;
let sharedPlaces = counting(0);

function evenPlaces(count: number): Float64Array {
  if (count > MOST_SHARED) return counting(count);
  if (count > sharedPlaces.length) sharedPlaces = counting(count);
  return sharedPlaces.subarray(0, count);
}

/** A block's part of an axis: its first sample along the whole axis, and `count` of its samples, from `offset` on if it is even. */
export interface Stretch {
  first: number;
  offset?: number;
  count: number;
  boundary: Boundary;
}

/** The nodes of a stretch, with those that the boundary adds out to their reach. `length` is that of the whole axis. */
export function nodesAlong(
  { ruler, length }: { ruler: Ruler; length: number },
  { first, offset = 0, count, boundary }: Stretch,
  reachOf: (nodes: Nodes) => number = () => 0,
): Nodes {
  const { positions, step, seam = step } = ruler;
  const nodes: Nodes = positions
    ? sortedNodes(positions.subarray(first, first + count), first)
    : { offset, start: 0, end: count, own: [0, count], first, x: evenPlaces(count), isEven: true };
  if (boundary === "ignore") return nodes;
  // Only the array's own ends have a boundary. A block that is not the whole axis is in ascending or descending order.
  const ends = [first + offset === 0, first + offset + count === length].map((isEnd) => (isEnd ? boundary : "ignore"));
  if (positions && positions[0] > positions[length - 1]) ends.reverse();
  return padded(nodes, [ends[0], ends[1]], reachOf(nodes), boundary === "wrap" ? seam : step);
}

/** Each node that a boundary adds is summed on its own, so it may add this many times the samples, or else this many. */
const MOST_REPEATS = 8;
const FEWEST_ADDED = 2 ** 12;

/**
 * Adds nodes out to `reach` beyond each end, by that end's rule. They keep the spacing of the samples that they repeat,
 * and are one `step` apart where that gives none: at a seam or a fold, and in padding.
 */
export function padded(nodes: Nodes, rules: [low: Boundary, high: Boundary], reach: number, step: number): Nodes {
  const { x, end: count } = nodes;
  if (count === 0 || rules.every((rule) => rule === "ignore")) return nodes;
  const [below, above] = rules.map((rule, side) => {
    const added = { x: [] as number[], source: [] as number[] };
    const [direction, edge] = side === 0 ? [-1, 0] : [1, count - 1];
    for (let k = edge + direction, last = edge, distance = 0; rule !== "ignore"; k += direction) {
      const node = sourceIndex(k, count, rule);
      const isNext = rule === "wrap" ? node - last === direction : Math.abs(node - last) === 1;
      distance += isNext ? Math.abs(x[node] - x[last]) : step;
      if (distance >= reach) break;
      if (added.x.length > Math.max(FEWEST_ADDED, MOST_REPEATS * count)) throw tooWide(rule);
      added.x.push(x[edge] + direction * distance);
      added.source.push(Number.isNaN(node) ? -1 : sampleOf(nodes, node));
      last = node;
    }
    return added;
  });
  const [start, end] = [below.x.length, below.x.length + count];
  const all = { x: new Float64Array(end + above.x.length), source: new Int32Array(end + above.x.length) };
  all.x.set(x, start);
  for (let i = 0; i < count; i++) all.source[start + i] = sampleOf(nodes, i);
  for (const field of ["x", "source"] as const) {
    all[field].set(below[field].reverse());
    all[field].set(above[field], end);
  }
  return { ...nodes, ...all, start, end, own: [start, end] };
}

export function tooWide(boundary: Boundary): ArgumentError {
  const rule = `is "${boundary}", but the kernel reaches many times the data's length past its ends`;
  return new ArgumentError(
    "boundary",
    boundary,
    rule,
    "check the width's unit",
    say`pass ${option("boundary", "ignore")}`,
  );
}

export const mapCells = (
  { below, above, shares }: Counting,
  change: (list: Float64Array) => Float64Array,
): Counting => ({
  below: change(below),
  above: change(above),
  shares: change(shares),
});

/** Each node's cell, from those of the whole axis. A node that the boundary added lies in the middle of its own. */
export function cellsByNode(nodes: Nodes, cells: Counting, step: number): Counting {
  const { x, source, own } = nodes;
  const found = mapCells(cells, (list) => x.map((_, node) => list[indexOf(nodes, node)]));
  for (let node = 0; node < x.length; node++) {
    if (node >= own[0] && node < own[1]) continue;
    const isPadding = source?.[node] === -1;
    found.below[node] = found.above[node] = isPadding ? step / 2 : (found.below[node] + found.above[node]) / 2;
    if (isPadding) found.shares[node] = 1;
  }
  return found;
}

/** A node's sample in the block, or −1 for filled padding. */
export function sampleOf({ source, offset }: Nodes, node: number): number {
  return source ? source[node] : offset + node;
}

/** A node's index along the whole axis. */
export const indexOf = (nodes: Nodes, node: number) => nodes.first + sampleOf(nodes, node);

export function windowsOf(nodes: Nodes, weighting: Weighting): Windows {
  const { x, start, end } = nodes;
  const [low, high] = [new Int32Array(end), new Int32Array(end)];
  let [from, to, longest, count] = [0, 0, 0, 0];
  for (let i = start; i < end; i++) {
    const reach = weighting.reach(indexOf(nodes, i));
    while (from < i && x[i] - x[from] >= reach) from++;
    while (from > 0 && x[i] - x[from - 1] < reach) from--;
    while (to < x.length && (to <= i || x[to] - x[i] < reach)) to++;
    while (to > i + 1 && x[to - 1] - x[i] >= reach) to--;
    low[i] = from;
    high[i] = to;
    longest = Math.max(longest, to - from);
    count += to - from;
  }
  return { low, high, longest, count };
}
