// An FFT's round-off follows its largest sample. So the faint samples are transformed again on their own, and the bright
// ones are summed directly. That is quick if they are few, as stars are, or far from the doubts, as a galaxy's core is.

import { backendNamed } from "../backends/choice.js";
import { probe } from "../problem/survey.js";
import { allocateLargest } from "./samples.js";
import { type Sum, sumInto } from "./sums.js";
import { copyDoubts, scatterSamples, sumWindows, windowCost } from "./windows.js";
import type { Workspace } from "./workspace.js";

const PROBES = 1024;
/** A band must lower the error by this factor, and leave no more than this share of the samples to be summed directly. */
const LEAST_GAIN = 16;
const MOST_BRIGHT = 1 / 4;

/** Of this many samples in the windows of the doubts, the magnitudes of those that are not zero, ascending. */
interface Seen {
  magnitudes: Float64Array;
  probes: number;
}

export function samplesUnderDoubts(space: Workspace, sum: Sum, count: number): Seen {
  const { address } = sum.signal();
  const list = space.scratch.list("doubts");
  const [rows, rowCount, width] = space.kernelRows;
  const { f64, i32 } = space.arena;
  const magnitudes = new Float64Array(PROBES);
  let found = 0;
  for (let n = 0; n < PROBES; n++) {
    const corner = i32[2 * list + Math.floor((n * count) / PROBES)];
    const column = Math.floor(((n * Math.SQRT2) % 1) * width);
    const sample = f64[address + corner + i32[2 * rows + probe(n, rowCount)] + column];
    if (sample !== 0) magnitudes[found++] = Math.abs(sample);
  }
  return { magnitudes: magnitudes.subarray(0, found).sort(), probes: PROBES };
}

/**
 * Where to cut samples that reach `ceiling`, so that about this `share` of them is bright, but no lower than
 * is `enough`. Nothing if no cut would help.
 */
export function faintLimit(
  magnitudes: Float64Array,
  ceiling: number,
  share: number,
  enough: number,
): number | undefined {
  const below = (bright: number) => magnitudes[Math.floor((1 - bright) * (magnitudes.length - 1))];
  // Noise has many samples just above any quantile, and a little more room takes them all in.
  const limit = Math.min(Math.max(4 * below(share), enough), ceiling / LEAST_GAIN);
  return below(MOST_BRIGHT) <= limit ? limit : undefined;
}

/** Sums the doubts again, with the error of the samples up to `limit`. Gives the largest of those. */
export function sumInBands(space: Workspace, sum: Sum, limit: number, count: number, seen: Seen): number {
  const { scratch, arena, geometry, plan } = space;
  const { address } = sum.signal();
  const peak = space.once.get(allocateLargest);
  const brightShare = seen.magnitudes.filter((magnitude) => magnitude > limit).length / seen.probes;
  return scratch.borrow("sums", (faint) =>
    scratch.borrow("marks", (bright) => {
      const brightCount = arena.routines.splitBands(address, faint, bright, geometry.paddedSize, limit, peak);
      const largest = arena.f64[peak];
      sum.error = sumInto(space, faint, { address: faint, largest }, sum.filter).error;
      const scattering = brightCount * backendNamed(plan.backend).scatterCost(plan.problem.kernel.shape);
      if (scattering < count * windowCost(plan, brightShare)) scatterSamples(space, sum.filter, bright, faint);
      else sumWindows(space, sum.filter, [{ source: bright, target: faint }], count, true);
      copyDoubts(space, faint, sum.address, count);
      return largest;
    }),
  );
}
