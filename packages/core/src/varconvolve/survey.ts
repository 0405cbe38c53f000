import type { Backend } from "../engine/backends/common/backend.js";
import { newResult } from "../engine/run/transfer/results.js";
import { warn } from "../validation/errors.js";
import { call, say } from "../validation/messages.js";
import type { Spectrum } from "./spectrum.js";

/** The steps from each sample to the next, in units of the width there. */
export interface Survey {
  /** Their running sum, u = ∫ dx / width, at each sample. */
  readonly places: Float64Array;
  readonly shortest: number;
  readonly longest: number;
  /** True only if x ascends and the widths are above 0, and all are finite. */
  readonly isSound: boolean;
}

/** One pass that builds the warped axis and spares sound input the passes that look for faults and breaks. */
export function surveyOf(backend: Backend, { x, widths }: Spectrum): Survey {
  const places = newResult(x.length, false) as Float64Array;
  places[0] = 0;
  const extremes = Float64Array.of(Infinity, 0, widths[0]);
  backend.resampling.sumSteps(x, widths, places, extremes);
  const [shortest, longest, narrowest] = extremes;
  // A NaN escapes the comparisons, but not the sum.
  const isSound = shortest > 0 && narrowest > 0 && places[x.length - 1] < Infinity;
  return { places, shortest, longest, isSound };
}

/** A kernel that is nowhere wider than this share of a step changes nothing, so its width is probably in the wrong unit. */
const NEGLIGIBLE = 0.02;

export function warnIfTooNarrow({ x, last }: Spectrum, { shortest }: Survey): void {
  // Widths of 0 make every step infinite, and are meant.
  if (!(shortest * NEGLIGIBLE > 1 && shortest < Infinity)) return;
  const couldBeDates = Math.max(Math.abs(x[0]), Math.abs(x[last])) > 1e9;
  const unit = `It is in x's units${couldBeDates ? ", which for dates are milliseconds" : ""}`;
  warn(
    "narrow-kernel",
    say`${call("varconvolve")}'s width is at most ${(1 / shortest).toPrecision(2)} of a step of x, so it changes almost nothing. ${unit}`,
    say`for a width with a unit, use ${call("smooth", { box: "1 year" })}`,
  );
}
