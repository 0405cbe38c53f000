// Options as nanvolve/_options.py sends them, in the engine's own form.
import { type OptionTable, powerIn } from "@nanvolve/core/internal";
import { arrayOfObject, type PythonObject } from "@nanvolve/io/internal";
import { toCamelCase } from "./spelling.js";

type Sent = { $options?: object; $object?: PythonObject; $constant?: number };

/** A value with camelCase keys, and with arrays in place of Python's objects. `table` says which options take arrays. */
export function revived(value: unknown, table: OptionTable = {}, name = "data"): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((entry) => revived(entry, {}, name));
  const { $options = value, $object, $constant } = value as Sent;
  if ($object) {
    // Plans are remembered, and must not point into memory that Python will write again.
    const samples = $object.samples?.map((array) => array && { ...array, data: array.data.slice() });
    return arrayOfObject({ ...$object, samples }, name);
  }
  // It stands for a function of Python's that has been called already.
  if ($constant !== undefined) return () => $constant;
  const options: Record<string, unknown> = {};
  for (const [key, field] of Object.entries($options)) {
    const own = toCamelCase(key);
    const object = (field as Sent | null)?.$object;
    const isList = object && table[own] && !table[own].takes.includes("array");
    options[own] = isList ? listOf(object, key) : revived(field, {}, key);
  }
  return options;
}

/** An array that stands for a list, such as a Quantity with a width for each axis. */
function listOf(object: PythonObject, name: string): (number | string)[] {
  const { data, unit } = arrayOfObject(object, name);
  return Array.from(data, (number) => (unit && !powerIn(unit, "pixel") ? `${number} ${unit}` : number));
}
