// The bytes of headers and of binary tables.
import type { FloatArray } from "@nanvolve/core";
import { sizeOf } from "@nanvolve/core/internal";
import { writeSamples } from "../bytes/samples.js";
import { viewOf } from "../bytes/source.js";
import type { Header } from "../contents/types.js";
import { padToBlock } from "./hdus.js";
import { formatCard } from "./header/format-cards.js";

export const cardsOf = (header: Header) =>
  Object.entries(header).flatMap(([keyword, value]) => formatCard(keyword, value));

export function axisCounts(shape: readonly number[]): Header {
  const lengths = [...shape].reverse().map((length, i) => [`NAXIS${i + 1}`, length]);
  return { NAXIS: shape.length, ...Object.fromEntries(lengths) };
}

/** A header, ended and padded to whole blocks. */
export function headerBytes(images: readonly string[]): Uint8Array {
  const text = `${images.join("")}END`;
  return new TextEncoder().encode(text.padEnd(padToBlock(text.length)));
}

/** A column to write. */
export interface NewColumn {
  /** TTYPE, TFORM and the like, without the column's number. Those that are empty are left out. */
  keywords: Record<string, string>;
  /** The bytes in each row. */
  width: number;
  /** Stores the cells from byte `offset`, `step` bytes apart. */
  put(bytes: Uint8Array, offset: number, step: number): void;
}

/** With `cell`, all the values make one cell of that shape, in a table that has no other row or column. */
export function numberColumn(name: string, unit: string, values: FloatArray | Int32Array, cell?: number[]): NewColumn {
  const size = values.BYTES_PER_ELEMENT;
  const code = values instanceof Int32Array ? "J" : size === 4 ? "E" : "D";
  const TDIM = cell ? `(${[...cell].reverse().join(",")})` : "";
  return {
    keywords: { TTYPE: name, TFORM: cell ? sizeOf(cell) + code : code, TUNIT: unit, TDIM },
    width: size * sizeOf(cell ?? []),
    put(bytes, offset, step) {
      if (!(values instanceof Int32Array)) return writeSamples(bytes, values, false, offset, cell ? size : step);
      for (const [row, value] of values.entries()) viewOf(bytes).setInt32(offset + row * step, value);
    },
  };
}

export function textColumn(name: string, texts: readonly string[]): NewColumn {
  const width = texts.reduce((most, text) => Math.max(most, text.length), 1);
  const encoder = new TextEncoder();
  const put: NewColumn["put"] = (bytes, offset, step) => {
    for (const [row, text] of texts.entries()) bytes.set(encoder.encode(text), offset + row * step);
  };
  return { keywords: { TTYPE: name, TFORM: `${width}A` }, width, put };
}

/** A binary table extension, with further keywords or cards. */
export function tableBytes(columns: readonly NewColumn[], rows: number, further: Header | string[]): Uint8Array {
  const rowBytes = columns.reduce((sum, { width }) => sum + width, 0);
  const head = headerBytes([
    ...cardsOf({ XTENSION: "BINTABLE", BITPIX: 8, ...axisCounts([rows, rowBytes]) }),
    ...cardsOf({ PCOUNT: 0, GCOUNT: 1, TFIELDS: columns.length }),
    ...columns.flatMap(({ keywords }, index) =>
      Object.entries(keywords).flatMap(([keyword, value]) => (value ? formatCard(keyword + (index + 1), value) : [])),
    ),
    ...(Array.isArray(further) ? further : cardsOf(further)),
  ]);
  const bytes = new Uint8Array(head.length + padToBlock(rowBytes * rows));
  bytes.set(head);
  let offset = head.length;
  for (const { width, put } of columns) {
    put(bytes, offset, rowBytes);
    offset += width;
  }
  return bytes;
}
