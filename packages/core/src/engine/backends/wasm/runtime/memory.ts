import { ReportedError } from "../../../../validation/errors.js";
import { call, reportOf, say } from "../../../../validation/messages.js";
import { grownBytes, PAGE_BYTES } from "../../common/arena.js";
import { MEMORY_LIMITS } from "../codegen/binary.js";

/**
 * V8 reserves gigabytes of addresses for each memory, so under `ulimit -v` a process can have only a few. `memories`
 * tells how many, each with a thread. Node's entry replaces it.
 */
export const addressSpace = { memories: () => Number.POSITIVE_INFINITY, isLimited: () => false };

let spare: WebAssembly.Memory | undefined;

/** The memory that `privateMemory` will give next, for a moment's use before then. */
export function spareMemory(): WebAssembly.Memory {
  // Counted before the first is made.
  addressSpace.memories();
  spare ??= new WebAssembly.Memory(MEMORY_LIMITS);
  return spare;
}

export function privateMemory(): WebAssembly.Memory {
  const memory = spareMemory();
  spare = undefined;
  return memory;
}

export function sharedMemory(): WebAssembly.Memory {
  return new WebAssembly.Memory({ ...MEMORY_LIMITS, shared: true });
}

/** The memory's buffer, with room for this many doubles. */
export function reserve(memory: WebAssembly.Memory, doubles: number): ArrayBufferLike {
  if (grownBytes(doubles) > MEMORY_LIMITS.maximum * PAGE_BYTES) {
    const remedies = ["take a narrower kernel", say`bin the data first, with ${call("rebin")}`];
    throw new ReportedError(reportOf("too-large", "a window needs more than 3 GiB of working memory", remedies));
  }
  // Growing by nothing brings the buffer up to date, in case another thread has grown the memory.
  if (memory.buffer.byteLength < 8 * doubles) memory.grow(0);
  const { byteLength } = memory.buffer;
  if (byteLength < 8 * doubles) memory.grow((grownBytes(doubles) - byteLength) / PAGE_BYTES);
  return memory.buffer;
}
