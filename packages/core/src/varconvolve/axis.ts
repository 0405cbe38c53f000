import { toSeries } from "../arrays/series.js";
import type { ArrayInput } from "../arrays/types.js";
import type { Backend } from "../engine/backends/common/backend.js";
import { newResult } from "../engine/run/transfer/results.js";
import { ArgumentError, describe } from "../validation/errors.js";
import { literal, option, say } from "../validation/messages.js";
import { checkOptions, numberWhere } from "../validation/options.js";
import type { VaryingWidth } from "./types.js";

/** 1 if x ascends and -1 if it descends. It is a vote, so that one stray value at an end is blamed, and not its neighbour. */
export function directionOf(x: Float64Array): 1 | -1 {
  const last = x.length - 1;
  if (last < 1) throw new ArgumentError("x", x, "has 1 sample, but needs at least 2 to have a spacing");
  return Math.sign(x[1] - x[0]) + Math.sign(x[last] - x[0]) + Math.sign(x[last] - x[last - 1]) < 0 ? -1 : 1;
}

/** Refuses an x that is not finite and strictly monotonic. */
export function checkAxis(x: Float64Array): void {
  const sign = directionOf(x);
  const order = sign > 0 ? "ascending" : "descending";
  for (let i = 1; i < x.length; i++) {
    const step = sign * (x[i] - x[i - 1]);
    if (step > 0 && step < Infinity) continue;
    const at = Number.isFinite(x[i - 1]) ? i : i - 1;
    let rule = `but x[${i - 1}] is ${x[i - 1]} and x is otherwise ${order}; sort the samples by x`;
    if (!Number.isFinite(x[at])) rule = "but must be finite; drop that sample";
    else if (step === 0) rule = `the same as x[${i - 1}], but x must not repeat; average or drop repeated samples`;
    throw new ArgumentError(`x[${at}]`, x[at], `is ${x[at]}, ${rule}`);
  }
}

export function checkWidths(widths: Float64Array, x: Float64Array, allowZero: boolean): void {
  for (let i = 0; i < widths.length; i++) {
    const value = widths[i];
    if ((value > 0 && value < Infinity) || (value === 0 && allowZero)) continue;
    const fact = `is ${value} at index ${i} (x = ${x[i]})`;
    if (value !== 0) throw new ArgumentError("width", value, `${fact}, but must be finite and not negative`);
    const remedy = say`pass ${option("method", "exact")}, which leaves such samples unsmoothed`;
    throw new ArgumentError("width", value, say`${fact}, but ${option("method", "warp")} needs widths above 0`, remedy);
  }
}

/** The width at each x, unchecked, in a new array. `perFwhm` turns a FWHM into the kernel's own measure of width. */
export function toWidths(backend: Backend, width: VaryingWidth, x: Float64Array, perFwhm: number): Float64Array {
  const isObject = Object.prototype.toString.call(width) === "[object Object]";
  if (Array.isArray(width) || ArrayBuffer.isView(width) || (isObject && "data" in (width as object))) {
    return toSeries(width as ArrayInput, "width", x.length).slice();
  }
  const widths = newResult(x.length, false) as Float64Array;
  if (typeof width === "number") return widths.fill(width);
  if (typeof width === "function") return callAtEach(width, x, widths);
  if (!isObject) {
    const rule = say`is ${describe(width)}, but must be a number, a function of x, an array or ${literal({ resolvingPower: 2000 })}`;
    throw new ArgumentError("width", width, rule);
  }
  checkOptions("width", width, ["resolvingPower"]);
  const { resolvingPower } = width as { resolvingPower: number };
  numberWhere("resolvingPower", resolvingPower, "a finite number above 0", (power) => power > 0 && power < Infinity);
  backend.resampling.rescale(x, perFwhm, resolvingPower, widths);
  return widths;
}

function callAtEach(width: (x: number) => number, x: Float64Array, widths: Float64Array): Float64Array {
  const { length } = x;
  let i = 0;
  // Four at a time share V8's checks on the arrays, which take longer than most width functions.
  for (; i + 4 <= length; i += 4) {
    widths[i] = widthAt(width, x[i], i);
    widths[i + 1] = widthAt(width, x[i + 1], i + 1);
    widths[i + 2] = widthAt(width, x[i + 2], i + 2);
    widths[i + 3] = widthAt(width, x[i + 3], i + 3);
  }
  for (; i < length; i++) widths[i] = widthAt(width, x[i], i);
  return widths;
}

function widthAt(width: (x: number) => unknown, position: number, i: number): number {
  const value = width(position);
  if (typeof value === "number") return value;
  throw new ArgumentError("width", value, `returned ${describe(value)} at index ${i}, but must return a number`);
}
