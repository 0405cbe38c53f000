import type { FloatArray } from "@nanvolve/core";
import { describe } from "@nanvolve/core/internal";
import { blankOut, type SampleType } from "../bytes/samples.js";
import type { Header } from "../contents/types.js";
import { damaged } from "../validation/errors.js";
import { numberOf } from "./header/cards.js";

/** physical = zero + scale × stored, and a stored integer equal to `blank` is a gap. */
export interface Scaling {
  type: SampleType;
  scale: number;
  zero: number;
  blank: number | undefined;
}

/** The scaling of an image or, given its number from 1, of a table column. */
export function scalingOf(header: Header, type: SampleType, column?: number): Scaling {
  const keywords = column ? [`TSCAL${column}`, `TZERO${column}`, `TNULL${column}`] : ["BSCALE", "BZERO", "BLANK"];
  const [scale, zero] = [1, 0].map((fallback, i) => {
    const value = header[keywords[i]] ?? fallback;
    if (typeof value !== "number") throw damaged(`${keywords[i]} is ${describe(value)}, not a number`);
    return value;
  });
  const blank = type[0] === "f" ? undefined : numberOf(header, keywords[2]);
  // Adding 2^63 after rounding to a double would wipe out small values, so unsigned 64-bit integers get it first.
  if (type === "i8" && scale === 1 && zero === 2 ** 63)
    return { type: "o8", scale, zero: 0, blank: blank === undefined ? blank : blank + zero };
  return { type, scale, zero, blank };
}

export function applyScaling(data: FloatArray, { scale, zero, blank }: Scaling): FloatArray {
  if (blank !== undefined) blankOut(data, blank);
  if (scale !== 1 || zero !== 0) for (let i = 0; i < data.length; i++) data[i] = zero + scale * data[i];
  return data;
}
