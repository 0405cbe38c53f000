import type { NdArray } from "@nanvolve/core";
import type { CompanionName, Companions } from "@nanvolve/core/internal";
import type { FileArray } from "@nanvolve/io";

/** A file's array has all of these labels, and a notebook's variable may have none. */
export type DataArray = NdArray & Partial<Omit<FileArray, CompanionName>> & Companions & { x?: Float64Array };

/** What `smooth` sees of it in a notebook, where the `x` of a result of `varconvolve` is no label. */
export function forSmoothing(array: DataArray): DataArray {
  return array.x ? { data: array.data, shape: array.shape } : array;
}
