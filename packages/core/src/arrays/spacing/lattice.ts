// An even grid from which rows are absent, or whose rows repeat or come in any order.
import { medianStep } from "./median-step.js";
import { distinctOf } from "./order.js";
import { remembered } from "./remembered.js";
import { COARSEST, lineWithin, roundingOf } from "./rounding.js";

export interface Lattice {
  /** Each coordinate's whole number of steps from the first finite one, which may be negative. NaN where it has none. */
  places: Float64Array;
  /** Positive. */
  step: number;
  /** The width of the band about the grid in which the coordinates may lie. */
  rounding: number;
}

/**
 * The grid whose step is the usual one, or the given one, if the coordinates lie on it. `stored` has them as they were stored,
 * if they have since been shifted, which would hide their rounding.
 */
export function latticeOf(coords: Float64Array, step?: number, stored = coords): Lattice | undefined {
  if (step === undefined) return stored === coords ? usualLattice(coords) : findLattice(coords, stored);
  const lattice = findLattice(coords, stored, step);
  const miss = Math.abs((lattice?.step ?? Number.NaN) - step);
  return lattice && (miss <= 1e-6 * step || miss <= lattice.rounding) ? lattice : undefined;
}

/** Larger quotients may be whole only for want of digits. */
const MOST_PLACES = 2 ** 44;

const usualLattice = remembered((coords) => findLattice(coords, coords));

function findLattice(coords: Float64Array, stored: Float64Array, given?: number): Lattice | undefined {
  const rough = given ?? medianStep(coords);
  if (!(rough > 0)) return undefined;
  const exact = exactPlaces(coords, rough);
  if (exact)
    return {
      places: exact,
      step: rough,
      get rounding() {
        return roundingOf(stored, rough);
      },
    };
  const distinct = distinctOf(coords);
  const counts = distinct.length > 1 ? countSteps(distinct, rough) : undefined;
  if (!counts && distinct.length > 1) return undefined;
  const rounding = roundingOf(stored, rough);
  const line = counts
    ? counts[counts.length - 1] > 0
      ? lineWithin(distinct, rounding, counts)
      : undefined
    : { step: rough };
  if (!line) return undefined;
  const step = Math.abs(line.step);
  const origin = coords.find(Number.isFinite) ?? 0;
  const places = new Float64Array(coords.length);
  for (let i = 0; i < coords.length; i++) places[i] = Math.floor((coords[i] - origin) / step + 0.5);
  return { places, step, rounding };
}

/** Whole numbers, such as dates, mostly lie on their grid to the last bit, which one pass shows. */
function exactPlaces(coords: Float64Array, step: number): Float64Array | undefined {
  const { length, 0: origin } = coords;
  if (!Number.isInteger((coords[length >> 1] - origin) / step)) return undefined;
  const places = new Float64Array(length);
  for (let i = 0; i < length; i++) {
    const place = (coords[i] - origin) / step;
    if (place - Math.floor(place) !== 0 || !(Math.abs(place) < MOST_PLACES)) return undefined;
    places[i] = place;
  }
  return places;
}

/** The steps to each of these ordered coordinates. Undefined at the first distance that is far from a whole number of them. */
function countSteps(ordered: Float64Array, rough: number): Float64Array | undefined {
  // One step between rounded coordinates is too rough to measure a long break by. The mean of the single steps is not.
  let [length, singles] = [0, 0];
  for (let i = 1; i < ordered.length; i++) {
    const distance = Math.abs(ordered[i] - ordered[i - 1]);
    if (distance > 0.2 * rough && distance < 0.6 * rough) return undefined;
    if (distance < 0.6 * rough || distance > 1.4 * rough) continue;
    length += distance;
    singles++;
  }
  const step = singles > 0 ? length / singles : rough;
  const counts = new Float64Array(ordered.length);
  for (let i = 1; i < ordered.length; i++) {
    const steps = Math.abs(ordered[i] - ordered[i - 1]) / step;
    const count = Math.floor(steps + 0.5);
    if (Math.abs(steps - count) > 1.5 * COARSEST) return undefined;
    counts[i] = counts[i - 1] + count;
  }
  return counts;
}
