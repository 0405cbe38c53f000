import { integrate, OPEN, panelsOf } from "../arrays/quadrature.js";
import type { Curve, Interval, Landmark } from "./definition.js";

/** An integral that stays this uncertain is taken to diverge. */
const DIVERGENT = 1e-4;

/** ∫ f over the whole line, or NaN if that diverges. There must be at least one landmark, and f is 0 outside `support`. */
export function areaUnder(f: Curve, landmarks: readonly Landmark[], [low, high]: Interval): number {
  if (low >= high) return 0;
  const isBounded = Number.isFinite(high - low);
  const all = cutsAround(landmarks);
  const cuts = isBounded ? [low, ...all.filter((cut) => cut > low && cut < high), high] : all;
  const tails = isBounded ? [] : [{ f: tailsOf(f, cuts[0], cuts[cuts.length - 1]), from: 0, to: 1 }];
  const { sum, magnitude, error } = integrate([...tails, ...panelsOf(f, cuts)], OPEN);
  return error > DIVERGENT * magnitude + 1e-300 ? Number.NaN : sum;
}

/** Both tails at once over 0 < s ≤ 1, with t = middle ± radius / s. Odd parts cancel, so a slope under a Lorentzian converges. */
function tailsOf(f: Curve, first: number, last: number): Curve {
  const middle = (first + last) / 2;
  const radius = middle - first;
  return (s) => ((f(middle - radius / s) + f(middle + radius / s)) * radius) / (s * s);
}

/** Panel ends that step away from each landmark geometrically, so no feature can hide between a panel's nodes. */
function cutsAround(landmarks: readonly Landmark[]): number[] {
  const places = landmarks.map(({ at }) => at);
  const span = Math.max(...places) - Math.min(...places) + 8 * Math.max(...landmarks.map(({ scale }) => scale));
  const cuts = [...places];
  for (const { at, scale } of landmarks) {
    for (let step = 2 * scale; step > 0 && step <= span && step < Infinity; step *= 4) cuts.push(at - step, at + step);
  }
  return cuts.sort((a, b) => a - b);
}
