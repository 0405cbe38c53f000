// Where the samples of one axis lie, and whether that is on an even grid.

import type { Cells } from "../../arrays/spacing/cells.js";
import { evenAxisOf } from "../../arrays/spacing/even.js";
import { latticeOf } from "../../arrays/spacing/lattice.js";
import { medianStep } from "../../arrays/spacing/median-step.js";

/** Cells in a ruler's positions, and what each sample counts for: 1 for a cell of one step. */
export interface Counting extends Cells {
  shares: Float64Array;
}

export interface Ruler {
  /** Absent on an even grid, where sample i is at i. They may be unsorted, repeated or NaN. */
  positions?: Float64Array;
  /** What one sample covers, in positions. */
  step: number;
  /** Whether the positions are whole numbers of steps, as on an even grid from which rows are absent. */
  isOnGrid: boolean;
  /** The length of 1 in positions, in the coordinates that the ruler was made from. */
  scale: number;
  /** Present, with the positions, where samples do not count alike. */
  cells?: Counting;
  /** What lies between the last sample and the first if the axis wraps, where that is not one step. */
  seam?: number;
  /** Whether those coordinates were counts of months. */
  isInMonths?: boolean;
}

export const evenRuler = (scale: number): Ruler => ({ step: 1, isOnGrid: true, scale });

/** A width divided by a smaller step could overflow. */
const LEAST_STEP = 1e-100;

/** `step` is in the coordinates' unit. The scale is 0 if no two coordinates differ and no step is given. */
export function rulerOf(coords: Float64Array, step?: number): Ruler {
  const spacing = Math.abs(evenAxisOf(coords)?.step ?? 0);
  if (spacing >= LEAST_STEP && (step === undefined || Math.abs(spacing - step) <= 1e-6 * step))
    return evenRuler(spacing);
  const lattice = latticeOf(coords, step);
  if (lattice && lattice.step >= LEAST_STEP)
    return { positions: lattice.places, step: 1, isOnGrid: true, scale: lattice.step };
  const typical = step ?? medianStep(coords);
  if (typical === 0) return { positions: coords.map((x) => x - x), step: 1, isOnGrid: true, scale: 0 };
  return { positions: coords, step: Math.max(typical, LEAST_STEP), isOnGrid: false, scale: 1 };
}
