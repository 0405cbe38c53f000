// How a cell's last value is printed.
import { inspect } from "node:util";
import { isNdArray, summaryOf } from "../summary/array.js";

/** A plain array with no more samples than this is printed whole. */
const MOST_PRINTED = 100;
/** As deep as `console.log` goes. */
const DEPTH = 2;

/** The value, with something that prints a summary in place of each large or labelled array in it. */
export function summarised(value: unknown, depth = 0): unknown {
  if (isNdArray(value) && (value.data.length > MOST_PRINTED || "axisInfo" in value))
    return { [inspect.custom]: () => summaryOf(value) };
  if (typeof value !== "object" || value === null || depth >= DEPTH) return value;
  const isList = Array.isArray(value);
  if (isList ? value.length > MOST_PRINTED : Object.getPrototypeOf(value) !== Object.prototype) return value;
  const fields = Object.entries(Object.getOwnPropertyDescriptors(value)).filter(([, field]) => field.enumerable);
  const changed = fields.flatMap(([key, field]) => {
    const shown = summarised(field.value, depth + 1);
    return Object.is(shown, field.value) ? [] : [[key, shown]];
  });
  return changed.length === 0 ? value : Object.assign(isList ? [...value] : { ...value }, Object.fromEntries(changed));
}
