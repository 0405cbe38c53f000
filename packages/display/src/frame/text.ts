import { formatCoordinate, formatDates, isLogWavelength } from "@nanvolve/core/internal";
import { type Axis, ownTime } from "../input/axis.js";
import { plainText } from "../input/plain-text.js";
import type { Range } from "../input/settings.js";
import { typesetUnit } from "../input/units.js";

export function withUnit(name: string, unit: string): string {
  return name && unit ? `${name} (${unit})` : name || unit;
}

/** An axis's title, or `fallback` where it has no name. */
export function axisTitle({ name, unit, calendar }: Axis, fallback: string): string {
  return withUnit(name || fallback, calendar ? `${plainText(calendar)} calendar` : typesetUnit(unit));
}

/** A number to so many significant digits, with an exponent only where it is very large or small. */
export function formatNumber(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  // Rounding up can pass the largest double.
  if (Number.isFinite(value) && !Number.isFinite(rounded)) return value.toExponential(digits - 1).replace("-", "−");
  const text = rounded !== 0 && needsExponent(Math.abs(rounded)) ? rounded.toExponential() : String(rounded);
  return text.replaceAll("-", "−");
}

export function needsExponent(magnitude: number): boolean {
  return magnitude < 1e-3 || magnitude >= 1e7;
}

export function formatPosition(axis: Axis, position: number): string {
  const { kind, calendar } = axis;
  if (isLogWavelength(axis)) return formatNumber(10 ** position, 6);
  if (kind !== "date" || !(Math.abs(position) < 8e15)) return formatNumber(position, kind === "index" ? 12 : 6);
  if (calendar) {
    const info = { name: "", kind: "number", unit: "ms since 1970-01-01", calendar } as const;
    return formatCoordinate(1000 * Math.round(ownTime(position, calendar) / 1000), info);
  }
  return formatDates([Math.trunc(position)])[0].replace(/T.*/, "$&Z");
}

/** "no gaps", "3 gaps (0.12%)". */
export function formatGaps(missing: number, size: number): string {
  if (missing === 0) return "no gaps";
  if (missing === size) return "all gaps";
  const percent = Math.min(99.9, (100 * missing) / size);
  return `${count(missing, "gap")} (${percent < 0.01 ? "<0.01" : Number(percent.toPrecision(percent > 99 ? 3 : 2))}%)`;
}

/** "1 sample", "2,284 samples". */
export function count(number: number, noun: string): string {
  return `${String(number).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${number === 1 ? "" : "s"}`;
}

/** One array in words, for a figure's description. */
export function summarise(label: string, missing: number, size: number, [low, high]: Range, unit: string): string {
  const values = low <= high ? `, values from ${formatNumber(low)} to ${formatNumber(high)} ${unit}`.trimEnd() : "";
  return `${label}: ${formatGaps(missing, size)}${values}.`;
}

/** About how many pixels wide the text is in Arial, for layout where there is no canvas to measure it on. */
export function textWidth(text: string, fontSize: number): number {
  let ems = 0;
  for (const letter of text) {
    if (/[ijlftrI.,:;'()/ ]/.test(letter)) ems += 0.31;
    else if (/[mwMW%]|[^\0-\u2e7f]/.test(letter)) ems += 0.95;
    else ems += /[A-Z]/.test(letter) ? 0.72 : 0.57;
  }
  return Math.ceil(ems * fontSize);
}
