// Which samples a window takes along each axis.

import { firstWhere } from "../../arrays/search.js";
import type { NdArray } from "../../arrays/types.js";
import type { WindowLoops } from "../../engine/problem/windows.js";
import { evenAxis, FILLED, type WindowAxis } from "../../engine/run/windows/axis.js";
import { boxOnGrid, type Profile, radiusOf, shareInBox } from "../stages/taps.js";
import { indexOf, nodesAlong, type Stretch, tooWide } from "../uneven/nodes.js";
import type { Ruler } from "../widths/ruler.js";
import type { Span } from "../widths/shapes.js";

/** A kernel as the user gave it. A Gaussian's spans hold sigmas, and a box's full widths. */
export type KernelForm = { axes: number[] } & ({ profile: Profile; spans: Span[] } | { taps: NdArray<Float64Array> });

export interface Extent {
  axis: number;
  /** The number of samples along the whole axis. */
  length: number;
  ruler: Ruler;
  /** The full width, in the ruler's positions: one number, or one for each output. */
  width: number | Float64Array;
  /** Present if the window trails: 1 where positions rise with the coordinate, and −1 where they fall. */
  trailing?: 1 | -1;
}

export const isEven = ({ ruler, width }: Pick<Extent, "ruler" | "width">) =>
  !ruler.positions && typeof width === "number";

export function widthAt({ width, ruler }: Extent, index: number): number {
  const given = typeof width === "number" ? width : width[index];
  return ruler.isOnGrid ? boxOnGrid(given) : given;
}

/** The distance within which positions differ only by round-off, so that a sample on a window's end is known as such. */
export function slackOf(
  { ruler: { positions, step }, length }: Pick<Extent, "ruler" | "length">,
  width: number,
): number {
  const size = positions ? Math.max(Math.abs(positions[0]) || 0, Math.abs(positions[length - 1]) || 0) : 0;
  return 1e-12 * Math.min(width, length * step) + 1e-15 * size;
}

/** The most samples that a boundary may add along an even axis: this many times its own, or else this many. */
const [MOST_REPEATS, FEWEST_ADDED] = [8, 2 ** 12];

/** With `hasShares`, a sample counts by the share of its step that is inside, as in a mean. Otherwise its centre decides. */
export function windowAxisOf(extent: Extent, stretch: Stretch, hasShares: boolean): WindowAxis {
  if (!isEven(extent)) return unevenAxis(extent, stretch, hasShares && !extent.trailing);
  const { count, boundary } = stretch;
  const width = widthAt(extent, 0);
  const wanted = extent.trailing ? Math.ceil(width) - 1 : hasShares ? radiusOf("box", width) : Math.floor(width / 2);
  const isClipped = boundary === "ignore" || boundary === "none";
  if (!isClipped && wanted > Math.max(FEWEST_ADDED, MOST_REPEATS * count)) throw tooWide(boundary);
  const reach = isClipped ? Math.min(wanted, count) : wanted;
  if (extent.trailing)
    return extent.trailing > 0 ? evenAxis(count, reach, 0, boundary) : evenAxis(count, 0, reach, boundary);
  const endShare = hasShares && reach > 0 ? shareInBox(reach, width, 1) : 1;
  return evenAxis(count, reach, reach, boundary, endShare < 1 ? endShare : 0);
}

/** An axis whose windows are listed. On an even axis that leaves out the padding, of which a very wide window has much. */
export function unevenAxis(extent: Extent, stretch: Stretch, hasShares: boolean): WindowAxis {
  const { ruler, width, trailing } = extent;
  const widest = typeof width === "number" ? width : width.reduce((most, own) => Math.max(most, own || 0), 0);
  const nodes = nodesAlong(extent, stretch, () => (trailing ? widest : widest / 2) + ruler.step);
  const { x, source, start, end } = nodes;
  const slack = slackOf(extent, widest) || Number.MIN_VALUE;
  const fixed = typeof width === "number" ? widthAt(extent, 0) : undefined;
  const widthOf = (node: number) => fixed ?? (widthAt(extent, indexOf(nodes, node)) || 0);

  /** A window takes what is less than this far below its output (side −1), and no more than this far above. */
  const reachOf = (node: number, side: number) => {
    if (!trailing) return widthOf(node) / 2 + (hasShares ? ruler.step / 2 - slack : slack);
    return side === trailing ? slack : Math.max(widthOf(node) - slack, slack);
  };
  const edgeOf = (node: number, side: number) => {
    const distance = side * reachOf(node, side);
    return firstWhere(0, x.length, (other) => x[other] - x[node] > distance);
  };

  function slide(output: number, count: number, loops?: WindowLoops): ReturnType<WindowAxis["slide"]> {
    const first = start + output;
    if (fixed !== undefined && loops?.slideOver) {
      const from = edgeOf(first, -1);
      const places = { x: x.subarray(from, edgeOf(first + count - 1, 1)), centre: first - from, count };
      const box = hasShares ? { width: Math.max(fixed, 1e-9 * ruler.step), step: ruler.step } : undefined;
      const slide = loops.slideOver({ ...places, below: reachOf(first, -1), above: reachOf(first, 1), box });
      if (slide) return { from, slide };
    }
    const [low, high] = [-1, 1].map((side) => new Int32Array(count).map((_, i) => edgeOf(first + i, side)));
    const from = low.reduce((least, own) => Math.min(least, own));
    const to = high.reduce((most, own) => Math.max(most, own));
    const size = high.reduce((most, own, i) => Math.max(most, own - low[i]), 0);
    const parts = hasShares ? takeParts({ low, high }, first, from) : undefined;
    const table = { low: low.map((own) => own - from), high: high.map((own) => own - from), parts };
    return { from, slide: { length: to - from, count, centre: first - from, size, endShare: 0, table } };
  }

  /** Narrows each window to the nodes that count whole, and lists the others. */
  function takeParts({ low, high }: { low: Int32Array; high: Int32Array }, first: number, from: number) {
    const starts = new Int32Array(low.length + 1);
    const [places, shares]: number[][] = [[], []];
    for (let i = 0; i < low.length; i++) {
      const own = Math.max(widthOf(first + i), 1e-9 * ruler.step);
      const isPart = (node: number) => {
        const share = shareInBox(x[node] - x[first + i], own, ruler.step);
        if (share < 1) places[shares.push(share) - 1] = node - from;
        return share < 1;
      };
      while (low[i] < high[i] && isPart(low[i])) low[i]++;
      while (low[i] < high[i] && isPart(high[i] - 1)) high[i]--;
      starts[i + 1] = places.length;
    }
    return { starts, places: Int32Array.from(places), shares: Float64Array.from(shares) };
  }

  const middle = (start + end) >> 1;
  const usual = end > start ? slide(middle - start, 1).slide.length : 1;
  return {
    count: end - start,
    size: Math.min(x.length, Math.max(usual, Math.ceil(widest / ruler.step / 2))),
    slide,
    sampleAt: (node) => (source ? Math.max(source[node], FILLED) : node),
    inOrder: source ? 0 : x.length,
    ownNodes: [start, end],
  };
}
