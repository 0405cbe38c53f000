// Numbers as the panel writes them.
import type { BeamSize } from "../model/source.js";

export const formatCount = (count: number) => count.toLocaleString("en-US");

export const formatShape = (shape: readonly number[]) => shape.join(" × ");

export const formatNumber = (value: number, digits = 3) => String(Number(value.toPrecision(digits)));

/** A share that is neither nothing nor all never rounds to 0% or 100%. */
export function formatShare(part: number, whole: number): string {
  const percent = (100 * part) / whole;
  if (part > 0 && percent < 0.1) return "<0.1%";
  return part < whole && percent > 99.9 ? ">99.9%" : `${percent.toFixed(1)}%`;
}

/** `33″`, or `40″ × 30″ at 25°`. Beams of several arcminutes are given in those. */
export function formatBeam({ major, minor, angle }: BeamSize): string {
  const [long, short] = [major, minor].map((arcsec) =>
    minor < 300 ? `${formatNumber(arcsec, 4)}″` : `${formatNumber(arcsec / 60, 4)}′`,
  );
  return long === short ? long : `${long} × ${short} at ${Math.round(angle)}°`;
}

export function formatDuration(milliseconds: number): string {
  return milliseconds < 999.5 ? `${Math.max(1, Math.round(milliseconds))} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
}
