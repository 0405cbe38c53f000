// An .npz file: a zip archive of .npy files.

import { inflate } from "../bytes/inflate.js";
import { checkRange, concat, memorySource, peek, type Source, take, viewOf } from "../bytes/source.js";
import { type Contents, chooseVariable, listVariables } from "../cf/dataset.js";
import type { ReadOptions } from "../contents/read-options.js";
import type { StoredArray } from "../contents/stored.js";
import type { FileInfo } from "../contents/types.js";
import type { Variable } from "../contents/variables.js";
import { libraries } from "../libraries/registry.js";
import { damaged, FileError, refused, unsupported } from "../validation/errors.js";
import { openNpy, readHeader } from "./decode.js";

interface Member {
  name: string;
  isDeflated: boolean;
  crc: number;
  size: number;
  packedSize: number;
  /** Where its local header lies. */
  offset: number;
}

const [END, END_LOCATOR_64, ENTRY] = [0x06054b50, 0x07064b50, 0x02014b50];
const IN_ZIP64 = 2 ** 32 - 1;

export function inspectNpz(source: Source): Omit<FileInfo, "format"> {
  // Unlike a variable's, an array's axes of length 1 are kept.
  const { contents } = contentsOf(source);
  const found = listVariables(contents);
  const asStored = contents.variables.map(({ shape, dimensions }) => ({ shape, axes: dimensions }));
  return { ...found, variables: found.variables?.map((info, index) => ({ ...info, ...asStored[index] })) };
}

export function openNpz(source: Source, { variable: wanted }: ReadOptions): StoredArray {
  const { contents, members } = contentsOf(source);
  const variable = chooseVariable(contents, wanted);
  const stored = openNpy(contentOf(source, members[contents.variables.indexOf(variable)]));
  stored.labels.name = variable.name;
  stored.labels.source.format = "npz";
  return stored;
}

function contentsOf(source: Source): { contents: Contents; members: Member[] } {
  const all = membersOf(source);
  const members = all.filter(({ name }) => name.endsWith(".npy"));
  if (members.length === 0) {
    const isZarr = all.some(({ name }) => /(^|\/)(zarr\.json|\.zarray)$/.test(name));
    if (isZarr) throw refused("is a zipped Zarr store, which nanvolve does not read", "unpack it, and read the folder");
    throw refused("is a zip archive with no .npy file in it, such as .xlsx", "unpack it, or save the sheet as CSV");
  }
  const variables = members.map((member): Variable => {
    const named = { name: member.name.slice(0, -4), attributes: {} };
    const start = startOf(source, member);
    try {
      const { shape, type } = readHeader({
        size: member.size,
        fetch: (offset, length) => start.subarray(offset, offset + length),
      });
      return { ...named, shape, dimensions: shape.map(() => ""), type: type as Variable["type"] };
    } catch (error) {
      if (!(error instanceof FileError) || error.code === "damaged") throw error;
      return { ...named, shape: [], dimensions: [], type: "other" };
    }
  });
  return { contents: { variables, groups: [] }, members };
}

/** The central directory lies at the end, where a last record says how to find it. */
function membersOf(source: Source): Member[] {
  const tail = viewOf(peek(source, Math.max(0, source.size - 2 ** 16 - 42), 2 ** 16 + 42));
  let at = tail.byteLength - 22;
  while (at >= 0 && tail.getUint32(at, true) !== END) at--;
  if (at < 0)
    throw refused(
      "is a zip archive, such as .npz, that is truncated or damaged: it has no directory",
      "get a fresh copy",
    );
  let [length, offset] = [tail.getUint32(at + 12, true), tail.getUint32(at + 16, true)];
  if (at >= 20 && tail.getUint32(at - 20, true) === END_LOCATOR_64) {
    const record = viewOf(take(source, Number(tail.getBigUint64(at - 12, true)), 56, "the directory"));
    [length, offset] = [40, 48].map((place) => Number(record.getBigUint64(place, true)));
  }
  const bytes = take(source, offset, Math.min(length, 2 ** 26), "the directory");
  const members: Member[] = [];
  for (let next = 0; next < bytes.length; ) {
    const entry = viewOf(bytes.subarray(next));
    const lengths = entry.byteLength >= 46 ? [28, 30, 32].map((place) => entry.getUint16(place, true)) : [];
    const end = lengths.reduce((sum, one) => sum + one, 46);
    if (end > entry.byteLength || entry.getUint32(0, true) !== ENTRY) throw damaged("its zip directory is broken");
    const name = new TextDecoder().decode(bytes.subarray(next + 46, next + 46 + lengths[0]));
    const wide = wideNumbers(viewOf(bytes.subarray(next + 46 + lengths[0], next + end - lengths[2])));
    const [size, packedSize, start] = [24, 20, 42]
      .map((place) => entry.getUint32(place, true))
      .map((value) => (value === IN_ZIP64 ? (wide.shift() ?? value) : value));
    const method = entry.getUint16(10, true);
    if (name.endsWith(".npy") && ((method !== 0 && method !== 8) || entry.getUint16(8, true) & 1))
      throw unsupported("encryption, or compression other than Deflate", "save it again with numpy.savez");
    members.push({ name, isDeflated: method === 8, crc: entry.getUint32(16, true), size, packedSize, offset: start });
    next += end;
  }
  return members;
}

/** The sizes and offset that 32 bits could not hold are in the extra field numbered 1. */
function wideNumbers(extra: DataView): number[] {
  for (let at = 0; at + 4 <= extra.byteLength; at += 4 + extra.getUint16(at + 2, true)) {
    const length = Math.min(extra.getUint16(at + 2, true), extra.byteLength - at - 4) >> 3;
    if (extra.getUint16(at, true) === 1)
      return Array.from({ length }, (_, i) => Number(extra.getBigUint64(at + 4 + 8 * i, true)));
  }
  return [];
}

function offsetOf(source: Source, { name, offset, packedSize, size, isDeflated }: Member): number {
  const header = viewOf(take(source, offset, 30, name));
  const start = offset + 30 + header.getUint16(26, true) + header.getUint16(28, true);
  checkRange(source, start, isDeflated ? packedSize : size, name);
  return start;
}

/** Enough of a member's start to hold its header. */
function startOf(source: Source, member: Member): Uint8Array {
  const bytes = source.fetch(
    offsetOf(source, member),
    Math.min(member.isDeflated ? member.packedSize : member.size, 2 ** 12),
  );
  try {
    return concat([member.isDeflated ? libraries.inflateStart(bytes) : bytes, new Uint8Array(12)]);
  } catch {
    throw damaged(`the compressed data of ${member.name} is corrupt`);
  }
}

/** A stored member is read in place. A deflated one becomes a gzip stream, so that its checksum is verified. */
function contentOf(source: Source, member: Member): Source {
  const start = offsetOf(source, member);
  if (!member.isDeflated)
    return { size: member.size, fetch: (offset, length, scratch) => source.fetch(start + offset, length, scratch) };
  const trailer = new Uint8Array(Uint32Array.of(member.crc, member.size).buffer);
  const stream = concat([
    Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0),
    source.fetch(start, member.packedSize),
    trailer,
  ]);
  return memorySource(inflate(stream, member.size));
}
