// Writes a page's tags, little-endian, as TIFF or BigTIFF.

import { concat, viewOf } from "../bytes/source.js";
import type { Sink } from "../contents/stored.js";
import { TAGS, type Tag } from "./tags.js";

/** Text, or numbers with their type. An "offset" has 32 bits, or 64 in BigTIFF. A "fraction" is two numbers. */
export type Fields = Partial<
  Record<Tag, string | ["u1" | "u2" | "u4" | "f8" | "offset" | "fraction", ArrayLike<number>]>
>;

/** The room that is left for the header: BigTIFF's, so that the choice can wait until the file's size is known. */
export const HEADER_BYTES = 16;

const TYPES = { u1: [1, 1], text: [2, 1], fraction: [5, 4], u2: [3, 2], u4: [4, 4], f8: [12, 8], u8: [16, 8] } as const;

function put(view: DataView, at: number, type: keyof typeof TYPES, value: number): void {
  if (type === "text" || type === "u1") view.setUint8(at, value);
  else if (type === "u2") view.setUint16(at, value, true);
  else if (type === "u4" || type === "fraction") view.setUint32(at, value, true);
  else if (type === "f8") view.setFloat64(at, value, true);
  else view.setBigUint64(at, BigInt(value), true);
}

export function headerBytes(directory: number, isBig: boolean): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES);
  bytes.set(isBig ? [73, 73, 43, 0, 8] : [73, 73, 42]);
  put(viewOf(bytes), isBig ? 8 : 4, isBig ? "u8" : "u4", directory);
  return bytes;
}

/** The directory that is to lie at `offset`, and after it the values that do not fit in their entries. The next page's follows those. */
export function directoryBytes(fields: Fields, offset: number, isBig: boolean, isLast = true): Uint8Array {
  const pointer = isBig ? "u8" : "u4";
  const size = TYPES[pointer][1];
  const entries = Object.entries(fields)
    .map(([tag, field]) => {
      const [given, values] =
        typeof field === "string" ? (["text", new TextEncoder().encode(`${field}\0`)] as const) : field;
      const type: keyof typeof TYPES = given === "offset" ? pointer : given;
      const bytes = values.length * TYPES[type][1];
      return { id: TAGS[tag as Tag], type, values, outside: bytes > size ? 8 * Math.ceil(bytes / 8) : 0 };
    })
    .sort((a, b) => a.id - b.id);
  const [first, entryBytes] = [isBig ? 8 : 2, 4 + 2 * size];
  let free = 8 * Math.ceil((first + entries.length * entryBytes + size) / 8);
  const bytes = new Uint8Array(entries.reduce((sum, { outside }) => sum + outside, free));
  const view = viewOf(bytes);
  put(view, 0, isBig ? "u8" : "u2", entries.length);
  if (!isLast) put(view, first + entries.length * entryBytes, pointer, offset + bytes.length);
  for (const [index, { id, type, values, outside }] of entries.entries()) {
    const at = first + index * entryBytes;
    const [code, width] = TYPES[type];
    put(view, at, "u2", id);
    put(view, at + 2, "u2", code);
    put(view, at + 4, pointer, type === "fraction" ? values.length / 2 : values.length);
    if (outside) put(view, at + 4 + size, pointer, offset + free);
    for (let i = 0; i < values.length; i++) put(view, (outside ? free : at + 4 + size) + i * width, type, values[i]);
    free += outside;
  }
  return bytes;
}

/** Puts the pages' tags after their pixels, which end at `end`, and then the header. Past 4 GB the file is a BigTIFF. */
export function finishTiff(sink: Sink, end: number, pages: readonly Fields[]): void {
  const start = 8 * Math.ceil(end / 8);
  const directories = (isBig: boolean) => {
    let offset = start;
    const pieces = pages.map((fields, page) => {
      const bytes = directoryBytes(fields, offset, isBig, page === pages.length - 1);
      offset += bytes.length;
      return bytes;
    });
    return concat(pieces);
  };
  const classic = directories(false);
  const isBig = start + classic.length >= 2 ** 32;
  sink.put(start, isBig ? directories(true) : classic);
  sink.put(0, headerBytes(start, isBig));
}

/** The tags of a resolution, in pixels to the unit. */
export function resolutionFields(x: number, y: number, unit: number): Fields {
  const fraction = (value: number): Fields[Tag] => {
    const below = Number.isInteger(value) ? 1 : 10 ** Math.max(0, Math.min(9, Math.floor(9 - Math.log10(value))));
    return ["fraction", [Math.round(value * below), below]];
  };
  return { XResolution: fraction(x), YResolution: fraction(y), ResolutionUnit: ["u2", [unit]] };
}
