// A kernel as a function of distance, for samples that lie anywhere along an axis.

import { firstWhere } from "../../arrays/search.js";
import { cellsBetween, widthsOf } from "../../arrays/spacing/cells.js";
import { distinctOf } from "../../arrays/spacing/order.js";
import { gaussianOnGrid, NARROW, REACH } from "../../kernels/gaussian-on-grid.js";
import { boxOnGrid, type Profile, shareInBox } from "../stages/taps.js";
import type { Counting, Ruler } from "../widths/ruler.js";

/** Where some samples lie, and their cells if they count by those. */
export interface Places {
  x: Float64Array;
  cells?: Counting;
}

/** `index` is an output's place along the whole axis. Distances are in the ruler's positions. */
export interface Weighting {
  shape?: KernelShape;
  isVarying: boolean;
  /** An output's window is the samples that are nearer than this. */
  reach(index: number): number;
  /** Writes the taps for the nodes from `from` up to `to`, seen from `centre`, at the start of `taps`. */
  fill(taps: Float64Array, index: number, nodes: Places, from: number, to: number, centre: number): void;
  /** The sum of the taps on an even grid with the ruler's step and no gap, which is a coverage of 1. */
  total(index: number): number;
}

/** A Gaussian or a box, which have quicker sums. A size is a sigma, or a full width. */
export interface KernelShape {
  profile: Profile;
  /** The box is only the half before its output, or for −1 after it, and takes whole samples. */
  trailing?: 1 | -1;
  sizes: Sizes;
  reaches: Sizes;
  step: number;
}

/** One number for all samples, or one for each. */
export type Sizes = number | Float64Array;

export const sizeAt = (sizes: Sizes, index: number) => (typeof sizes === "number" ? sizes : sizes[index]);

export function weightingOf(profile: Profile, width: Sizes, ruler: Ruler): Weighting {
  return profile === "box" ? boxWeighting(width, ruler) : gaussianWeighting(width, ruler);
}

function gaussianWeighting(width: Sizes, ruler: Ruler): Weighting {
  const steps = localSteps(width, ruler);
  const isVarying = typeof width !== "number" || typeof steps !== "number";
  const count = typeof width !== "number" ? width.length : typeof steps !== "number" ? steps.length : 1;
  const [sigmas, reaches] = [new Float64Array(count), new Float64Array(count)];
  for (let i = 0; i < count; i++) {
    const [given, step] = [sizeAt(width, i), sizeAt(steps, i)];
    const narrow = given < NARROW * step ? gaussianOnGrid(given / step) : undefined;
    sigmas[i] = (narrow ? narrow.sigma * step : given) || Number.MIN_VALUE;
    // A narrow Gaussian reaches whole steps, and so takes in a neighbour that lies a little further than one.
    if (narrow) reaches[i] = given > 0 ? (Math.floor(narrow.reach) + 0.5) * step : Number.MIN_VALUE;
    else reaches[i] = ruler.isOnGrid ? Math.floor(REACH * given) + 0.5 : REACH * given || Number.MIN_VALUE;
  }
  const totalAt = (i: number) =>
    gaussianTotal(sigmas[i] / sizeAt(steps, i), reaches[i] / sizeAt(steps, i)) * (sizeAt(steps, i) / ruler.step);
  const fixedTotal = totalAt(0);
  return {
    shape: {
      profile: "gaussian",
      sizes: isVarying ? sigmas : sigmas[0],
      reaches: isVarying ? reaches : reaches[0],
      step: ruler.step,
    },
    isVarying,
    reach: (index) => reaches[isVarying ? index : 0],
    total: (index) => (isVarying ? totalAt(index) : fixedTotal),
    fill(taps, index, { x, cells }, from, to, centre) {
      const sigma = sigmas[isVarying ? index : 0];
      for (let j = from; j < to; j++) {
        const z = (x[j] - centre) / sigma;
        taps[j - from] = Math.exp(-0.5 * z * z);
      }
      if (cells) for (let j = from; j < to; j++) taps[j - from] *= cells.shares[j];
    },
  };
}

