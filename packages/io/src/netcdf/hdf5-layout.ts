// Where a dataset's samples lie, from its object header. h5wasm has no call that tells.
import { latin1, peek, type Source, take, viewOf } from "../bytes/source.js";

const [LAYOUT, CONTINUATION] = [8, 16];
const MOST_STEPS = 64;

export const long = (view: DataView, at: number) => Number(view.getBigUint64(at, true));

/** Version 3 of the layout message, for chunks, has the address of their index at this byte. */
export const INDEX_AT = 3;

/** The address of a dataset's index of chunks, if that is of the kind that NetCDF writes. `header` is that of its object header. */
export function indexAt(source: Source, header: number): number | undefined {
  const layout = layoutMessage(source, header)?.body;
  return layout && layout.byteLength >= 11 && layout.getUint16(0) === 0x0302 ? long(layout, INDEX_AT) : undefined;
}

/** Where a dataset's samples start, if all these `bytes` lie in the file in one run. */
export function contiguousAt(source: Source, header: number, bytes: number): number | undefined {
  const layout = layoutMessage(source, header)?.body;
  // Versions 3 and 4 of the message have an address and a size. A dataset that was never written has an address of all ones.
  if (!layout || layout.byteLength < 18 || ![0x0301, 0x0401].includes(layout.getUint16(0))) return undefined;
  return long(layout, 10) === bytes && long(layout, 2) + bytes <= source.size ? long(layout, 2) : undefined;
}

/** A message's body and its place, and the bytes that the checksum after its block covers in a header of version 2. */
export interface Message {
  body: DataView;
  at: number;
  checked: [start: number, end: number];
}

export function layoutMessage(source: Source, address: number): Message | undefined {
  const start = peek(source, 0, 16);
  const widths = start[8] < 2 ? start.subarray(13, 15) : start.subarray(9, 11);
  if (latin1(start.subarray(0, 4)) !== "\x89HDF" || widths.join() !== "8,8") return undefined;
  const lead = viewOf(take(source, address, 34, "an object header"));
  const isModern = lead.getUint32(0) === 0x4f484452;
  const flags = lead.getUint8(5);
  // In version 2 ("OHDR") the flags tell of times, of two more fields, and of the width of the block's length.
  const [lengthAt, lengthBytes] = isModern
    ? [6 + (flags & 32 ? 16 : 0) + (flags & 16 ? 4 : 0), 1 << (flags & 3)]
    : [8, 4];
  const length = lead.getUint32(lengthAt, true) % 256 ** lengthBytes;
  const blocks = [[address + (isModern ? lengthAt + lengthBytes : 16), length]];
  const prefix = isModern ? (flags & 4 ? 6 : 4) : 8;
  for (let index = 0; index < Math.min(blocks.length, MOST_STEPS); index++) {
    const [first, count] = blocks[index];
    const bytes = take(source, first, count, "an object header");
    for (let at = 0; at + prefix <= bytes.length; ) {
      const size = viewOf(bytes).getUint16(at + (isModern ? 1 : 2), true);
      const body = viewOf(bytes.subarray(at + prefix, at + prefix + size));
      if (bytes[at] === LAYOUT)
        return { body, at: first + at + prefix, checked: [index ? first - 4 : address, first + count] };
      // A further block of version 2 has a signature before its messages, and a checksum after them.
      const margin = isModern ? 4 : 0;
      if (bytes[at] === CONTINUATION && body.byteLength >= 16)
        blocks.push([long(body, 0) + margin, long(body, 8) - 2 * margin]);
      at += prefix + size;
    }
  }
  return undefined;
}
