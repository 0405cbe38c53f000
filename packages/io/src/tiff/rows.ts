// From the bytes of the rows of a strip or tile to their numbers.

import { viewAs } from "../bytes/numbers.js";
import { allocate, isSampleType, readSamples, type SampleType, swapBytes } from "../bytes/samples.js";
import { viewOf } from "../bytes/source.js";
import type { NumberType, StoredNumbers } from "../contents/variables.js";
import { unsupported } from "../validation/errors.js";
import type { Page } from "./tags.js";

export type Numbers = Exclude<StoredNumbers, BigInt64Array | BigUint64Array>;

export interface RowForm {
  type: SampleType;
  bits: number;
  /** Whether the samples are not whole bytes. */
  isPacked: boolean;
  predictor: number;
  littleEndian: boolean;
  /** The samples that lie side by side for each pixel, and those of a row. */
  together: number;
  count: number;
  rowBytes: number;
}

const [DIFFERENCES, FLOAT_PLANES] = [2, 3];

export function rowFormOf(page: Page, together: number, pixels: number): RowForm {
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
  const [count, { littleEndian }] = [together * pixels, page];
  return { type, bits, isPacked, predictor, littleEndian, together, count, rowBytes: Math.ceil((count * bits) / 8) };
}

/** The numbers of whole rows, whose bytes are aligned and may be overwritten. */
export function numbersIn(bytes: Uint8Array, form: RowForm): Numbers {
  const { type, bits, isPacked, predictor, littleEndian, together, count, rowBytes } = form;
  const [width, rows] = [bits / 8, bytes.length / rowBytes];
  const rowAt = (row: number) => bytes.subarray(row * rowBytes, (row + 1) * rowBytes);
  if (isPacked) {
    const values = new Uint32Array(rows * count);
    for (let row = 0; row < rows; row++) readBits(rowAt(row), bits, values.subarray(row * count, (row + 1) * count));
    return values;
  }
  if (predictor === FLOAT_PLANES) {
    const planes = new Uint8Array(rowBytes);
    for (let row = 0; row < rows; row++) {
      planes.set(rowAt(row));
      joinPlanes(planes, rowAt(row), width, together);
    }
  } else if (!littleEndian) swapBytes(bytes, width);
  if (predictor === DIFFERENCES) accumulate(viewAs(`u${width}` as NumberType, bytes), count, together);
  if (!/[iu]8|f2/.test(type)) return viewAs(type as NumberType, bytes) as Numbers;
  const values = allocate(type, rows * count);
  readSamples(viewOf(bytes), type, true, values);
  return values;
}

/** Fills `out` with unsigned samples of any number of bits, packed from the top bit of the first byte. */
function readBits(bytes: Uint8Array, bits: number, out: Uint32Array): void {
  for (let i = 0, at = 0, held = 0, count = 0; i < out.length; i++) {
    for (; count < bits; count += 8) held = 256 * held + bytes[at++];
    count -= bits;
    out[i] = Math.floor(held / (1 << count));
    held -= out[i] * (1 << count);
  }
}

/** In each row of `count` integers, each is stored less the one `back` places before it. */
function accumulate(words: StoredNumbers, count: number, back: number): void {
  for (let row = 0; row < words.length; row += count)
    for (let first = row; first < row + back; first++) {
      if (words instanceof BigUint64Array)
        for (let i = first + back; i < row + count; i += back) words[i] += words[i - back];
      else sumUp(words as Numbers, first, row + count, back);
    }
}

function sumUp(words: Numbers, first: number, end: number, step: number): void {
  for (let i = first, sum = 0; i < end; i = (i + step) | 0) words[i] = sum = (sum + words[i]) | 0;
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
