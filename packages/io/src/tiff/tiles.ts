// From strips and tiles in the file to their numbers. Any thread can do it.
import { borrow, concat, type Source } from "../bytes/source.js";
import { damaged } from "../validation/errors.js";
import { codecOf } from "./codecs.js";
import { type Numbers, numbersIn, type RowForm } from "./rows.js";

/** Stored bytes of a tile, which unpack to at most `limit`. Of the rows in those, `rows` are wanted after the `skipped`. */
export interface Stretch {
  tile: number;
  offset: number;
  length: number;
  limit: number;
  skipped: number;
  rows: number;
}

/** The wanted rows of each stretch, one after another. */
export function unpackTiles(source: Source, compression: number, form: RowForm, stretches: Stretch[]): Numbers {
  const codec = codecOf(compression);
  const start = stretches[0].offset;
  const total =
    stretches.reduce((end, { offset, length }) => (offset === end ? end + length : Number.NaN), start) - start;
  // Strips mostly follow each other, and are then fetched at once.
  const all = stretches.every(({ length }) => length > 0) && total > 0 ? borrow(source, start, total) : undefined;
  const fetch = (offset: number, length: number) =>
    all?.subarray(offset - start, offset - start + length) ?? source.fetch(offset, length);
  const parts = stretches.map(({ tile, offset, length, limit, skipped, rows }) => {
    const bytes = length > 0 ? codec(fetch(offset, length), limit) : new Uint8Array(0);
    const end = (skipped + rows) * form.rowBytes;
    if (bytes.length < end) throw damaged(`strip or tile ${tile} ends before its last pixel`);
    return bytes.subarray(skipped * form.rowBytes, end);
  });
  const isSpare = parts.length === 1 && compression !== 1 && parts[0].byteOffset % 8 === 0;
  return numbersIn(isSpare ? parts[0] : concat(parts), form);
}
