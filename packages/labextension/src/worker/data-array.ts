import type { NdArray } from "@nanvolve/core";
import type { FileArray } from "@nanvolve/io";

/** A file's array has all of these labels, and a notebook's variable may have none. */
export type DataArray = NdArray & Partial<FileArray> & { x?: Float64Array };
