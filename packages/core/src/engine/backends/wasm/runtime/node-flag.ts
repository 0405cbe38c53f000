import { load } from "../../../../installation/loader.js";
import type { Unlock } from "./build.js";

/**
 * Node 20 keeps fused multiply-add behind a V8 flag. A module remembers the features that it was compiled with, so the
 * flag is put back at once and no other code meets it.
 */
const unlock: Unlock = (compile) => {
  const { setFlagsFromString } = load("node:v8") as typeof import("node:v8");
  setFlagsFromString("--experimental-wasm-relaxed-simd");
  try {
    return compile();
  } finally {
    setFlagsFromString("--no-experimental-wasm-relaxed-simd");
  }
};

/** That V8's instructions are tested on x64 only. */
export const withRelaxedSimd =
  process.arch === "x64" && !process.versions.bun && !process.versions.deno ? unlock : undefined;
