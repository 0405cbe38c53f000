// A short cut for the usual compressed variable. h5wasm has no call that gives a chunk's bytes, and unpacks them at half the
// speed of Node's zlib. So the chunk is looked up here, in the kind of index that NetCDF writes: a version 1 B-tree.
// For any other layout, and any chunk that is not found, the caller goes back to the library.
import { inflate } from "../bytes/inflate.js";
import { checkRange, latin1, peek, type Source, take, viewOf } from "../bytes/source.js";
import { damaged } from "../validation/errors.js";

const [LAYOUT, CONTINUATION] = [8, 16];
const MOST_STEPS = 64;

const long = (view: DataView, at: number) => Number(view.getBigUint64(at, true));

/** Gives the compressed bytes of the chunk that starts at an index, until the next. `header` is the address of a dataset's object header. */
export function chunkFinder(source: Source, header: number): ((first: number[]) => Uint8Array | undefined) | undefined {
  const layout = layoutMessage(source, header);
  // Version 3 of the message, for chunks.
  if (!layout || layout.byteLength < 11 || layout.getUint16(0) !== 0x0302) return undefined;
  const root = long(layout, 3);
  // A key is a chunk's size, its mask of skipped filters, and its first index with one more 0. An address follows each.
  const entryBytes = 8 + 8 * layout.getUint8(2) + 8;
  let scratch = new Uint8Array(0);
  return (first) => {
    for (let node = root, depth = 0; depth < MOST_STEPS; depth++) {
      const head = peek(source, node, 24);
      if (head.length < 24 || latin1(head.subarray(0, 5)) !== "TREE\x01") return undefined;
      const entries = viewOf(
        take(source, node + 24, viewOf(head).getUint16(6, true) * entryBytes, "an index of chunks"),
      );
      const order = (at: number) =>
        first.reduce((sign, index, axis) => sign || long(entries, at + 8 + 8 * axis) - index, 0);
      let at = entries.byteLength - entryBytes;
      while (at >= 0 && order(at) > 0) at -= entryBytes;
      if (at < 0) return undefined;
      node = long(entries, at + entryBytes - 8);
      if (head[5] > 0) continue;
      if (order(at) !== 0 || entries.getUint32(at + 4, true) !== 0) return undefined;
      const size = entries.getUint32(at, true);
      checkRange(source, node, size, "a chunk");
      if (scratch.length < size) scratch = new Uint8Array(Math.ceil(1.2 * size));
      return source.fetch(node, size, scratch);
    }
    return undefined;
  };
}

/** Where a dataset's samples start, if all these `bytes` lie in the file in one run. */
export function contiguousAt(source: Source, header: number, bytes: number): number | undefined {
  const layout = layoutMessage(source, header);
  // Versions 3 and 4 of the message have an address and a size. A dataset that was never written has an address of all ones.
  if (!layout || layout.byteLength < 18 || ![0x0301, 0x0401].includes(layout.getUint16(0))) return undefined;
  return long(layout, 10) === bytes && long(layout, 2) + bytes <= source.size ? long(layout, 2) : undefined;
}

function layoutMessage(source: Source, address: number): DataView | undefined {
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
    const bytes = take(source, blocks[index][0], blocks[index][1], "an object header");
    for (let at = 0; at + prefix <= bytes.length; ) {
      const size = viewOf(bytes).getUint16(at + (isModern ? 1 : 2), true);
      const body = viewOf(bytes.subarray(at + prefix, at + prefix + size));
      if (bytes[at] === LAYOUT) return body;
      // A further block of version 2 has a signature before its messages, and a checksum after them.
      const margin = isModern ? 4 : 0;
      if (bytes[at] === CONTINUATION && body.byteLength >= 16)
        blocks.push([long(body, 0) + margin, long(body, 8) - 2 * margin]);
      at += prefix + size;
    }
  }
  return undefined;
}

/** A chunk's samples as bytes: in `room`, which has their length, if they were shuffled with this `width`. */
export function unpackChunk(packed: Uint8Array, room: Uint8Array, width: number): Uint8Array {
  const bytes = inflate(packed, room.length);
  if (bytes.length !== room.length) throw damaged(`a chunk has ${bytes.length} of its ${room.length} bytes`);
  if (width === 1) return bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
  // Shuffling stores the first byte of every sample, then the second, and so on.
  const count = bytes.length / width;
  const planes = Array.from({ length: width }, (_, byte) => bytes.subarray(byte * count, (byte + 1) * count));
  if (width === 2) joinPairs(new Uint16Array(room.buffer, room.byteOffset, count), planes);
  for (let word = 0; word < width >> 2; word++)
    joinFours(
      new Int32Array(room.buffer, room.byteOffset, room.length / 4).subarray(word),
      width >> 2,
      planes.slice(4 * word),
    );
  return room;
}

function joinPairs(out: Uint16Array, [a, b]: Uint8Array[]): void {
  for (let i = 0; i < a.length; i++) out[i] = a[i] | (b[i] << 8);
}

function joinFours(out: Int32Array, step: number, planes: Uint8Array[]): void {
  const [a, b, c, d] = planes.map(viewOf);
  const count = a.byteLength;
  let [i, at] = [0, 0];
  // Four samples at a time: a 4 × 4 block of bytes is transposed, by single bytes and then by pairs.
  for (; i + 4 <= count; i += 4, at += 4 * step) {
    const p = a.getInt32(i, true);
    const q = b.getInt32(i, true);
    const r = c.getInt32(i, true);
    const s = d.getInt32(i, true);
    const lowEven = (p & 0xff00ff) | ((q & 0xff00ff) << 8);
    const lowOdd = ((p >> 8) & 0xff00ff) | (q & ~0xff00ff);
    const highEven = (r & 0xff00ff) | ((s & 0xff00ff) << 8);
    const highOdd = ((r >> 8) & 0xff00ff) | (s & ~0xff00ff);
    out[at] = (lowEven & 0xffff) | (highEven << 16);
    out[at + step] = (lowOdd & 0xffff) | (highOdd << 16);
    out[at + 2 * step] = (lowEven >>> 16) | (highEven & ~0xffff);
    out[at + 3 * step] = (lowOdd >>> 16) | (highOdd & ~0xffff);
  }
  for (; i < count; i++, at += step)
    out[at] = a.getUint8(i) | (b.getUint8(i) << 8) | (c.getUint8(i) << 16) | (d.getUint8(i) << 24);
}
