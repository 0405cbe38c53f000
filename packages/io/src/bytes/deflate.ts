import { crewFor } from "../libraries/crew.js";
import { innerLoops, LOOP_BYTES, room } from "../libraries/loops.js";
import { libraries } from "../libraries/registry.js";
import { giving } from "../libraries/tasks.js";
import { release } from "./release.js";
import { concat, viewOf } from "./source.js";

/** The nanoseconds that a byte takes. */
const COST = 1.5;

/** Our blocks start with 170 bytes of codes, which would show on fewer bytes than this. */
const LEAST_BYTES = 2 ** 12;

/** Packs an array of numbers as a zlib stream, several times as fast as zlib's first level. Only rounded or regular doubles come out much larger. */
export function deflate(bytes: Uint8Array): Uint8Array {
  const inner = bytes.length >= LEAST_BYTES && innerLoops();
  if (!inner) return libraries.deflate(bytes);
  const { loops, buffer } = inner;
  const memory = new Uint8Array(buffer);
  const [start, matches, out] = [room(0), room(1), room(2)];
  const blocks = [Uint8Array.of(0x78, 0x01)];
  let check = 1;
  for (let at = 0; at < bytes.length; at += LOOP_BYTES) {
    const length = Math.min(LOOP_BYTES, bytes.length - at);
    const isLast = at + length === bytes.length;
    memory.set(bytes.subarray(at, at + length), start);
    check = loops.adler32(start, length, check);
    const block = memory.subarray(out, out + loops.deflateBlock(start, length, matches, out, isLast));
    blocks.push(isLast ? block : block.slice());
  }
  const stream = concat([...blocks, new Uint8Array(4)]);
  viewOf(stream).setUint32(stream.length - 4, check);
  return stream;
}

/** Packs about `count` arrays of this many bytes, on several threads. It takes their buffers, and a stream holds only while it is used. */
export function deflaterOf(bytes: number, count: number) {
  const here = (given: Uint8Array) => {
    const stream = deflate(given);
    release([given.buffer as ArrayBuffer]);
    return stream;
  };
  const crew = crewFor({ module: "Pieces", task: "deflate", here, bytes }, count > 1 ? COST * bytes * count : 0);
  return {
    add({ buffer }: ArrayBufferView, use: (stream: Uint8Array) => void) {
      const given = new Uint8Array(buffer);
      crew.add([giving(given, [given])], (stream) => {
        use(stream);
        release([stream.buffer as ArrayBuffer]);
      });
    },
    finish: crew.finish,
  };
}
