// What nanvolve/_v8.py calls.
import "./globals.js";
import { type Report, ReportedError, spell, withWarnings } from "@nanvolve/core/internal";
import { inPython } from "./exchange/spelling.js";
import { Exchange } from "./exchange/wire.js";
import { setJob } from "./jobs/current.js";
import type { JobRequest } from "./jobs/job.js";
import { OPERATIONS } from "./operations.js";

/** Where Python puts arrays: those of the job, and those of each call. */
const shared: ArrayBuffer[] = [];
let last: Exchange | undefined;

export function reserve(slot: number, bytes: number): ArrayBuffer {
  shared[slot] = new ArrayBuffer(bytes);
  return shared[slot];
}

/** One of the last reply's own buffers. */
export function bufferAt(index: number): ArrayBufferLike | undefined {
  return last?.buffers[index];
}

export function release(): void {
  shared.length = 0;
  last = undefined;
  setJob(undefined);
}

/** Sets the job of the calls that follow. */
export function takeUp(request: unknown): void {
  setJob(new Exchange(shared[0], 0).decode(request) as JobRequest);
}

/** The message's arrays take the first `used` bytes of the shared memory for calls. */
export function call(operation: keyof typeof OPERATIONS, used: number, message: unknown): string {
  const exchange = new Exchange(shared[1], used);
  last = exchange;
  const warnings: string[] = [];
  const sink = (warning: Report) => void warnings.push(spell(warning, inPython));
  try {
    const value = withWarnings(sink, () => OPERATIONS[operation](exchange.decode(message) as never, exchange));
    return exchange.encode({ value, warnings });
  } catch (error) {
    return exchange.encode({ error: faultOf(error as Error), warnings });
  }
}

/** Only our own errors have a code. */
function faultOf(error: Error): { code?: string; message?: string } {
  if (error instanceof ReportedError) return { code: error.code, message: spell(error.report, inPython) };
  // V8 says in no other way that it found no memory.
  const isMemory = error instanceof RangeError && /alloc/i.test(error.message);
  return isMemory ? { code: "no-memory", message: error.message } : { message: error.stack };
}
