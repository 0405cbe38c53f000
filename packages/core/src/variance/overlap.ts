// For an output Σ c y, the variance is Σ c_j c_k σ_j σ_k ρ(j − k). With a = w σ, that is close to the variance that
// independent samples would give if each had σ² (a ∗ h) / a, where h is ρ times the kernel's autocorrelation. It is the same
// where σ is even and no gap or edge is near. This file finds h.
import { medianStep } from "../arrays/spacing/median-step.js";
import { remembered } from "../arrays/spacing/remembered.js";
import { ascendingOrder, continuous } from "../labels/cells.js";
import type { Labels } from "../labels/types.js";
import type { CorrelationTerm } from "../noise/correlation.js";
import { boxTerm, factorAt, KNOTS, scaled } from "../noise/terms.js";
import { type Factor, isTaps, type Lags, lagsOf, lookUpIn, reachOf, tabulate } from "./lags.js";
import { separated, termsOf } from "./memory.js";

/** How samples are summed: under a kernel, or in blocks of so many along each axis, for which h is ρ within each block. */
export type Summing =
  | { kernel: readonly Factor[]; blocks?: undefined }
  | { blocks: readonly number[]; starts: readonly (Int32Array | undefined)[] };

/** The part of h along some axes. h is the product of these. */
export interface Overlap {
  axes: number[];
  lags: Lags;
  /** For each of `axes`, whether its ends meet. */
  wraps: boolean[];
  /** For each of `axes` whose samples do not lie one lag apart, where they do. */
  places: (Int32Array | undefined)[];
  /** For each of `axes` that is cut into equal blocks, which h does not reach across, their size. */
  sizes?: (number | undefined)[];
  /** Where widths vary along an axis: for each of its samples, how much larger the sum of h is there. */
  gain?: { axis: number; factors: Float64Array };
}

export function overlapsOf(
  labels: Labels,
  correlation: readonly CorrelationTerm[],
  summing: Summing,
  wraps: (axis: number) => boolean,
): Overlap[] {
  const { blocks } = summing;
  const kernel = blocks
    ? blocks.flatMap((size, axis) => (size > 1 ? boxTerm(axis, size) : []))
    : summing.kernel.flatMap(separated);
  return groupsOf([...correlation, ...kernel]).flatMap((axes) => {
    const within = (factors: readonly Factor[]) => factors.filter((factor) => axes.includes(factor.axes[0]));
    const [noise, own] = [within(correlation), within(kernel)];
    return noise.length > 0 && own.length > 0 ? overlapOf(labels, axes, [noise, own], summing, axes.map(wraps)) : [];
  });
}

/** The sets of axes that some factor ties together, each in ascending order. */
function groupsOf(factors: readonly Factor[]): number[][] {
  return factors.reduce((groups: number[][], { axes }) => {
    const touched = groups.filter((group) => group.some((axis) => axes.includes(axis)));
    const joined = [...new Set([...axes, ...touched.flat()])].sort((a, b) => a - b);
    return [...groups.filter((group) => !touched.includes(group)), joined];
  }, []);
}

/** Along coordinates, h has about this many lags on each side. */
const FINEST = 48;

function overlapOf(labels: Labels, axes: number[], given: Factor[][], summing: Summing, wraps: boolean[]): Overlap {
  const { blocks } = summing;
  const hasCoords = (factors: Factor[]) => factors.some((factor) => !isTaps(factor) && factor.inCoords);
  const coords = hasCoords(given.flat()) ? continuous(labels.coords[axes[0]], labels.axisInfo[axes[0]]) : undefined;
  const step = (coords && medianStep(coords)) || 1;
  let sides = given.map((factors) => factors.map((factor) => inSamples(factor, step)));
  const reachAlong = (pair: Factor[][], axis: number) => Math.min(...pair.map((factors) => reachOf(factors, axis)));

  // Noise that is correlated over a distance along an uneven axis is summed on an even lattice, of this many steps to a cell.
  const isOnLattice = hasCoords(given[0]) && axes.length === 1;
  const steps = reachAlong(sides, axes[0]);
  const cell = !isOnLattice ? 1 : Math.floor(steps / FINEST) || 1 / Math.min(4, Math.floor(FINEST / steps));
  if (isOnLattice) sides = sides.map((factors) => termsIn(factors).map((term) => scaled(term, () => 1 / cell)));
  const wrapping = wraps.map(
    (isCircle, own) => isCircle && !isOnLattice && (blocks?.[axes[own]] ?? Infinity) >= labels.shape[axes[own]],
  );
  const sizes = axes.map((axis) => {
    const starts = summing.blocks && !isOnLattice ? summing.starts[axis] : undefined;
    return starts && starts.length > 2 && starts.every((start, i) => start === i * starts[1]) ? starts[1] : undefined;
  });
  const longest = axes.map((axis, own) =>
    isOnLattice ? Infinity : ((sizes[own] ?? labels.shape[axis]) - 1) >> Number(wrapping[own]),
  );
  const reachesOf = (pair: Factor[][]) =>
    axes.map((axis, own) => Math.min(longest[own], Math.floor(reachAlong(pair, axis))));
  const productOf = (pair: Factor[][]) => {
    const reaches = reachesOf(pair);
    const [noise, kernel] = pair.map((factors) => lagsOf(factors, axes, reaches));
    return { data: noise.data.map((value, i) => value * kernel.data[i]), shape: noise.shape };
  };

  // Where rows are absent, a block may span more cells than it has samples.
  const blockReaches = () =>
    isOnLattice
      ? [Math.floor(Math.min(reachOf(sides[0], axes[0]), extentOf(coords as Float64Array) / step / cell))]
      : reachesOf(sides);
  const lags = trimmed(blocks ? lagsOf(sides[0], axes, blockReaches()) : productOf(sides), !blocks);
  const places = axes.map((axis, own) => {
    const [reach, starts] = [lags.shape[own] >> 1, summing.blocks && summing.starts[axis]];
    const numbers = starts && starts.length > 2 && !sizes[own] ? numbersOf(starts) : undefined;
    if (coords && isOnLattice) return latticeOf(coords, cell * step, reach, numbers);
    return reach > 0 ? numbers?.map((block, i) => i + reach * block) : undefined;
  });
  return { axes, lags, wraps: wrapping, places, sizes, gain: gainOf(labels, sides, (pair) => sumOf(productOf(pair))) };
}

