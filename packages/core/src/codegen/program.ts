// Inner loops that are written for the sizes of one plan, and compiled on the spot.
import { Recent } from "../backend/recent.js";
import { compileLikeLoops, hasFusedMultiplyAdd } from "../backend/wasm.js";
import { moduleBytes } from "./binary.js";
import { type Int, Writer } from "./writer.js";

/** Adds a function to the module, unless it has one of this name. `write` takes its parameters. */
export type Define = (
  name: string,
  parameterCount: number,
  write: (code: Writer, ...parameters: Int[]) => void,
) => Writer;

export interface Program {
  /** Programs with the same key write the same code. */
  key: string;
  write(define: Define): void;
}

/** A program's functions, by name. Their addresses are in bytes. */
export type Loaded = Record<string, (...parameters: number[]) => void>;

const modules = new Recent<WebAssembly.Module>(64);

const keyOf = ({ key }: Program, isShared: boolean) => (isShared ? `shared ${key}` : key);

export function moduleOf(program: Program, isShared: boolean): WebAssembly.Module {
  return modules.get(keyOf(program, isShared), () => compile(program, isShared));
}

/** Makes a worker use the module that its parent compiled. */
export function adoptModuleOf(program: Program, isShared: boolean, module: WebAssembly.Module): void {
  modules.get(keyOf(program, isShared), () => module);
}

function compile(program: Program, isShared: boolean): WebAssembly.Module {
  const functions = new Map<string, Writer>();
  program.write((name, parameterCount, write) => {
    let code = functions.get(name);
    if (!code) {
      code = new Writer(functions.size, parameterCount, hasFusedMultiplyAdd());
      functions.set(name, code);
      write(code, ...code.parameters);
    }
    return code;
  });
  const exports = Array.from(functions, ([name, { index }]): [string, number] => [name, index]);
  return compileLikeLoops(moduleBytes([...functions.values()], exports, isShared));
}
