// The taps of a Gaussian whose axes are not the grid's. It may be narrower than a pixel, down to a line.

import { checkSize } from "../arrays/shape.js";
import type { NdArray } from "../arrays/types.js";
import { defaultBackend } from "../engine/backends/choice.js";
import { MAX_TAPS } from "../engine/problem/taps.js";
import { ArgumentError } from "../validation/errors.js";
import { option, say } from "../validation/messages.js";
import { gaussianTaps, NARROW, REACH } from "./gaussian-on-grid.js";
import { latticeLines } from "./lattice-lines.js";
import { toUnitSum } from "./sampling.js";
import { powerOfTwoAtLeast, spectrumOf } from "./spectrum.js";

type Taps = NdArray<Float64Array>;
type Squares = [yy: number, xy: number, xx: number];

/** Taps that sum to 1 and have this covariance, in pixels. With weights, none may be negative. */
export function tiltedTaps(squares: Squares, hasWeights: boolean): Taps {
  const [yy, xy, xx] = squares;
  if ((yy + xx) / 2 - Math.hypot((yy - xx) / 2, xy) >= NARROW ** 2) return sampled(squares);
  const positive = alongLattice(squares);
  if (positive) return positive;
  if (!hasWeights) return fromSpectrum(squares);
  const rule = "cannot go with a tilted kernel that is narrower than a pixel, which needs negative taps";
  throw new ArgumentError("weights", undefined, rule, say`use ${option("mask")}`, "pass a wider beam");
}

function tabulated(reaches: number[], tapAt: (y: number, x: number) => number): Taps {
  const shape = reaches.map((reach) => 2 * reach + 1);
  const data = new Float64Array(shape[0] * shape[1]);
  // Opposite taps share one value, so that the kernel equals its own flip bit for bit.
  for (let i = 0; 2 * i < data.length; i++)
    data[i] = data[data.length - 1 - i] = tapAt(Math.floor(i / shape[1]) - reaches[0], (i % shape[1]) - reaches[1]);
  return toUnitSum({ data, shape });
}

function reachesOf([yy, , xx]: Squares, margin: number): number[] {
  const reaches = [yy, xx].map((square) => Math.ceil(Math.hypot(REACH * Math.sqrt(square), margin)));
  checkSize(
    "kernel",
    reaches.map((reach) => 2 * reach + 1),
    MAX_TAPS,
    "check the width's unit, or rebin the image first",
  );
  return reaches;
}

function sampled(squares: Squares): Taps {
  const [yy, xy, xx] = squares;
  const scale = -0.5 / (yy * xx - xy * xy);
  return tabulated(reachesOf(squares, 0), (y, x) => Math.exp(scale * (xx * y * y - 2 * xy * x * y + yy * x * x)));
}

/**
 * The greatest sum of fourth cumulants that counts as Gaussian. It is that of the worst upright kernel, and changes the peak
 * of a beam of 3 pixels by under 0.8%.
 */
const MOST_KURTOSIS = 0.17;

/** Three Gaussians along rows of the lattice of pixels, one after another. Undefined if that is not nearly a Gaussian. */
function alongLattice(squares: Squares): Taps | undefined {
  const lines = latticeLines(squares, LONGEST_STEP)?.map(({ step, variance }) => ({
    step,
    variance,
    taps: gaussianTaps(Math.sqrt(variance)),
  }));
  if (!lines) return undefined;
  let kurtosis = 0;
  for (const { step, variance, taps } of lines) {
    const fourth = taps.reduce((sum, tap, i) => sum + tap * (i - (taps.length >> 1)) ** 4, 0);
    // A line that is wide enough to sample departs from a Gaussian only by being cut off.
    if (variance < NARROW ** 2) kurtosis += Math.abs(fourth - 3 * variance ** 2) * Math.hypot(...step) ** 4;
  }
  if (kurtosis > MOST_KURTOSIS) return undefined;
  const reaches = [0, 1].map((own) =>
    lines.reduce((sum, { step, taps }) => sum + Math.abs(step[own]) * (taps.length >> 1), 0),
  );
  const width = 2 * reaches[1] + 1;
  let data = new Float64Array((2 * reaches[0] + 1) * width);
  data[data.length >> 1] = 1;
  for (const { step, taps } of lines) {
    const spread = new Float64Array(data.length);
    const stride = step[0] * width + step[1];
    data.forEach((value, at) => {
      if (value !== 0)
        for (let i = 0; i < taps.length; i++) spread[at + (i - (taps.length >> 1)) * stride] += value * taps[i];
    });
    data = spread;
  }
  const least = reachesOf(squares, 2).map((reach, own) => Math.min(reach, reaches[own]));
  return tabulated(least, (y, x) => data[(data.length >> 1) + y * width + x]);
}

/** A step longer than this skips so many pixels that its line is never wanted. */
const LONGEST_STEP = 3;

/** The frequencies on either side of Nyquist's over which the spectrum is blended with its alias, in radians per pixel. */
const BLEND = 2.4;
/** With that blend, taps this many pixels from the ellipse are under 1e-4 of the greatest. */
const RINGING = 8;

/**
 * The taps whose spectrum is the Gaussian's own at the frequencies that a well-sampled image holds. Some are negative.
 * Cutting the spectrum off at Nyquist's frequency would make them ring far out, so it is blended into its aliases there.
 */
function fromSpectrum(squares: Squares): Taps {
  const [yy, xy, xx] = squares;
  const reaches = reachesOf(squares, 0).map((reach) => reach + RINGING);
  const [rows, columns] = reaches.map((reach) => powerOfTwoAtLeast(2 * reach + 1));
  const [alongY, alongX] = [rows, columns].map(aliasesOf);
  const spectrum = new Float64Array(rows * columns);
  for (const y of alongY)
    for (const x of alongX)
      spectrum[y.index * columns + x.index] +=
        y.share * x.share * Math.exp(-0.5 * (yy * y.k ** 2 + 2 * xy * y.k * x.k + xx * x.k ** 2));
  // The spectrum is real and even, so the forward transform inverts it.
  const { real } = spectrumOf(defaultBackend(), { data: spectrum, shape: [rows, columns] });
  return tabulated(reaches, (y, x) => real[((y + rows) % rows) * columns + ((x + columns) % columns)]);
}

/** The two frequencies that each entry of a transform stands for, with shares that sum to 1. */
function aliasesOf(length: number): { index: number; k: number; share: number }[] {
  return Array.from({ length }, (_, index) => {
    const k = (2 * Math.PI * index) / length;
    const t = Math.max(-1, Math.min(1, (k - Math.PI) / BLEND));
    // The integral of (1 − t²)^8, which is flat at both ends and nearly a Gaussian's between.
    let [sum, whole, coefficient] = [0, 0, 1];
    for (let n = 0; n <= 8; coefficient *= -(8 - n) / ++n) {
      sum += (coefficient * t ** (2 * n + 1)) / (2 * n + 1);
      whole += coefficient / (2 * n + 1);
    }
    const past = (1 + sum / whole) / 2;
    return [
      { index, k, share: 1 - past },
      { index, k: k - 2 * Math.PI, share: past },
    ];
  }).flat();
}
