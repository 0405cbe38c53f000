import { RELAXED_SIMD, SIMD } from "../generated/binaries.js";
import type { Routines } from "./routines.js";
import type { SimdRoutines } from "./simd-routines.js";

export type Backend = "wasm-simd" | "javascript";

export interface WasmExports extends Routines, SimdRoutines {
  memory: WebAssembly.Memory;
  probeMultiplyAdd(a: number, b: number, c: number): number;
}

/** Calls `compile` with relaxed SIMD switched on, in a runtime that has it but leaves it off. */
export type Unlock = (compile: () => WebAssembly.Module | null) => WebAssembly.Module | null;

let unlock: Unlock | undefined;

/** Undefined until first asked for; null where WebAssembly SIMD is missing or forbidden. */
let compiled: WebAssembly.Module | null | undefined;

/** The inner loops: the fused multiply-add build if this runtime runs it, or else the plain one. */
export function wasmModule(): WebAssembly.Module | null {
  if (compiled === undefined) compiled = compile(RELAXED_SIMD) ?? unlockedOrPlain();
  return compiled;
}

function unlockedOrPlain(): WebAssembly.Module | null {
  const plain = compile(SIMD);
  // Where SIMD itself is missing, no flag would help.
  return plain && (unlock?.(() => compile(RELAXED_SIMD)) ?? plain);
}

export function unlockRelaxedSimdWith(how: Unlock): void {
  unlock = how;
}

/** Makes a worker use its parent's module, so that they round alike and share optimised machine code. */
export function adoptWasmModule(module: WebAssembly.Module | null): void {
  compiled = module;
}

export function defaultBackend(): Backend {
  return wasmModule() ? "wasm-simd" : "javascript";
}

export function instantiate(module: WebAssembly.Module): WasmExports {
  return new WebAssembly.Instance(module).exports as unknown as WasmExports;
}

function compile(base64: string): WebAssembly.Module | null {
  try {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    const module = new WebAssembly.Module(bytes);
    // Drafts of relaxed SIMD ordered the operands differently, so a module that compiles may still be wrong.
    return instantiate(module).probeMultiplyAdd(3, 5, 7) === 3 * 5 + 7 - 7 * 3 ? module : null;
  } catch {
    return null;
  }
}
