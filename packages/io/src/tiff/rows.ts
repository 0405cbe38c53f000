// From the bytes of one row of a strip or tile to its numbers.

import type { FloatArray } from "@nanvolve/core";
import { roomFor } from "../bytes/numbers.js";
import { allocate, isSampleType, readSamples, type SampleType } from "../bytes/samples.js";
import { viewOf } from "../bytes/source.js";
import type { NumberType, StoredNumbers } from "../contents/variables.js";
import { unsupported } from "../validation/errors.js";
import type { Page } from "./tags.js";

type Numbers = Exclude<StoredNumbers, BigInt64Array | BigUint64Array>;

/** The numbers hold until the next row. */
export type RowDecoder = (row: Uint8Array) => Numbers;

const [DIFFERENCES, FLOAT_PLANES] = [2, 3];

/** `together` samples lie side by side for each of the row's `pixels`. */
export function rowDecoder(page: Page, together: number, pixels: number): [SampleType, RowDecoder] {
  const [bits, format, predictor] = [
    page.number("BitsPerSample", 1),
    page.number("SampleFormat", 1),
    page.number("Predictor", 1),
  ];
  const remedy = "save it with 8, 16 or 32 bits";
  const isPacked = (format === 1 || format === 4) && bits > 0 && bits < 32 && bits !== 8 && bits !== 16;
  const type = isPacked ? "u4" : `${"?uifu"[format]}${bits / 8}`;
  if (format === 5 || format === 6) throw unsupported("complex samples", "save the amplitude or the phase");
  if (!isSampleType(type)) throw unsupported(`${bits}-bit samples of format ${format}`, remedy);
  if (page.list("BitsPerSample").some((other) => other !== bits))
    throw unsupported("channels of different depths", remedy);
  if (page.number("FillOrder", 1) !== 1) throw unsupported("reversed bit order", remedy);
  if (predictor > 3 || (predictor > 1 && isPacked)) throw unsupported(`predictor ${predictor}`, "save it without one");
  const [count, width] = [together * pixels, bits / 8];
  let decode: RowDecoder | undefined;
  // A damaged page may claim rows that are never read.
  const start = (): RowDecoder => {
    if (isPacked) {
      const values = allocate(type, count);
      return (row) => readBits(row, bits, values);
    }
    const bytes = new Uint8Array(count * width);
    const over = (own: string) =>
      new (roomFor(own as NumberType, 0).constructor as new (buffer: ArrayBuffer) => Numbers)(bytes.buffer);
    const isPlain = !/[iu]8|f2/.test(type);
    const values = isPlain ? over(type) : allocate(type, count);
    const words = over(`u${width}`);
    return (row) => {
      if (predictor === FLOAT_PLANES) joinPlanes(row, bytes, width, together);
      else if (page.littleEndian || width === 1) bytes.set(row);
      else for (let at = 0; at < bytes.length; at++) bytes[at] = row[at ^ (width - 1)];
      if (predictor === DIFFERENCES) accumulate(words, together);
      if (!isPlain) readSamples(viewOf(bytes), type, true, values as FloatArray);
      return values;
    };
  };
  return [
    type,
    (row) => {
      decode ??= start();
      return decode(row);
    },
  ];
}

/** Fills `out` with unsigned samples of any number of bits, packed from the top bit of the first byte. */
function readBits(bytes: Uint8Array, bits: number, out: FloatArray): FloatArray {
  for (let i = 0, at = 0, held = 0, count = 0; i < out.length; i++) {
    for (; count < bits; count += 8) held = 256 * held + bytes[at++];
    count -= bits;
    out[i] = Math.floor(held / (1 << count));
    held -= out[i] * (1 << count);
  }
  return out;
}

/** Each integer is stored less the one `back` places before it. */
function accumulate(words: Numbers, back: number): void {
  for (let i = back; i < words.length; i++) words[i] += words[i - back];
}

/** Floats are split into planes of bytes, the most significant first, and each byte is stored less that of the pixel before. */
function joinPlanes(row: Uint8Array, out: Uint8Array, width: number, together: number): void {
  const count = row.length / width;
  for (let channel = 0; channel < together; channel++) {
    let sum = 0;
    for (let plane = 0; plane < width; plane++) {
      const end = (plane + 1) * count;
      for (
        let from = plane * count + channel, to = (channel + 1) * width - 1 - plane;
        from < end;
        from += together, to += together * width
      ) {
        sum = (sum + row[from]) & 255;
        out[to] = sum;
      }
    }
  }
}
