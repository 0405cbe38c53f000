// Where the samples lie too unevenly for the warp. Its polynomials would ring there, or one tiny step would make the whole
// warped axis as fine as itself. Steps are in widths, as on the survey's places.
import { ROUGH } from "../engine/backends/common/resampling.js";
import type { Spectrum } from "./spectrum.js";
import type { Survey } from "./survey.js";

/** The most that a polynomial may magnify noise by, in the middle of a step. Between even samples it is 1.39. */
const MOST_GAIN = 3;
/** Steps within this factor of each other keep to that. */
const ALIKE = 2.2;
/** Steps that are longer than the width must be within this factor of their neighbours, as the kernel cannot bridge them. */
const ALIKE_IF_LONG = 1.5;
/** What happens within a step this short is averaged away, to a percent or so. */
const SHORT = 1 / 32;

/** Whether the survey alone shows that no step is rough. */
export function isSmooth({ shortest, longest }: Survey): boolean {
  return longest <= (longest > 1 ? ALIKE_IF_LONG : ALIKE) * shortest;
}

/** Each i, in order, whose step from sample i to the next is rough. */
export function roughSteps({ y, last }: Spectrum, { places }: Survey): number[] {
  const rough: number[] = [];
  const tiny = places[last] / last / 16;
  const isHole = (i: number) => Number.isNaN(y[i]) && Number.isNaN(y[i + 1]);
  const isRough = (i: number, other: number) => {
    // Nothing is interpolated across a hole, so its length does no harm.
    const step = places[i + 1] - places[i];
    const beside = places[other + 1] - places[other];
    if (step <= beside) return false;
    if (!isHole(i) && step > 1) return true;
    if (step > ROUGH * beside && beside < tiny) return true;
    return !isHole(i) && step >= SHORT && (step > ROUGH * beside || gainAt(places, i) > MOST_GAIN);
  };
  let before = places[1];
  for (let i = 1; i < last; i++) {
    const after = places[i + 1] - places[i];
    const differs = !(after < ALIKE_IF_LONG * before && before < ALIKE_IF_LONG * after);
    before = after;
    if (!differs || !(isRough(i, i - 1) || isRough(i - 1, i))) continue;
    if (rough[rough.length - 1] !== i - 1) rough.push(i - 1);
    rough.push(i);
  }
  return rough;
}

/** Σ |Lagrange weights| in the middle of step i, of the polynomial through the six nearest samples. */
function gainAt(places: Float64Array, i: number): number {
  const middle = (places[i] + places[i + 1]) / 2;
  const [first, last] = [Math.max(i - 2, 0), Math.min(i + 3, places.length - 1)];
  let gain = 0;
  for (let j = first; j <= last; j++) {
    let weight = 1;
    for (let k = first; k <= last; k++) if (k !== j) weight *= (middle - places[k]) / (places[j] - places[k]);
    gain += Math.abs(weight);
  }
  return gain;
}

/** Whether y bends at some sample by over a quarter of its range. A line with a sigma of 3 samples bends by a ninth. */
export function isUnresolved({ y, last }: Spectrum): boolean {
  const finite = y.filter(Number.isFinite);
  const range = Math.max(...finite) - Math.min(...finite);
  for (let i = 1; i < last; i++) if (Math.abs(y[i - 1] - 2 * y[i] + y[i + 1]) > range / 4) return true;
  return false;
}
