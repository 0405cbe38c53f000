// The FFT in float32. Its worst case is too near the accuracy promised, so each tile's round-off is bounded from the norms of
// its own samples and sums. docs/arithmetic.md gives the argument.

import { rowStarts } from "../../arrays/shape.js";
import type { Address } from "../backends/common/address.js";
import type { SinglePasses } from "../backends/common/passes.js";
import type { Rows } from "../backends/common/rows.js";
import { blocksOf } from "../methods/fft.js";
import type { FftLayout } from "../plan/fft-layout.js";
import { MOST_ROUNDINGS, UNIT } from "../plan/singles.js";
import { centreOffset } from "../problem/geometry.js";
import type { Workspace } from "./workspace.js";

/**
 * A sum's error is under so many roundings of the samples' root mean square, the sums', and their peak, together.
 * test/bench/round-off.js searches for the worst.
 */
const ROUNDINGS = { samples: 2, sums: 6, peak: 4 };
/** Samples over this many times the typical magnitude may make a peak in the halo, which no output shows. */
const BRIGHT = 12;
/** Nanoseconds for a tap of a window that is repaired. */
const DIRECT_TAP = 1.5;

/**
 * Writes the sums of the `samples`. Gives the least share of the kernel's total that a window's divisor may be, for its quotient
 * to keep the contract. Over 1, the sums themselves do not keep it.
 */
export function sumByFft(space: Workspace, samples: Address, largest: number, sums: Address): number {
  const { arena, geometry, plan } = space;
  const { routines, convolve, whole, tallest, found } = space.once.get(prepare);
  const { magnitude } = plan.problem.totals;
  const typical = plan.typical * magnitude;
  const allowed = (MOST_ROUNDINGS - 3) * typical;
  const measure = (buffer: Address, [rows, rowCount, width]: Rows, scale: number) => {
    const squares = routines.measureSingles(buffer, rows, rowCount, width, 1 / scale, BRIGHT * plan.typical, found);
    return {
      norm: scale * Math.sqrt(squares / rowCount / width),
      peak: arena.f64[found],
      excess: arena.f64[found + 1],
    };
  };
  const scale = Math.max(largest, plan.typical);
  const given = measure(samples, [whole, 1, geometry.paddedSize], scale);
  const ofSamples = ROUNDINGS.samples * magnitude * given.norm;
  const hidden = Math.min(largest * magnitude, given.excess * tallest);
  if (!(1.5 * (ofSamples + ROUNDINGS.peak * hidden) <= allowed)) return Number.POSITIVE_INFINITY;
  convolve(samples, sums);
  const [, ...rows] = space.outputRows;
  const { norm, peak } = measure(sums, rows, scale * magnitude);
  const error = ofSamples + ROUNDINGS.sums * norm + ROUNDINGS.peak * Math.max(hidden, peak);
  // A window of zeros must give 0. A sum that is flushed gains that error, and any other the divisor's.
  routines.flushSingles(sums, geometry.span, UNIT * error);
  return (error + Math.max(error / 2, (ROUNDINGS.samples + ROUNDINGS.sums + ROUNDINGS.peak) * typical)) / allowed;
}

/** Sums a buffer of validity, whose error `sumByFft` has allowed for. */
export function sumValidityByFft(space: Workspace, validity: Address, sums: Address): void {
  space.once.get(prepare).convolve(validity, sums);
}

/**
 * Sums directly the outputs whose divisors are under `least`, as in a corner, unless they are so many that float64 is
 * quicker. The `samples` are NaN where they are missing.
 */
export function repairQuotients(
  space: Workspace,
  samples: Float32Array,
  divisors: Float32Array,
  least: number,
): boolean {
  const { arena, geometry, plan } = space;
  const { kernel, totals, preserveNan } = plan.problem;
  const taps = kernel.data;
  const centre = centreOffset(kernel.shape, geometry.strides);
  const doubts: [position: number, output: number][] = [];
  const most = plan.passCost / (DIRECT_TAP * taps.length);
  geometry.forEachRow((first, end, toOutput) => {
    for (let at = first; at < end && doubts.length <= most; at++)
      if (divisors[at] < least && !(preserveNan && Number.isNaN(samples[at + centre])))
        doubts.push([at, at + toOutput]);
  });
  if (doubts.length > most) return false;
  const outputs = new Float32Array(arena.f64.buffer, 8 * space.outputs[0], geometry.outputSize);
  const rows = rowStarts(kernel.shape, geometry.strides);
  const width = taps.length / rows.length;
  for (const [position, output] of doubts) {
    let [top, bottom, tap] = [0, 0, taps.length - 1];
    for (const row of rows) {
      for (let at = position + row, end = at + width; at < end; at++, tap--) {
        if (Number.isNaN(samples[at])) continue;
        top += taps[tap] * samples[at];
        bottom += taps[tap];
      }
    }
    outputs[output] = totals.sum * (top / bottom);
  }
  return true;
}

function prepare({ arena, geometry, passes, plan }: Workspace) {
  const { routines, fft } = passes.singles as SinglePasses;
  const { kernel } = plan.problem;
  const layout = plan.fft as FftLayout;
  let tallest = 0;
  for (const tap of kernel.data) tallest = Math.max(tallest, Math.abs(tap));
  return {
    routines,
    convolve: fft(blocksOf(layout, kernel.shape, geometry.strides), kernel.data),
    whole: arena.storeIntegers([0]),
    found: arena.allocate(2),
    tallest,
  };
}
