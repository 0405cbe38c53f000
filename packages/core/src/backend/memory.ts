const PAGE_BYTES = 65536;
/** The limits with which the inner loops import their memory. */
export const MEMORY_LIMITS = { initial: 4, maximum: 65536 };

export function privateMemory(): WebAssembly.Memory {
  return new WebAssembly.Memory(MEMORY_LIMITS);
}

export function sharedMemory(): WebAssembly.Memory {
  return new WebAssembly.Memory({ ...MEMORY_LIMITS, shared: true });
}

/** The bytes to get, once this many doubles no longer fit. A quarter to spare keeps growing rare, and costs nothing untouched. */
export function grownBytes(doubles: number): number {
  return Math.ceil((doubles * 8 * 1.25) / PAGE_BYTES) * PAGE_BYTES;
}

/** The memory's buffer, with room for this many doubles. */
export function reserve(memory: WebAssembly.Memory, doubles: number): ArrayBufferLike {
  // Growing by nothing brings the buffer up to date, in case another thread has grown the memory.
  if (memory.buffer.byteLength < 8 * doubles) memory.grow(0);
  const { byteLength } = memory.buffer;
  if (byteLength < 8 * doubles) memory.grow((grownBytes(doubles) - byteLength) / PAGE_BYTES);
  return memory.buffer;
}
