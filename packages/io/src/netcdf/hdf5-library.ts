// h5wasm, working on our sources and sinks.

import * as h5 from "h5wasm";
import { viewOf } from "../bytes/source.js";
import type { Sink, Source } from "../contents/stored.js";
import type { NumberType, Variable } from "../contents/variables.js";
import { damaged, FileError, refused } from "../validation/errors.js";
import { decodeText } from "./attributes.js";

export { h5 };

export async function start(): Promise<void> {
  // Otherwise the library prints its errors and goes on.
  (await h5.ready).activate_throwing_error_handler();
}

let opened = 0;

/** Opens a file for one action. The library's own file system gets an entry whose reads and writes go to `place`. */
export function withFile<Result>(
  place: Source & Partial<Sink>,
  mode: "r" | "w",
  action: (file: h5.File) => Result,
): Result {
  const { FS } = h5.Module;
  const path = `/nanvolve-${++opened}`;
  FS.writeFile(path, "");
  // biome-ignore lint/suspicious/noExplicitAny: Emscripten declares no types for the operations of a node
  const node: any = FS.lookupPath(path, {}).node;
  let stored = place.size;
  node.usedBytes = stored;
  const bytesOf = (heap: Int8Array, at: number, length: number) =>
    new Uint8Array(heap.buffer, heap.byteOffset + at, length);
  node.stream_ops = {
    llseek: node.stream_ops.llseek,
    read(_: unknown, heap: Int8Array, at: number, length: number, position: number) {
      const target = bytesOf(heap, at, Math.max(0, Math.min(length, stored - position)));
      const bytes = target.length > 0 ? place.fetch(position, target.length, target) : target;
      if (bytes.buffer !== target.buffer) target.set(bytes);
      return target.length;
    },
    write(_: unknown, heap: Int8Array, at: number, length: number, position: number) {
      place.put?.(position, bytesOf(heap, at, length));
      stored = Math.max(stored, position + length);
      node.usedBytes = Math.max(node.usedBytes, stored);
      return length;
    },
  };
  node.node_ops = {
    ...node.node_ops,
    setattr(_: unknown, { size }: { size?: number }) {
      if (size !== undefined) node.usedBytes = size;
    },
  };
  try {
    // Version 1.8 of the format is what every NetCDF-4 library reads.
    const file = new h5.File(path, mode, mode === "r" ? {} : { track_order: true, libver: ["v108", "v108"] });
    const result = action(file);
    file.close();
    if (node.usedBytes > stored) place.put?.(node.usedBytes - 1, new Uint8Array(1));
    return result;
  } catch (error) {
    throw reworded(error);
  } finally {
    // After an error the library still holds the file, but must not keep our source alive, or write to it again.
    node.stream_ops = {};
    FS.unlink(path);
  }
}

/** The library gives its whole stack of errors, of which the last is the cause. */
function reworded(error: unknown): unknown {
  const causes = [...String((error as Error)?.message).matchAll(/ in \w+\(\): (.*)/g)].map((match) => match[1]);
  if (error instanceof FileError || causes.length === 0) return error;
  const cut = causes.join().match(/truncated file: eof = (\d+).*stored_eof = (\d+)/);
  if (cut) return refused(`is truncated: it has ${cut[1]} of its ${cut[2]} bytes`, "get a fresh copy");
  return damaged(`the HDF5 library stopped (${causes.at(-1)})`);
}

const [INTEGER, FLOAT, STRING, ENUM] = [0, 1, 3, 8];

export function typeOf({ type, size, signed }: h5.Metadata): Variable["type"] {
  if ((type === INTEGER || type === ENUM) && [1, 2, 4, 8].includes(size))
    return `${signed ? "i" : "u"}${size}` as NumberType;
  if (type === FLOAT && [2, 4, 8].includes(size)) return `f${size}` as NumberType;
  return type === STRING ? "text" : "other";
}

/** Has `fill` put `length` bytes in the library's memory, and gives them to `use`, which must not keep them. */
export function withBytes<Result>(
  length: number,
  fill: (address: bigint) => void,
  use: (bytes: Uint8Array) => Result,
): Result {
  const address = length < 2 ** 31 ? h5.Module._malloc(Math.max(8, length)) : 0;
  if (address === 0)
    throw damaged(`it claims a block of ${length} bytes, which is more than the HDF5 library can hold`);
  try {
    fill(BigInt(address));
    return use(h5.Module.HEAPU8.subarray(address, address + length));
  } finally {
    h5.Module._free(address);
  }
}

/** h5wasm takes NetCDF's text, which is UTF-8 but marked as ASCII, for Latin-1. So it is decoded here. */
export function textsIn(bytes: Uint8Array, { vlen, size }: h5.Metadata): string[] {
  return Array.from({ length: bytes.length / size }, (_, i) => {
    if (!vlen) return decodeText(bytes.subarray(i * size, (i + 1) * size));
    const address = viewOf(bytes).getUint32(i * size, true);
    return address === 0 ? "" : decodeText(h5.Module.HEAPU8.subarray(address, h5.Module.HEAPU8.indexOf(0, address)));
  });
}