/** The spacing on which each output's Gaussian must keep its variance. It is the ruler's step where none is narrow. */
function localSteps(width: Sizes, { positions, step, isOnGrid, cells }: Ruler): Sizes {
  if (!positions || isOnGrid) return step;
  const isNarrow = (sizes: Sizes) => positions.some((_, i) => sizeAt(width, i) < NARROW * sizeAt(sizes, i));
  // A reading covers one step at the most, however far off the next is.
  if (!cells && (typeof width === "number" ? width >= NARROW * step : !isNarrow(step))) return step;
  const sizes = widthsOf(cells ?? cellsBetween(positions));
  if (!cells) return sizes.map((size) => Math.min(size || step, 1.25 * step));
  return isNarrow(sizes) ? sizes.map((size) => size || step) : step;
}

function gaussianTotal(sigma: number, reach: number): number {
  // A wide Gaussian's sum is its integral less its tails, which the midpoint rule and Laplace's continued fraction give.
  if (sigma > 20) {
    const z = (Math.ceil(reach) - 0.5) / sigma;
    const tail = sigma / (z + 1 / (z + 2 / (z + 3 / (z + 4 / (z + 5 / z))))) - z / sigma / 24;
    return sigma * Math.sqrt(2 * Math.PI) - 2 * tail * Math.exp(-0.5 * z * z);
  }
  let total = 1;
  for (let n = 1; n < reach; n++) total += 2 * Math.exp(-0.5 * (n / sigma) ** 2);
  return total;
}

function boxWeighting(width: Sizes, ruler: Ruler): Weighting {
  const { step, isOnGrid, cells } = ruler;
  const sizeOf = (given: number) => Math.max(isOnGrid ? boxOnGrid(given) : given, 1e-9 * step);
  const sizes = typeof width === "number" ? sizeOf(width) : width.map(sizeOf);
  const reaches = cells
    ? reachesOverCells(sizes, ruler.positions as Float64Array, widthsOf(cells))
    : typeof sizes === "number"
      ? (sizes + step) / 2
      : sizes.map((size) => (size + step) / 2);
  const isFixed = typeof sizes === "number" && !cells;
  return {
    shape: { profile: "box", sizes, reaches, step },
    isVarying: !isFixed,
    reach: (index) => sizeAt(reaches, index),
    total: (index) => sizeAt(sizes, index) / step,
    fill(taps, index, { x, cells: own }, from, to, centre) {
      const size = sizeAt(sizes, index);
      if (!own) for (let j = from; j < to; j++) taps[j - from] = shareInBox(x[j] - centre, size, step);
      else
        for (let j = from; j < to; j++) {
          const offset = x[j] - centre;
          const covered = Math.min(offset + own.above[j], size / 2) - Math.max(offset - own.below[j], -size / 2);
          // A cell that only touches the box, but for round-off, must not bring in a gap's neighbour or an Infinity.
          taps[j - from] = covered > 1e-8 * size ? (covered / (own.below[j] + own.above[j])) * own.shares[j] : 0;
        }
    },
  };
}

/** A box reaches the first sample past each of its ends, whose cell may lie partly inside it. */
function reachesOverCells(sizes: Sizes, positions: Float64Array, widths: Float64Array): Float64Array {
  const distinct = distinctOf(positions);
  const x = distinct[0] > distinct[distinct.length - 1] ? distinct.slice().reverse() : distinct;
  const widest = widths.reduce((most, own) => Math.max(most, own), 0);
  return positions.map((centre, i) => {
    const half = sizeAt(sizes, i) / 2;
    const after = x[firstWhere(0, x.length, (j) => x[j] - centre > half)] - centre;
    const before = centre - x[firstWhere(0, x.length, (j) => centre - x[j] <= half) - 1];
    const pastEnd = half + Math.max(widths[i], widths[0], widths[widths.length - 1]);
    return Math.min(Math.max(after || pastEnd, before || pastEnd), half + widest) * (1 + 1e-9);
  });
}

/** Given taps that sum to 1, on an even grid. They are flipped and centred as in `convolve`. */
export function weightingByTaps(kernel: Float64Array): Weighting {
  const middle = kernel.length >> 1;
  return {
    isVarying: false,
    reach: () => middle + 0.5,
    total: () => 1,
    fill(taps, _, { x }, from, to, centre) {
      for (let j = from; j < to; j++) taps[j - from] = kernel[middle - (x[j] - centre)] ?? 0;
    },
  };
}
