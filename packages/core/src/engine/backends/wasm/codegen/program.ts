// Inner loops that are generated for the sizes of one plan, and compiled on the spot.

import type { Bytes } from "../../common/address.js";
import { Assembler, type Int } from "./assembler.js";
import { moduleBytes } from "./binary.js";

/** Adds a function to the module, unless it has one of this name. `emit` takes its parameters. */
export type Define = (
  name: string,
  parameterCount: number,
  emit: (code: Assembler, ...parameters: Int[]) => void,
) => Assembler;

export interface Program {
  /** Programs with the same key emit the same code. */
  key: string;
  emit(define: Define): void;
}

/** A program's functions, by name. */
export type GeneratedFunctions = Record<string, (...parameters: Bytes[]) => void>;

/** The program as a WebAssembly module in binary form. */
export function assemble(program: Program, isFused: boolean, isShared: boolean): Uint8Array {
  const functions = new Map<string, Assembler>();
  program.emit((name, parameterCount, emit) => {
    let code = functions.get(name);
    if (!code) {
      code = new Assembler(functions.size, parameterCount, isFused);
      functions.set(name, code);
      emit(code, ...code.parameters);
    }
    return code;
  });
  const exports = Array.from(functions, ([name, { index }]): [string, number] => [name, index]);
  return moduleBytes([...functions.values()], exports, isShared);
}
