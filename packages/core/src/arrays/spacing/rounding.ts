// Coordinates that were rounded when stored lie on an even grid if one passes within that rounding of them all.

/** Coordinates within a band of this many steps are even however they were stored. */
export const EXACT = 2e-7;
/** Coarser rounding, in steps, cannot be told from uneven spacing. */
export const COARSEST = 1 / 4;
/** Whole numbers are often exact, as counts of days are, so less is allowed them. */
const COARSEST_WHOLE = 1 / 20;
/** A few numbers fit some grid by chance, so each coordinate earns this much. */
const EARNED = 1 / 100;

/** The width of the band in which coordinates `step` apart lie about their true values, from their bits and their digits. */
export function roundingOf(coords: Float64Array, step: number): number {
  let largest = 0;
  let isFloat32 = true;
  let isWhole = true;
  for (let i = 0; i < coords.length; i++) {
    const x = coords[i];
    if (!Number.isFinite(x)) continue;
    if (Math.abs(x) > largest) largest = Math.abs(x);
    isFloat32 &&= Math.fround(x) === x;
    isWhole &&= Math.floor(x) === x;
  }
  const most = step * Math.min(isWhole ? COARSEST_WHOLE : COARSEST, Math.max(4, coords.length) * EARNED);
  // A few units in the last place, since coordinates are often computed in the precision in which they are stored.
  const precision = isFloat32 ? 2 ** -21 : 2 ** -49;
  const binary = Math.max(EXACT * step, Math.min(precision * largest, most));
  const decimal = lastDigitOf(coords, largest, precision / 4, binary);
  return decimal <= most ? decimal + binary : binary;
}

/**
 * The value of the last decimal digit of the largest coordinates, or 0 if it is under `least`. Each decade below them may have
 * one decimal more, as it does where significant digits were counted.
 */
function lastDigitOf(coords: Float64Array, largest: number, precision: number, least: number): number {
  const decade = 10 ** Math.floor(Math.log10(largest * (1 - 1e-6)));
  let digit = decade;
  for (let i = 0; i < coords.length && digit >= least; i++) {
    const size = Math.abs(coords[i]);
    if (!(size >= least && size < Infinity)) continue;
    let scaled = size;
    while (scaled < decade) scaled *= 10;
    while (digit >= least && Math.abs(scaled - digit * Math.round(scaled / digit)) > 2 * precision * scaled)
      digit /= 10;
  }
  return digit >= least ? digit : 0;
}

/** Coordinate i is `first + i * step`, and none is further than `error` from that. */
export interface EvenAxis {
  first: number;
  step: number;
  error: number;
}

/**
 * The line through these coordinates whose greatest miss is least, if all then lie in a band this wide. `places` counts the
 * steps to each, in ascending order, and is 0, 1, 2 and so on by default.
 *
 * The band's width is a convex function of the slope, made of straight pieces. Two pieces that bracket its minimum cross at the
 * next slope to try.
 */
export function lineWithin(coords: Float64Array, band: number, places?: Float64Array): EvenAxis | undefined {
  const last = coords.length - 1;
  const placeOf = (i: number) => (places ? places[i] : i);
  const bandAt = (step: number) => {
    let [low, high, lowest, highest] = [0, 0, 0, 0];
    for (let i = 1; i <= last; i++) {
      const miss = coords[i] - coords[0] - placeOf(i) * step;
      if (miss < low) [low, lowest] = [miss, i];
      if (miss > high) [high, highest] = [miss, i];
    }
    return { step, low, width: high - low, slope: placeOf(lowest) - placeOf(highest) };
  };
  let best = bandAt((coords[last] - coords[0]) / placeOf(last));
  if (!(best.width <= 3 * band)) return undefined;
  if (best.width > EXACT * Math.abs(best.step)) {
    const room = (4 * band) / placeOf(last);
    let [left, right] = [bandAt(best.step - room), bandAt(best.step + room)];
    for (let round = 0; round < 40 && left.slope < right.slope; round++) {
      const past = (right.width - left.width - right.slope * (right.step - left.step)) / (left.slope - right.slope);
      const next = bandAt(left.step + past);
      if (next.width < best.width) best = next;
      if (best.width <= left.width + left.slope * past + 1e-9 * band) break;
      if (next.slope < 0) left = next;
      else right = next;
    }
  }
  const error = best.width / 2;
  return best.width <= band ? { first: coords[0] + best.low + error, step: best.step, error } : undefined;
}
