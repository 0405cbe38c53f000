// What nanvolve/_v8.py calls.
import "./globals.js";
import { type Report, ReportedError, spell, withWarnings } from "@nanvolve/core/internal";
import { OPERATIONS } from "./operations.js";
import { inPython } from "./spelling.js";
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
  const warnings: string[] = [];
  const sink = (warning: Report) => void warnings.push(spell(warning, inPython));
  const done = new Float64Array(shared, 0, 1);
  const onProgress = (share: number) => void done.fill(share);
  let reply: object;
  try {
    reply = { value: withWarnings(sink, () => OPERATIONS[operation](decode(json, shared) as never, onProgress)) };
  } catch (error) {
    reply = { error: faultOf(error as Error) };
  }
  return encode({ ...reply, warnings }, shared, buffers);
}

/** Only our own errors have a code. */
function faultOf(error: Error): { code?: string; message?: string } {
  if (error instanceof ReportedError) return { code: error.code, message: spell(error.report, inPython) };
  // V8 says in no other way that it found no memory.
  const isMemory = error instanceof RangeError && /alloc/i.test(error.message);
  return isMemory ? { code: "no-memory", message: error.message } : { message: error.stack };
}
