import type { bulk } from "./bulk.js";

export const nodeBulk: Required<typeof bulk> = {
  uncleared: (bytes) => Buffer.allocUnsafeSlow(bytes).buffer,
  // Of Node's ways to copy, only this one is a memcpy in every version.
  copy(source, target) {
    const pattern = new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
    Buffer.from(target.buffer, target.byteOffset, target.byteLength).fill(pattern);
  },
};
