import { load } from "../../../installation/loader.js";
import type { bulk } from "./bulk.js";

/** Node 20 makes no longer Buffer. */
const MOST_BYTES = 2 ** 32;

/** V8 would give the same text the same code. */
let copies = 0;

export const nodeBulk: Required<typeof bulk> = {
  uncleared: (bytes) => Buffer.allocUnsafeSlow(bytes).buffer,

  copyOf: (loop) => (load("node:vm") as typeof import("node:vm")).runInThisContext(`(${loop}) // ${copies++}`),

  copier(source, target) {
    if (source[Symbol.toStringTag] !== target[Symbol.toStringTag] || target.byteLength >= MOST_BYTES) return undefined;
    const { buffer, byteOffset, BYTES_PER_ELEMENT: size } = source;
    const bytes = Buffer.from(target.buffer, target.byteOffset, target.byteLength);
    // Of Node's ways to copy, only this one is a memcpy in every version.
    return (from, to, count) =>
      bytes.fill(new Uint8Array(buffer, byteOffset + from * size, count * size), to * size, (to + count) * size);
  },
};
