import { Recent } from "../../../caches/recent.js";
import { assemble, type Program } from "../codegen/program.js";
import { compileLikeLoops, hasFusedMultiplyAdd } from "./build.js";

const modules = new Recent<WebAssembly.Module>(64);

const keyOf = ({ key }: Program, isShared: boolean) => (isShared ? `shared ${key}` : key);

export function moduleOf(program: Program, isShared: boolean): WebAssembly.Module {
  return modules.get(keyOf(program, isShared), () =>
    compileLikeLoops(assemble(program, hasFusedMultiplyAdd(), isShared)),
  );
}

/** Makes a worker use the module that its parent compiled. */
export function adoptModuleOf(program: Program, isShared: boolean, module: WebAssembly.Module): void {
  modules.get(keyOf(program, isShared), () => module);
}
