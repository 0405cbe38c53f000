import type { BackendName } from "../plan/capabilities.js";
import type { Backend } from "./common/backend.js";
import { javascriptBackend } from "./javascript/backend.js";
import { wasmBackend } from "./wasm/backend.js";
import { hasWasmSimd } from "./wasm/runtime/build.js";

const BACKENDS: Record<BackendName, Backend> = { "wasm-simd": wasmBackend, javascript: javascriptBackend };

/** Plans are plain data, so they name their back end. */
export function backendNamed(name: BackendName): Backend {
  return BACKENDS[name];
}

/** The quickest back end that runs here. */
export function defaultBackend(): Backend {
  return hasWasmSimd() ? wasmBackend : javascriptBackend;
}
