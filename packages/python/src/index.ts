// What nanvolve/_v8.py calls.
import { warnings } from "./globals.js";
import { OPERATIONS } from "./operations.js";
import { inPythonSpelling } from "./spelling.js";
import { decode, encode } from "./wire.js";

/** Its first double is the share of the work that is done. The call's arrays follow. */
let shared = new ArrayBuffer(0);
let buffers: ArrayBufferLike[] = [];

/** Replaces the memory that Python puts arrays in. */
export function reserve(bytes: number): ArrayBuffer {
  shared = new ArrayBuffer(bytes);
  return shared;
}

/** One of the last reply's own buffers. */
export function bufferAt(index: number): ArrayBufferLike {
  return buffers[index];
}

export function forget(): void {
  buffers = [];
}

export function call(operation: keyof typeof OPERATIONS, json: string): string {
  forget();
  warnings.length = 0;
  const done = new Float64Array(shared, 0, 1);
  const onProgress = (share: number) => void done.fill(share);
  let reply: object;
  try {
    reply = { value: OPERATIONS[operation](decode(json, shared) as never, onProgress) };
  } catch (error) {
    const { name, message, stack } = error as Error;
    reply = { error: { name, message: inPythonSpelling(message), stack } };
  }
  return encode({ ...reply, warnings: warnings.map(inPythonSpelling) }, shared, buffers);
}
