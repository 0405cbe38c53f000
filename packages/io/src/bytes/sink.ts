import type { Sink, Source } from "../contents/stored.js";

/** A file in memory, which grows as it is written. */
export function memorySink(expectedBytes = 0): Sink & Source {
  let whole = new Uint8Array(expectedBytes);
  let size = 0;
  return {
    get size() {
      return size;
    },
    fetch: (offset, length) => whole.subarray(offset, offset + length),
    put(offset, bytes) {
      size = Math.max(size, offset + bytes.length);
      if (size > whole.length) {
        const longer = new Uint8Array(Math.max(size, Math.ceil(1.5 * whole.length)));
        longer.set(whole);
        whole = longer;
      }
      whole.set(bytes, offset);
    },
  };
}
