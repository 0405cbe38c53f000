// Rebuilds a notebook's variable from the JSON that jupyter/variables.ts had the kernel write.
import type { ArrayInput } from "@nanvolve/core";
import { labelsOf, toArray } from "@nanvolve/core/internal";
import { arrayOfObject, type PythonObject } from "@nanvolve/io/internal";
import type { DataArray } from "./data-array.js";

const TYPED_ARRAYS = [
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  BigInt64Array,
  BigUint64Array,
];

function revive(_key: string, value: { $number?: string; $typed?: string; base64?: string } | null): unknown {
  if (value?.$number) return Number(value.$number);
  const Typed = value?.$typed && TYPED_ARRAYS.find(({ name }) => name === value.$typed);
  if (!Typed) return value;
  const text = atob(value.base64 ?? "");
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Typed(bytes.buffer);
}

/** The variable's samples, with whatever labels and header `read`, `varconvolve` or Python left on it. */
export function reviveVariable(json: string, name: string): DataArray {
  const value: ArrayInput = JSON.parse(json, revive);
  const { $python } = (value ?? {}) as { $python?: PythonObject };
  if ($python) return arrayOfObject($python, name);
  const array = toArray(value, name);
  const { coords, x } = value as DataArray;
  const hasCoords = Array.isArray(coords) && array.shape.every((length, axis) => coords[axis]?.length === length);
  if (hasCoords) return { ...labelsOf(value, array.shape, name), ...array };
  if (array.shape.length > 1 || !(x instanceof Float64Array) || x.length !== array.data.length) return array;
  return { ...array, x, coords: [x], axisInfo: [{ name: "x", unit: "", kind: "number" }] };
}
