import type { NdArray } from "../arrays/types.js";

/** 1 at each valid sample and 0 at each gap. */
export function validityOf({ data, shape }: NdArray): { data: Uint8Array; shape: number[] } {
  const validity = new Uint8Array(data.length);
  for (let i = 0; i < data.length; i++) validity[i] = Number.isNaN(data[i]) ? 0 : 1;
  return { data: validity, shape };
}

/** A copy with 0 at each gap. */
export function withGapsAsZero({ data, shape }: NdArray): NdArray {
  const copy = data.slice();
  for (let i = 0; i < copy.length; i++) if (Number.isNaN(copy[i])) copy[i] = 0;
  return { data: copy, shape };
}
