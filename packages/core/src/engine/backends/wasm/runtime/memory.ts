import { grownBytes, PAGE_BYTES } from "../../common/arena.js";
import { MEMORY_LIMITS } from "../codegen/binary.js";

export function privateMemory(): WebAssembly.Memory {
  return new WebAssembly.Memory(MEMORY_LIMITS);
}

export function sharedMemory(): WebAssembly.Memory {
  return new WebAssembly.Memory({ ...MEMORY_LIMITS, shared: true });
}

/** The memory's buffer, with room for this many doubles. */
export function reserve(memory: WebAssembly.Memory, doubles: number): ArrayBufferLike {
  // Growing by nothing brings the buffer up to date, in case another thread has grown the memory.
  if (memory.buffer.byteLength < 8 * doubles) memory.grow(0);
  const { byteLength } = memory.buffer;
  if (byteLength < 8 * doubles) memory.grow((grownBytes(doubles) - byteLength) / PAGE_BYTES);
  return memory.buffer;
}