function inSamples(factor: Factor, step: number): Factor {
  if (isTaps(factor) || !factor.inCoords) return factor;
  const { inCoords: _, ...term } = factor;
  return scaled(term, () => 1 / step);
}

const termsIn = (factors: Factor[]) => factors.flatMap((factor) => termsOf(factor) as CorrelationTerm[]);

const sumOf = ({ data }: Lags) => data.reduce((sum, value) => sum + value, 0);

const orderOf = remembered(ascendingOrder);

function extentOf(coords: Float64Array): number {
  const order = orderOf(coords);
  return coords[order[order.length - 1]] - coords[order[0]] || 0;
}

/** Lags below this are left out, and the rest scaled to keep the sum. */
const FAINT = 4e-3;

/** Without its faint tails. Under a kernel, h loses its signs too, which could make a variance negative beside a gap. */
function trimmed(lags: Lags, isPositive: boolean): Lags {
  const at = lookUpIn(lags);
  const reaches = lags.shape.map(() => 0);
  tabulate(
    lags.shape.map((length) => length >> 1),
    (lag) => {
      if (Math.abs(at(lag)) >= FAINT)
        for (let own = 0; own < lag.length; own++) reaches[own] = Math.max(reaches[own], Math.abs(lag[own]));
      return 0;
    },
  );
  const kept = tabulate(reaches, isPositive ? (lag) => Math.abs(at(lag)) : at);
  const scale = isPositive ? Math.max(0, sumOf(lags)) / sumOf(kept) : 1;
  return { data: kept.data.map((value) => value * scale), shape: kept.shape };
}

/** Each sample's block. */
function numbersOf(starts: Int32Array): Int32Array {
  const numbers = new Int32Array(starts[starts.length - 1]);
  for (let block = 1; block < starts.length - 1; block++) numbers.fill(block, starts[block], starts[block + 1]);
  return numbers;
}

/** Each sample's cell. A longer step than h reaches is shortened, and blocks are moved out of each other's reach. */
function latticeOf(coords: Float64Array, cell: number, reach: number, blocks?: Int32Array): Int32Array {
  const order = orderOf(coords);
  const places = new Int32Array(coords.length);
  const cellOf = (i: number) => Math.round((coords[order[i]] - coords[order[0]]) / cell);
  for (let i = 1; i < order.length; i++) {
    const isApart = blocks?.[order[i]] !== blocks?.[order[i - 1]];
    places[order[i]] = places[order[i - 1]] + Math.min(reach + 1, isApart ? Infinity : cellOf(i) - cellOf(i - 1));
  }
  return places;
}

/** h has the typical widths everywhere, which tells how much of it a gap or an edge takes. Its sum is that of each place. */
function gainOf({ shape }: Labels, sides: Factor[][], sumFor: (sides: Factor[][]) => number): Overlap["gain"] {
  const stretchOf = (factor: Factor) => (isTaps(factor) ? undefined : factor.stretch);
  const axis = sides.flat().map(stretchOf).find(Boolean)?.axis;
  if (axis === undefined) return undefined;
  const sumAt = (share?: number) =>
    sumFor(
      sides.map((factors) =>
        factors.map((factor) => {
          if (isTaps(factor)) return factor;
          const { stretch, ...term } = factor;
          return stretch?.axis === axis && share !== undefined
            ? scaled(term, () => factorAt(stretch.factors, share))
            : term;
        }),
      ),
    );
  const [typical, count] = [sumAt(), Math.min(shape[axis], 2 * KNOTS - 1)];
  const gains = Array.from({ length: count }, (_, knot) => Math.max(1e-6, sumAt(knot / (count - 1)) / typical) || 1);
  const factors = new Float64Array(shape[axis]);
  for (let i = 0; i < factors.length; i++) factors[i] = factorAt(gains, i / (factors.length - 1));
  return { axis, factors };
}

/** How many samples along each of its axes h reaches. */
export function samplesReached({ lags, places }: Overlap): number[] {
  return places.map((cells, own) => {
    const reach = lags.shape[own] >> 1;
    if (!cells) return reach;
    const direction = Math.sign(cells[cells.length - 1] - cells[0]) || 1;
    let most = 0;
    for (let i = 1, from = 0; i < cells.length; i++) {
      if (direction * (cells[i] - cells[i - 1]) < 0) return Number.POSITIVE_INFINITY;
      while (direction * (cells[i] - cells[from]) > reach) from++;
      most = Math.max(most, i - from);
    }
    return most;
  });
}
