// A worker compiles nothing. It runs its parent's modules, so that they round alike and share optimised machine code.
import { adoptWasmModule, wasmModule } from "../backend/wasm.js";
import { adoptModuleOf, moduleOf } from "../codegen/program.js";
import type { Plan } from "../plan/plan.js";
import { programsOf } from "../plan/programs.js";

export interface Modules {
  isShared: boolean;
  built?: WebAssembly.Module;
  written: WebAssembly.Module[];
}

export function modulesFor(plan: Plan, isShared: boolean): Modules {
  const written = programsOf(plan).map((program) => moduleOf(program, isShared));
  return { isShared, built: plan.backend === "wasm-simd" ? wasmModule(isShared) : undefined, written };
}

export function adoptModules(plan: Plan, { isShared, built, written }: Modules): void {
  if (built) adoptWasmModule(isShared, built);
  programsOf(plan).forEach((program, index) => {
    adoptModuleOf(program, isShared, written[index]);
  });
}
