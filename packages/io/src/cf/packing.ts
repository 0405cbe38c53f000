// From stored numbers to values, as xarray has it: gaps first, then the scale and the offset.

import type { FloatArray } from "@nanvolve/core";
import { blankOut } from "../bytes/samples.js";
import type { ReadOptions } from "../contents/read-options.js";
import type { SmallVariable, Variable } from "../contents/variables.js";
import { numbersOf, textOf } from "./dataset.js";
import { inCfSpelling } from "./spellings.js";

export interface Packing {
  /** The stored values that mark gaps. */
  gaps: number[];
  scale: number;
  offset: number;
  /** What `_Unsigned` adds to a stored integer whose top bit is set; otherwise 0. */
  wrap: number;
  isFloat32: boolean;
  /** Stored numbers outside this range are gaps. */
  valid?: [low: number, high: number];
}

/** The attributes that say how values are stored, and not what they are. */
export const PACKING_ATTRIBUTES = ["_FillValue", "missing_value", "scale_factor", "add_offset", "_Unsigned"];

/** What the NetCDF library puts where a float was never written. */
const UNWRITTEN = 9.969209968386869e36;
const NOT_A_TIME = -(2 ** 63);

export function packingOf(given: Variable, rangeIn: ReadOptions["validRange"] = "stored"): Packing {
  const variable = inCfSpelling(given);
  const { type, types = {} } = variable;
  const [[scale], [offset]] = [numbersOf(variable, "scale_factor"), numbersOf(variable, "add_offset")];
  const unsigned = String(variable.attributes._Unsigned).toLowerCase();
  const sign = type[0] === "i" && unsigned === "true" ? 1 : type[0] === "u" && unsigned === "false" ? -1 : 0;
  const wrap = sign * 256 ** Number(type[1]) || 0;
  const declared = ["_FillValue", "missing_value"].flatMap((key) => numbersOf(variable, key));
  if (type[0] === "f" && !("_FillValue" in variable.attributes)) declared.push(UNWRITTEN);
  if (type === "i4" && !("_FillValue" in variable.attributes)) declared.push(1 - 2 ** 31);
  if (type === "i8" && / since /.test(textOf(variable, "units"))) declared.push(NOT_A_TIME);
  const gaps = declared.map((gap) => (type === "f4" ? Math.fround(gap) : rewrapped(gap, wrap)));
  const isPacked = scale !== undefined || offset !== undefined;
  const isShortScale = types.scale_factor === "f4" && (offset === undefined || types.add_offset === "f4");
  const isShort = type === "f4" || type === "f2";
  const [low = Number.NEGATIVE_INFINITY, high = Number.POSITIVE_INFINITY] =
    "valid_range" in variable.attributes
      ? numbersOf(variable, "valid_range")
      : [numbersOf(variable, "valid_min")[0], numbersOf(variable, "valid_max")[0]];
  // An end that was rounded as a value still admits the stored number that it stands for.
  const asStored = (end: number) => {
    const stored = (end - (offset ?? 0)) / (scale ?? 1);
    return !isShort && Math.abs(stored - Math.round(stored)) < 0.01 ? Math.round(stored) : stored;
  };
  const ends = rangeIn === "values" ? [low, high].map(asStored) : [low, high].map((end) => rewrapped(end, wrap));
  if (rangeIn === "values" && (scale ?? 1) < 0) ends.reverse();
  const valid = (isShort ? ends.map(Math.fround) : ends) as [number, number];
  return {
    gaps: [...new Set(gaps)].filter((gap) => !Number.isNaN(gap)),
    scale: scale ?? 1,
    offset: offset ?? 0,
    wrap,
    isFloat32: isPacked ? isShortScale && (isShort || Number(type[1]) <= 2) : isShort,
    valid: rangeIn !== "ignore" && valid.some(Number.isFinite) && valid[0] < valid[1] ? valid : undefined,
  };
}

function rewrapped(stored: number, wrap: number): number {
  return (wrap > 0 && stored < 0) || (wrap < 0 && stored >= -wrap / 2) ? stored + wrap : stored;
}

/**
 * Turns stored numbers into values, in place, and gives the number that the valid range made gaps. The array is float32 only if the
 * packing is, and then it holds every stored number exactly.
 */
export function unpack(out: FloatArray, packing: Packing): number {
  const { gaps, scale, offset, wrap, valid } = packing;
  if (wrap !== 0) for (let i = 0; i < out.length; i++) out[i] = rewrapped(out[i], wrap);
  for (const gap of gaps) blankOut(out, gap);
  let outside = 0;
  if (valid) {
    const [low, high] = valid;
    for (let i = 0; i < out.length; i++) {
      if (!(out[i] < low || out[i] > high)) continue;
      out[i] = Number.NaN;
      outside++;
    }
  }
  if (scale === 1 && offset === 0) return outside;
  if (packing.isFloat32) for (let i = 0; i < out.length; i++) out[i] = Math.fround(out[i] * scale) + offset;
  else for (let i = 0; i < out.length; i++) out[i] = out[i] * scale + offset;
  return outside;
}

/** A numeric companion's values, in an array of their own. */
export function unpacked(companion: SmallVariable): Float64Array {
  const values = Float64Array.from(companion.values as FloatArray);
  const packing = packingOf(companion);
  unpack(values, { ...packing, valid: undefined });
  return packing.isFloat32 ? values.map(Math.fround) : values;
}
