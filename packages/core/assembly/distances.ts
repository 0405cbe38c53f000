// Sorts out the distances between samples and their medians. Its contract is in window-routines.ts.
import { bytes, setEntry } from "./vector";

export function scanDistances(
  values: i32,
  medians: i32,
  count: i32,
  first: i32,
  low: f64,
  high: f64,
  far: f64,
  kept: i32,
  unusual: i32,
  tallies: i32,
): void {
  const zero = f64x2.splat(0);
  const lows = f64x2.splat(low);
  const highs = f64x2.splat(high);
  const fars = f64x2.splat(far);
  let zeros = zero;
  let below = zero;
  let to = bytes(kept);
  let listed = 0;
  for (let i = 0; i < count; i += 2) {
    const distances = f64x2.abs(f64x2.sub(v128.load(bytes(values + i)), v128.load(bytes(medians + i))));
    const isBelow = f64x2.lt(distances, lows);
    zeros = i64x2.sub(zeros, f64x2.eq(distances, zero));
    below = i64x2.sub(below, isBelow);
    const inside = i64x2.bitmask(v128.andnot(f64x2.le(distances, highs), isBelow));
    v128.store64_lane(to, distances, 0);
    to += bytes(inside & 1);
    v128.store64_lane(to, distances, 1);
    to += bytes(inside >> 1);
    const usual = i64x2.bitmask(f64x2.le(distances, fars));
    if (usual === 3) continue;
    if (!(usual & 1)) setEntry(unusual, listed++, first + i);
    if (!(usual & 2)) setEntry(unusual, listed++, first + i + 1);
  }
  setEntry(tallies, 0, i32x4.extract_lane(zeros, 0) + i32x4.extract_lane(zeros, 2));
  setEntry(tallies, 1, i32x4.extract_lane(below, 0) + i32x4.extract_lane(below, 2));
  setEntry(tallies, 2, ((to - bytes(kept)) >> 3) as i32);
  setEntry(tallies, 3, listed);
}
