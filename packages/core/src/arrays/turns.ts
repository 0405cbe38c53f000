// Angles in turns, to and from unit vectors. Each is a table's nearest entry and a short series for the rest, which is as
// accurate as `Math`'s functions, and several times as quick.

import type { FloatArray } from "./types.js";

const STEPS = 256;
const RADIANS = 2 * Math.PI;
const SINES = Float64Array.from({ length: STEPS }, (_, step) => {
  // Folded into the first quadrant, so that the sine of half a turn is 0.
  const half = step % (STEPS / 2);
  return (step < STEPS / 2 ? 1 : -1) * Math.sin((RADIANS * Math.min(half, STEPS / 2 - half)) / STEPS);
});
const SLOPES = 64;
const ANGLES = Float64Array.from({ length: SLOPES + 1 }, (_, step) => Math.atan(step / SLOPES) / RADIANS);

/** The cosines and sines of some angles. */
export function toUnitVectors(angles: Float64Array, period: number, cosines: Float64Array, sines: Float64Array): void {
  const [table, perAngle, radians, last, quarter] = [SINES, STEPS / period, RADIANS / STEPS, STEPS - 1, STEPS >> 2];
  for (let i = 0; i < angles.length; i++) {
    const steps = angles[i] * perAngle;
    const whole = Math.floor(steps + 0.5);
    const rest = (steps - whole) * radians;
    const square = rest * rest;
    const sine = rest - rest * square * (1 / 6 - square * (1 / 120));
    const versine = square * (1 / 2 - square * (1 / 24 - square * (1 / 720)));
    const y = table[whole & last];
    const x = table[((whole & last) + quarter) & last];
    cosines[i] = x - (x * versine + y * sine);
    sines[i] = y - (y * versine - x * sine);
  }
}

/** The directions of some vectors, from −period / 2 to period / 2. That of a vector no longer than `shortest` is NaN. */
export function toAngles(xs: FloatArray, ys: FloatArray, period: number, shortest: number, angles: FloatArray): void {
  const [table, slopes, perRadian] = [ANGLES, SLOPES, 1 / RADIANS];
  for (let i = 0; i < angles.length; i++) {
    const x = xs[i];
    const y = ys[i];
    const across = Math.abs(x);
    const up = Math.abs(y);
    const isSteep = up > across;
    const long = isSteep ? up : across;
    const short = isSteep ? across : up;
    const step = ((slopes * short) / long + 0.5) | 0;
    const rest = (short * slopes - long * step) / (long * slopes + short * step);
    const square = rest * rest;
    const octant = table[step] + (rest - rest * square * (1 / 3 - square * (1 / 5 - square * (1 / 7)))) * perRadian;
    const quadrant = isSteep ? 1 / 4 - octant : octant;
    const turns = x < 0 ? 1 / 2 - quadrant : quadrant;
    angles[i] = x * x + y * y > shortest * shortest ? period * (y < 0 ? -turns : turns) : Number.NaN;
  }
}
