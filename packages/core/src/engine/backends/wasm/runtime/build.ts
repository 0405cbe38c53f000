import { RELAXED_SIMD, SIMD } from "../../../../generated/binaries.js";
import { PAGE_BYTES } from "../../common/arena.js";
import type { FitRoutines } from "../../common/fit-loops.js";
import type { Routines } from "../../common/routines.js";
import type { DiffusionRoutines, NodeRoutines, RingRoutines } from "../../common/surface-loops.js";
import { addressSpace, spareMemory } from "./memory.js";
import type { SimdRoutines } from "./simd-routines.js";
import type { WindowRoutines } from "./window-routines.js";

export interface WasmExports
  extends Routines,
    SimdRoutines,
    DiffusionRoutines,
    FitRoutines,
    NodeRoutines,
    RingRoutines,
    WindowRoutines {
  probeMultiplyAdd(a: number, b: number, c: number): number;
}

/** Calls `compile` with relaxed SIMD switched on, in a runtime that has it but leaves it off. */
export type Unlock = (compile: () => WebAssembly.Module) => WebAssembly.Module;

/** One of the two builds of the inner loops, and what it takes to compile it. */
interface Build {
  binary: typeof SIMD;
  unlock?: Unlock;
  module: WebAssembly.Module;
}

const BASE_64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

let unlock: Unlock | undefined;
/** Undefined until first asked for; null where WebAssembly SIMD is missing or forbidden. */
let chosen: Build | null | undefined;
let failure: unknown;
/** The modules, by whether their memory is shared. */
const modules = new Map<boolean, WebAssembly.Module>();

/** The fused multiply-add build if this runtime runs it, or else the plain one. */
function chosenBuild(): Build | null {
  if (chosen === undefined) chosen = attempt(RELAXED_SIMD) ?? unlockedOrPlain();
  return chosen;
}

function unlockedOrPlain(): Build | null {
  const plain = attempt(SIMD);
  // Where SIMD itself is missing, no flag would help.
  return (plain && unlock && attempt(RELAXED_SIMD, unlock)) ?? plain;
}

function attempt(binary: typeof SIMD, unlock?: Unlock): Build | null {
  try {
    const module = compile(bytesOf(binary, false), unlock);
    const { probeMultiplyAdd } = instantiate<WasmExports>(module, spareMemory());
    // Drafts of relaxed SIMD ordered the operands differently, so a module that compiles may still be wrong.
    return probeMultiplyAdd(3, 5, 7) === 3 * 5 + 7 - 7 * 3 ? { binary, unlock, module } : null;
  } catch (cause) {
    failure = cause;
    return null;
  }
}

export function unlockRelaxedSimdWith(how: Unlock | undefined): void {
  unlock = how;
}

export function hasWasmSimd(): boolean {
  return chosenBuild() !== null;
}

/** What went wrong, where `hasWasmSimd` is false. */
export function whyNoWasm(): unknown {
  return failure;
}

export function hasFusedMultiplyAdd(): boolean {
  return chosenBuild()?.binary === RELAXED_SIMD;
}

/** The inner loops that are built in advance. */
export function wasmModule(isShared: boolean): WebAssembly.Module {
  let module = modules.get(isShared);
  if (!module) {
    const build = chosenBuild();
    if (!build) throw new Error("WebAssembly SIMD is unavailable here; use the JavaScript back end");
    module = isShared ? compileLikeLoops(bytesOf(build.binary, true)) : build.module;
    modules.set(isShared, module);
  }
  return module;
}

/** Makes a worker use the module that its parent compiled. */
export function adoptWasmModule(isShared: boolean, module: WebAssembly.Module): void {
  modules.set(isShared, module);
}

/** Compiles with the features that the inner loops have. */
export function compileLikeLoops(bytes: Uint8Array): WebAssembly.Module {
  const build = chosenBuild();
  try {
    return compile(bytes, build?.unlock);
  } catch (error) {
    // If another copy of this library has compiled the same loops, V8 took them from its cache without asking for the flag.
    if (!build || build.unlock || !unlock) throw error;
    build.unlock = unlock;
    return compile(bytes, unlock);
  }
}

export function instantiate<Exports>(module: WebAssembly.Module, memory: WebAssembly.Memory): Exports {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as Exports;
}

/** Another package's loops, in a memory of their own. Undefined without WebAssembly SIMD, and where the engine needs the addresses. */
export function otherLoops<Exports>(
  binary: typeof SIMD,
  bytes: number,
): { loops: Exports; buffer: ArrayBuffer } | undefined {
  if (addressSpace.isLimited()) return undefined;
  try {
    const memory = new WebAssembly.Memory({ initial: bytes / PAGE_BYTES, maximum: bytes / PAGE_BYTES });
    return { loops: instantiate(compile(bytesOf(binary, false)), memory), buffer: memory.buffer };
  } catch {
    return undefined;
  }
}

function compile(bytes: Uint8Array, unlock?: Unlock): WebAssembly.Module {
  return unlock ? unlock(() => new WebAssembly.Module(bytes)) : new WebAssembly.Module(bytes);
}

function bytesOf({ base64, sharingAt }: typeof SIMD, isShared: boolean): Uint8Array {
  // An embedded V8 has no `atob`.
  const values = new Uint8Array(128);
  for (let digit = 0; digit < 64; digit++) values[BASE_64.charCodeAt(digit)] = digit;
  const bytes = new Uint8Array((3 * (base64.includes("=") ? base64.indexOf("=") : base64.length)) >> 2);
  // What the padding gives lies past the array's end.
  for (let i = 0, next = 0; i < base64.length; i += 4) {
    const high = (values[base64.charCodeAt(i)] << 6) | values[base64.charCodeAt(i + 1)];
    const low = (values[base64.charCodeAt(i + 2)] << 6) | values[base64.charCodeAt(i + 3)];
    bytes[next++] = high >> 4;
    bytes[next++] = (high << 4) | (low >> 8);
    bytes[next++] = low;
  }
  if (isShared) bytes[sharingAt] |= 2;
  return bytes;
}
