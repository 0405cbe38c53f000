// What one axis of a FITS header measures.

import { type Header, numberOf, textOf } from "./keywords.js";
import type { AxisInfo } from "./types.js";
import { convert, SPEED_OF_LIGHT } from "./units.js";
import { skyPairOf, stepsOf } from "./wcs-matrix.js";
import { isLinearCarree } from "./wcs-sky.js";

/** An axis whose world coordinate depends on it alone. */
export interface WorldAxis extends AxisInfo {
  /** The coordinate at a pixel, counted from 0. */
  at(index: number): number;
}

/** For the -TAB axis with this FITS number, the function from its linear coordinate to the table's value. */
export type Lookup = (n: number) => { at(linear: number): number; unit: string } | undefined;

/** Suffixes by which AIPS names a rest frame. Unlike other codes in that place, they leave the axis linear. */
export const FRAME = /^(LSR|LSD|HEL|OBS|GEO|SOU|REST|GAL|BAR|TOP)/;

const SPECTRAL = /^(FREQ|ENER|WAVN|VRAD|WAVE|VOPT|ZOPT|AWAV|VELO|BETA|FELO|LAMBDA)/i;
export const TIME_SCALE = /^(TIME|UTC|TAI|TT|TDT|TDB|TCG|TCB|GPS|UT1|GMT|LOCAL)(\(.*)?$/i;

/** The units that the standard implies where CUNIT is left out. */
const IMPLIED: [RegExp, string][] = [
  [/^FREQ/, "Hz"],
  [/^(VRAD|VOPT|VELO|FELO)/, "m/s"],
  [/^ENER/, "J"],
  [/^SOLAR[-_ ]?[XY]$/i, "arcsec"],
  [/^WAVN/, "m-1"],
];

/** A wavelength past this with no unit is far more often in microns or Ångströms than in the standard's metres. */
const LONGEST_IN_METRES = 0.3;

/** A time axis in milliseconds from this Modified Julian Date holds dates. */
export const MJD_OF_1970 = 40_587;

/** FITS axis `n` of an image with `rank` axes. Its name is empty where the header gives none. */
export function worldAxis(header: Header, n: number, rank: number, lookup?: Lookup): WorldAxis | undefined {
  const type = textOf(header, `CTYPE${n}`);
  const stepOf = stepsOf(header);
  const step = stepOf(n, n);
  if (!step || type === "MULTISPE" || type === "RGB") return undefined;
  for (let other = 1; other <= rank; other++) if (other !== n && stepOf(n, other)) return undefined;

  const [, padded = type, code = ""] = /^(.{4})-([A-Z0-9]{3}.*)$/.exec(type) ?? [];
  const stem = padded.replace(/-+$/, "");
  const iraf = textOf(header, `WAT${n}_001`);
  const name = /label=(\w+)/.exec(iraf)?.[1] ?? ((code === "TAB" && textOf(header, `CNAME${n}`)) || stem);
  const reference = numberOf(header, `CRVAL${n}`) ?? 0;
  const referencePixel = numberOf(header, `CRPIX${n}`) ?? 0;
  const table = code === "TAB" ? lookup?.(n) : undefined;
  const isSky = skyPairOf(header)?.includes(n);
  const isLogarithmic = header["DC-FLAG"] === 1 && n === dispersionAxisOf(header, rank);
  const role = isSky ? "sky" : isLogarithmic ? "spectral" : roleOfType(name);
  const stated = textOf(header, `CUNIT${n}`) || /units=(\w+)/.exec(iraf)?.[1] || table?.unit;
  const unit = stated || (isSky ? "deg" : impliedUnit(header, stem, table?.at(reference) ?? reference));

  let along: ((offset: number) => number) | undefined = (offset) => reference + offset;
  if (code === "TAB") along = table && ((offset) => table.at(reference + offset));
  else if (code === "LOG") along = (offset) => reference * Math.exp(offset / reference);
  else if (isLogarithmic) along = (offset) => 10 ** (reference + offset);
  else if (/^(F2W|W2F)$/.test(code) || stem === "FELO") along = reciprocal(stem, reference, unit);
  else if (code && !FRAME.test(code) && !(code === "CAR" && isLinearCarree(header))) along = undefined;
  if (!along) return undefined;
  const at = (index: number) => along(step * (index + 1 - referencePixel));
  if (role === "time" && unit === "ms" && header.MJDREF === MJD_OF_1970)
    return { name, unit: "", kind: "date", role, at };
  const calendar = / since /.test(unit) ? textOf(header, "CALENDAR") : "";
  return { name, unit, kind: "number", ...(role && { role }), ...(calendar && { calendar }), at };
}

function roleOfType(name: string): AxisInfo["role"] {
  if (SPECTRAL.test(name)) return "spectral";
  return TIME_SCALE.test(name) ? "time" : name === "STOKES" ? "band" : undefined;
}

function impliedUnit(header: Header, stem: string, reference: number): string {
  if (/^(WAVE|AWAV)$/.test(stem)) return Math.abs(reference) < LONGEST_IN_METRES ? "m" : "";
  if (TIME_SCALE.test(stem)) return textOf(header, "TIMEUNIT") || (stem === "TIME" ? "" : "s");
  return IMPLIED.find(([pattern]) => pattern.test(stem))?.[1] ?? "";
}

/** The axis that IRAF's DC-FLAG makes linear in log10(wavelength). Extracted spectra keep the DISPAXIS of their slit image. */
export function dispersionAxisOf(header: Header, rank: number): number {
  const n = numberOf(header, "DISPAXIS") ?? 1;
  const isExtracted =
    /system=(equi|multi)spec/.test(textOf(header, "WAT0_001")) || /label=wave/i.test(textOf(header, "WAT1_001"));
  return isExtracted || n > rank || header[`NAXIS${n}`] === 1 ? 1 : n;
}

/**
 * A wavelength or optical velocity on a grid that is even in frequency, or the reverse. Measured from `zero`, where the
 * wavelength or frequency would vanish, the coordinate's reciprocal is linear.
 */
function reciprocal(stem: string, reference: number, unit: string): ((offset: number) => number) | undefined {
  const c = convert({ value: SPEED_OF_LIGHT, unit: "m/s" }, unit) ?? Number.NaN;
  const zeros: Record<string, number> = { WAVE: 0, FREQ: 0, ENER: 0, WAVN: 0, ZOPT: -1, VOPT: -c, FELO: -c, VRAD: c };
  const zero = zeros[stem];
  if (!Number.isFinite(zero)) return undefined;
  return (offset) => reference + offset / (1 - offset / (reference - zero));
}
