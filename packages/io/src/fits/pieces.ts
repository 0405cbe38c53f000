// A FITS file as pieces of known size, so that images can be filled in a box at a time.
import type { FloatArray } from "@nanvolve/core";
import { sizeOf } from "@nanvolve/core/internal";
import { type Layout, writeBox } from "../bytes/boxes.js";
import type { Box, Sink } from "../contents/stored.js";
import type { Header } from "../contents/types.js";
import type { NumberType } from "../contents/variables.js";
import { padToBlock } from "./hdus.js";
import { headerBytes } from "./table-bytes.js";

/** FITS has no signed bytes, and keeps other unsigned integers as signed ones with an offset. */
function storageOf(type: NumberType): { type: NumberType; zero: number } {
  if (type === "u2" || type === "u4")
    return { type: `i${type[1]}` as NumberType, zero: 2 ** (8 * Number(type[1]) - 1) };
  return { type: ({ i1: "i2", u8: "i8", f2: "f4" } as Record<string, NumberType>)[type] ?? type, zero: 0 };
}

export function bitpixOf(given: NumberType): Header {
  const { type } = storageOf(given);
  return { BITPIX: (type[0] === "f" ? -8 : 8) * Number(type[1]) };
}

export function offsetKeywordsOf(given: NumberType): Header {
  const { zero } = storageOf(given);
  return zero ? { BSCALE: 1, BZERO: zero } : {};
}

export class Pieces {
  private end = 0;
  private readonly known: [offset: number, bytes: Uint8Array][] = [];

  constructor(private readonly sink: Sink) {}

  /** Leaves room for this many bytes, and gives their place. */
  reserve(bytes: number): number {
    this.end += padToBlock(bytes);
    return this.end - padToBlock(bytes);
  }

  add(bytes: Uint8Array): void {
    this.known.push([this.reserve(bytes.length), bytes]);
  }

  /** Adds an image HDU, and gives the function that writes a box of it. */
  addImage(cards: string[], shape: readonly number[], given: NumberType): (box: Box, data: FloatArray) => void {
    const { type, zero } = storageOf(given);
    this.add(headerBytes(cards));
    const layout: Layout = { offset: this.reserve(sizeOf(shape) * Number(type[1])), shape, type, littleEndian: false };
    return (box, data) =>
      writeBox(this.sink, layout, box, zero ? Float64Array.from(data).map((value) => value - zero) : data);
  }

  /** Writes all that is known. The last byte comes first, which gives the file its length at once. */
  start(): void {
    this.sink.put(this.end - 1, new Uint8Array(1));
    for (const [offset, bytes] of this.known) this.sink.put(offset, bytes);
  }
}
