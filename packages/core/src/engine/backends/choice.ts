import { warn } from "../../validation/errors.js";
import type { BackendName } from "../plan/capabilities.js";
import type { Backend } from "./common/backend.js";
import { javascriptBackend } from "./javascript/backend.js";
import { wasmBackend } from "./wasm/backend.js";
import { hasWasmSimd, whyNoWasm } from "./wasm/runtime/build.js";
import { addressSpace } from "./wasm/runtime/memory.js";

const BACKENDS: Record<BackendName, Backend> = { "wasm-simd": wasmBackend, javascript: javascriptBackend };

/** Plans are plain data, so they name their back end. */
export function backendNamed(name: BackendName): Backend {
  return BACKENDS[name];
}

let hasWarned = false;

/** The quickest back end that runs here, for a call that holds this many `arenas` at once. */
export function defaultBackend(arenas = 1): Backend {
  const fits = arenas === 1 || arenas <= addressSpace.memories();
  if (fits && hasWasmSimd()) return wasmBackend;
  if (!hasWarned) {
    const cause = Number.isFinite(addressSpace.memories())
      ? `ulimit -v leaves too little address space. Raise it to ${11 * arenas + 1} GB, or set NODE_OPTIONS=--disable-wasm-trap-handler`
      : `WebAssembly SIMD cannot be used here (${whyNoWasm()})`;
    warn("slow-back-end", `using the JavaScript back end, which is about ten times as slow, because ${cause}`);
  }
  hasWarned = true;
  return javascriptBackend;
}

/** How many arenas the process has room for, each with a thread. */
export function mostArenas(): number {
  return addressSpace.memories();
}
