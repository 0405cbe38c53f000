import { RELAXED_SIMD, SIMD } from "../generated/binaries.js";
import { privateMemory, sharedMemory } from "./memory.js";
import type { Routines } from "./routines.js";
import type { SimdRoutines } from "./simd-routines.js";

export type Backend = "wasm-simd" | "javascript";

export interface WasmExports extends Routines, SimdRoutines {
  probeMultiplyAdd(a: number, b: number, c: number): number;
}

/** Calls `compile` with relaxed SIMD switched on, in a runtime that has it but leaves it off. */
export type Unlock = (compile: () => WebAssembly.Module | null) => WebAssembly.Module | null;

let unlock: Unlock | undefined;

/** By whether their memory is shared: absent until first asked for, and null where WebAssembly SIMD is missing or forbidden. */
const compiled = new Map<boolean, WebAssembly.Module | null>();

/** The inner loops: the fused multiply-add build if this runtime runs it, or else the plain one. */
export function wasmModule(isShared = false): WebAssembly.Module | null {
  if (!compiled.has(isShared)) compiled.set(isShared, compile(RELAXED_SIMD, isShared) ?? unlockedOrPlain(isShared));
  return compiled.get(isShared) ?? null;
}

function unlockedOrPlain(isShared: boolean): WebAssembly.Module | null {
  const plain = compile(SIMD, isShared);
  // Where SIMD itself is missing, no flag would help.
  return plain && (unlock?.(() => compile(RELAXED_SIMD, isShared)) ?? plain);
}

export function unlockRelaxedSimdWith(how: Unlock): void {
  unlock = how;
}

/** Makes a worker use its parent's module, so that they round alike and share optimised machine code. */
export function adoptWasmModule(module: WebAssembly.Module | null, isShared: boolean): void {
  compiled.set(isShared, module);
}

export function defaultBackend(): Backend {
  return wasmModule() ? "wasm-simd" : "javascript";
}

export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): WasmExports {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as WasmExports;
}

function compile({ base64, sharingAt }: typeof SIMD, isShared: boolean): WebAssembly.Module | null {
  try {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    if (isShared) bytes[sharingAt] |= 2;
    const module = new WebAssembly.Module(bytes);
    const loops = instantiate(module, isShared ? sharedMemory() : privateMemory());
    // Drafts of relaxed SIMD ordered the operands differently, so a module that compiles may still be wrong.
    return loops.probeMultiplyAdd(3, 5, 7) === 3 * 5 + 7 - 7 * 3 ? module : null;
  } catch {
    return null;
  }
}
