// Inner loops that are written for the sizes of one plan, and compiled on the spot.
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

const MOST_KEPT = 32;
/** In the order of their last use. */
const modules = new Map<string, WebAssembly.Module>();

export function moduleOf(program: Program, isShared: boolean): WebAssembly.Module {
  return keep(program, isShared, () => compile(program, isShared));
}

/** Makes a worker use the module that its parent compiled, as `adoptWasmModule` does. */
export function adoptModuleOf(program: Program, isShared: boolean, module: WebAssembly.Module): void {
  keep(program, isShared, () => module);
}

function keep(program: Program, isShared: boolean, make: () => WebAssembly.Module): WebAssembly.Module {
  const key = isShared ? `shared ${program.key}` : program.key;
  const module = modules.get(key) ?? make();
  modules.delete(key);
  modules.set(key, module);
  if (modules.size > MOST_KEPT) modules.delete([...modules.keys()][0]);
  return module;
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
  if ((globalThis as any).process?.env.NAMES) console.error([...functions.values()].map((f, i) => `${i} ${[...functions.keys()][i]} ${f.code.length}`).join("\n")); // DBG
  const exports = Array.from(functions, ([name, { index }]): [string, number] => [name, index]);
  return compileLikeLoops(moduleBytes([...functions.values()], exports, isShared));
}
