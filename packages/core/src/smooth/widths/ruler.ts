// Where the samples of one axis lie, and whether that is on an even grid.
import { medianStep } from "../../labels/axes.js";

export interface Ruler {
  /** Absent on an even grid, where sample i is at i. They may be unsorted, repeated or NaN. */
  positions?: Float64Array;
  /** What one sample covers, in positions. */
  step: number;
  /** Whether the positions are whole numbers of steps, as on an even grid from which rows are absent. */
  isOnGrid: boolean;
  /** The length of 1 in positions, in the coordinates that the ruler was made from. */
  scale: number;
  /** Whether those coordinates were counts of months. */
  isInMonths?: boolean;
}

export const evenRuler = (scale: number): Ruler => ({ step: 1, isOnGrid: true, scale });

/** Coordinates within this share of a step from an even grid are on it. */
const TOLERANCE = 1e-7;
/** The same for coordinates that were stored with few digits. It is allowed only as far as their rounding explains it. */
const ROUNDED_TOLERANCE = 0.02;

/** A width divided by a smaller step could overflow. */
const LEAST_STEP = 1e-100;

/** `step` is in the coordinates' unit. The scale is 0 if no two coordinates differ and no step is given. */
export function rulerOf(coords: Float64Array, step?: number): Ruler {
  const last = coords.length - 1;
  const spacing = (coords[last] - coords[0]) / last;
  const isStep = (size: number) => step === undefined || Math.abs(size - step) <= 1e-6 * step;
  if (Math.abs(spacing) >= LEAST_STEP && isStep(Math.abs(spacing)) && isEven(coords, spacing))
    return evenRuler(Math.abs(spacing));
  const typical = step ?? medianStep(coords);
  if (typical === 0) return { positions: coords.map((x) => x - x), step: 1, isOnGrid: true, scale: 0 };
  const size = Math.max(typical, LEAST_STEP);
  return gridRuler(coords, size) ?? { positions: coords, step: size, isOnGrid: false, scale: 1 };
}

function toleranceOf(coords: Float64Array, step: number, largest: number): number {
  const stride = Math.ceil(coords.length / 64);
  let isFloat32 = true;
  for (let i = 0; i < coords.length; i += stride) isFloat32 &&= Object.is(Math.fround(coords[i]), coords[i]);
  const rounding = largest * (isFloat32 ? 2 ** -22 : 2 ** -50);
  return Math.max(TOLERANCE * step, Math.min(rounding, ROUNDED_TOLERANCE * step));
}

function isEven(coords: Float64Array, spacing: number): boolean {
  const first = coords[0];
  const largest = Math.max(Math.abs(first), Math.abs(coords[coords.length - 1]));
  const tolerance = toleranceOf(coords, Math.abs(spacing), largest);
  for (let i = 1; i < coords.length; i++) if (!(Math.abs(coords[i] - first - i * spacing) <= tolerance)) return false;
  return true;
}

function gridRuler(coords: Float64Array, step: number): Ruler | undefined {
  const origin = coords.find(Number.isFinite) ?? 0;
  let farthest = 0;
  let scale = step;
  for (let i = 0; i < coords.length; i++) {
    // A step between rounded coordinates is rough, so it is refined by the farthest coordinate so far.
    const distance = Math.abs(coords[i] - origin);
    if (!Number.isFinite(distance)) continue;
    const count = Math.floor(distance / scale + 0.5);
    if (Math.abs(distance - count * scale) > 4 * ROUNDED_TOLERANCE * step) return undefined;
    // Refining at every sample would make each wait for the last one's division.
    if (count <= 1.01 * farthest) continue;
    farthest = count;
    scale = distance / count;
  }
  const tolerance = toleranceOf(coords, step, Math.abs(origin) + farthest * scale);
  if (Math.abs(scale - step) > Math.max(tolerance, 1e-6 * step)) return undefined;
  const positions = new Float64Array(coords.length);
  for (let i = 0; i < coords.length; i++) {
    positions[i] = Math.floor((coords[i] - origin) / scale + 0.5);
    if (Math.abs(coords[i] - origin - positions[i] * scale) > tolerance) return undefined;
  }
  return { positions, step: 1, isOnGrid: true, scale };
}
