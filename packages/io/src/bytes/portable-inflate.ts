import { Gunzip, Inflate, Unzlib } from "fflate";
import { crc32 } from "./crc32.js";
import { concat, viewOf } from "./source.js";

/** Input is fed in slices so that output can be counted as it grows: one slice gives 17 MB at most. */
const SLICE_BYTES = 2 ** 14;

/** `Libraries.inflate` without Node's zlib. fflate ignores checksums, so the stream's last one is checked here. */
export function portableInflate(bytes: Uint8Array, limit: number): Uint8Array | undefined {
  const isGzip = bytes[0] === 0x1f;
  const pieces: Uint8Array[] = [];
  let size = 0;
  const stream = new (isGzip ? Gunzip : Unzlib)((piece: Uint8Array) => {
    pieces.push(piece);
    size += piece.length;
  });
  for (let at = 0; at < bytes.length; at += SLICE_BYTES) {
    stream.push(bytes.subarray(at, at + SLICE_BYTES), at + SLICE_BYTES >= bytes.length);
    if (size > limit) return undefined;
  }
  const unpacked = concat(pieces);
  if (!(isGzip ? endsInCrc32 : endsInAdler32)(viewOf(bytes), unpacked)) throw new Error("incorrect data check");
  return unpacked;
}

export function inflateStart(bytes: Uint8Array): Uint8Array {
  const pieces: Uint8Array[] = [];
  new Inflate((piece) => pieces.push(piece)).push(bytes);
  return concat(pieces);
}

/** A gzip file ends with the CRC-32 and the size of its last member. */
function endsInCrc32(stream: DataView, unpacked: Uint8Array): boolean {
  const size = stream.getUint32(stream.byteLength - 4, true);
  return (
    size <= unpacked.length &&
    crc32(unpacked.subarray(unpacked.length - size)) === stream.getUint32(stream.byteLength - 8, true)
  );
}

function endsInAdler32(stream: DataView, unpacked: Uint8Array): boolean {
  let [low, high] = [1, 0];
  for (let i = 0; i < unpacked.length; i++) {
    low = (low + unpacked[i]) % 65521;
    high = (high + low) % 65521;
  }
  return high * 65536 + low === stream.getUint32(stream.byteLength - 4);
}
