// Widths, between samples and the units that the data's axes offer.
import type { Range, Width } from "./recipe.js";
import type { Direction, Scale, Summary } from "./source.js";

export const FWHM_PER_SIGMA = 2 * Math.sqrt(2 * Math.LN2);
export const SAMPLES: Scale = { unit: "", perSample: 1, isExact: true };

/** Stands for the unit of an axis that has numbers, but does not say of what. */
export const OWN_NUMBERS = "(x)";

export const rounded = (value: number, digits = 2) => Number(value.toPrecision(digits));

export function scaleOf({ scales }: Direction, unit: string): Scale | undefined {
  return [...scales, SAMPLES].find((scale) => scale.unit === unit);
}

/** NaN if the direction does not have the width's unit. */
export function samplesIn({ value, unit }: Width, direction: Direction): number {
  return value / (scaleOf(direction, unit)?.perSample ?? NaN);
}

/** The same width in another of the direction's units, to more digits than can be seen in a result. */
export function inUnit(width: Width, unit: string, direction: Direction): Width {
  return { value: rounded(samplesIn(width, direction) * (scaleOf(direction, unit)?.perSample ?? NaN), 6), unit };
}

/** About so many samples, as a round number in the data's own unit. */
export function roundWidth(samples: number, { scales: [own] }: Direction): Width {
  return own ? { value: rounded(samples * own.perSample), unit: own.unit } : { value: samples, unit: "" };
}

/** A range of samples in a scale's unit. Its steps would be no round numbers there, so it is logarithmic. */
export function rangeIn({ unit, perSample }: Scale, range: Range): Range {
  return unit === "" ? range : { min: Math.max(0.5, range.min) * perSample, max: range.max * perSample };
}

/** The width as `smooth` takes it. */
export function spell({ value, unit }: Width): number | string {
  return unit === "" ? value : unit === OWN_NUMBERS ? `${value}` : `${value} ${unit}`;
}

export const MILLISECONDS_PER_DAY = 86_400_000;

/** The mean step of a series' x, in the unit of a varying width. */
export function spacingOf({ x, shape }: Summary): number {
  return Math.abs(x.last - x.first) / (shape[0] - 1) / (x.isDate ? MILLISECONDS_PER_DAY : 1) || 1;
}

/** The resolving power at which the FWHM is one sample, in the middle of the first axis. */
export function resolvingPowerOfSample(summary: Summary): number {
  const { first, last, isLog } = summary.x;
  const spacing = spacingOf(summary);
  return isLog ? 1 / (Math.LN10 * spacing) : Math.abs(first + last) / 2 / spacing || 1;
}
