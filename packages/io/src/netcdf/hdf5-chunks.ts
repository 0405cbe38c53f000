// A short cut for the usual chunked variable. h5wasm unpacks chunks at half the speed of Node's zlib, on one thread, and must open
// the file for each box.
import { sizeOf } from "@nanvolve/core/internal";
import { copyOverlap, forEachChunk, overlapOf } from "../bytes/boxes.js";
import { inflate } from "../bytes/inflate.js";
import { convertInto, roomFor, unclearedFor, viewAs } from "../bytes/numbers.js";
import { release } from "../bytes/release.js";
import { widthOf } from "../bytes/samples.js";
import { borrow, checkRange, type Source, viewOf } from "../bytes/source.js";
import type { Box } from "../contents/stored.js";
import type { NumberType, StoredNumbers, Variable } from "../contents/variables.js";
import { crewFor } from "../libraries/crew.js";
import { libraries } from "../libraries/registry.js";
import { damaged } from "../validation/errors.js";
import { checkChunks } from "../validation/limits.js";
import { chunkFinder, type StoredChunk } from "./hdf5-index.js";

/** The address of the index of a variable's little-endian chunks, and the filters that they have been through. */
export interface Chunking {
  root: number;
  isDeflated: boolean;
  isShuffled: boolean;
}

/** Many small chunks are read quicker by the library. */
const [MANY, SMALL_BYTES] = [256, 2 ** 11];

/** Chunks are unpacked together up to this size, at so many nanoseconds a byte. */
const [PIECE_BYTES, COST] = [2 ** 18, 1.5];

/**
 * The stored numbers of a box, in an array of the type `as`; or undefined, to leave it to the library.
 * `byLibrary` is asked what stands in the chunks that were never written.
 */
export function chunkedBox(
  source: Source,
  variable: Variable,
  chunking: Chunking,
  box: Box,
  as: NumberType,
  byLibrary: (box: Box) => StoredNumbers,
): StoredNumbers | undefined {
  const [chunks, type] = [variable.chunks as number[], variable.type as NumberType];
  const [width, samples] = [widthOf(type), sizeOf(chunks)];
  checkChunks(chunks, width, box.shape);
  const touched = sizeOf(
    chunks.map((length, axis) => Math.ceil(((box.first[axis] % length) + box.shape[axis]) / length)),
  );
  // The library reads only the part that it needs of a chunk that is not compressed.
  const isApt = chunking.isDeflated ? libraries.isInflateNative : touched * samples <= 4 * sizeOf(box.shape) + 2 ** 16;
  if (!isApt || sizeOf(box.shape) === 0 || (touched > MANY && samples * width < SMALL_BYTES)) return undefined;
  const find = chunkFinder(source, chunking.root, chunks.length);
  const [stored, absent]: [(StoredChunk | undefined)[], Box[]] = [[], []];
  forEachChunk(box, chunks, (cell) => {
    const found = find(cell.first);
    if (found === null) absent.push(cell);
    else stored.push(found);
  });
  if (stored.includes(undefined)) return undefined;
  const data = unclearedFor(as, sizeOf(box.shape));
  if (absent.length > 0) data.fill(byLibrary({ ...overlapOf(absent[0], box), shape: chunks.map(() => 1) })[0] as never);
  const bytes = samples * width;
  const work = { module: "Pieces", task: "unpackChunks", here: unpackChunks, bytes };
  const crew = crewFor(work, chunking.isDeflated ? COST * bytes * stored.length : 0);
  // A typed array converts the numbers of most types as it copies them.
  const scratch = type === "f2" || (type !== as && /[iu]8/.test(type)) ? roomFor(as, samples) : undefined;
  for (let start = 0, step = Math.ceil(PIECE_BYTES / 2 / bytes); start < stored.length; start += step) {
    const piece = stored.slice(start, start + step) as StoredChunk[];
    crew.add([source, piece, chunking, width, bytes], (unpacked) => {
      for (const [index, { first }] of piece.entries()) {
        const own = unpacked.subarray(index * bytes, (index + 1) * bytes);
        if (scratch) convertInto(scratch, own, type);
        copyOverlap({ first, shape: chunks, data: scratch ?? viewAs(type, own) }, { ...box, data });
      }
      release([unpacked.buffer as ArrayBuffer]);
    });
  }
  crew.finish();
  return data;
}

/** The samples of these chunks, one after another. Each has this `length` in bytes. */
export function unpackChunks(
  source: Source,
  stored: StoredChunk[],
  { isDeflated, isShuffled }: Chunking,
  width: number,
  length: number,
): Uint8Array {
  for (const { offset, size } of stored) checkRange(source, offset, size, "a chunk");
  let out: Uint8Array | undefined;
  for (const [index, { offset, size }] of stored.entries()) {
    const inflated = isDeflated ? inflate(borrow(source, offset, size), length) : undefined;
    if ((inflated?.length ?? size) !== length)
      throw damaged(`a chunk has ${inflated?.length ?? size} of its ${length} bytes`);
    out ??= new Uint8Array(stored.length * length);
    const room = out.subarray(index * length, (index + 1) * length);
    const bytes = inflated ?? source.fetch(offset, size, room);
    if (isShuffled && width > 1) unshuffle(bytes, room, width);
    else if (bytes.buffer !== room.buffer) room.set(bytes);
    if (inflated) release([inflated.buffer as ArrayBuffer]);
  }
  return out as Uint8Array;
}

/** Shuffling stores the first byte of every sample, then the second, and so on. */
function unshuffle(bytes: Uint8Array, room: Uint8Array, width: number): void {
  const count = bytes.length / width;
  const planes = Array.from({ length: width }, (_, byte) => bytes.subarray(byte * count, (byte + 1) * count));
  if (width === 2) joinPairs(new Uint16Array(room.buffer, room.byteOffset, count), planes);
  for (let word = 0; word < width >> 2; word++)
    joinFours(
      new Int32Array(room.buffer, room.byteOffset, room.length / 4).subarray(word),
      width >> 2,
      planes.slice(4 * word),
    );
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
