// Load and store callbacks, which are inlined in a transform's first and last stages. Each takes the address of two
// neighbouring samples of a padded tile, and two more integers whose meaning is its own.
import type { Assembler, Int } from "../codegen/assembler.js";
import type { Complex } from "./butterflies.js";

export type Extras = [toSecond: Int, constants: Int];

export interface LoadCallback {
  name: string;
  emitLoad(code: Assembler, at: Int, extras: Extras): Complex;
}

export interface StoreCallback {
  name: string;
  emitStore(code: Assembler, at: Int, extras: Extras, point: Complex): void;
}

/** Two blocks of samples, the second `toSecond` bytes after the first. */
export const TWO_BLOCKS: LoadCallback & StoreCallback = {
  name: "blocks",
  emitLoad: (code, at, [toSecond]) => ({ re: code.load(at), im: code.load(code.plus(at, toSecond)) }),
  emitStore(code, at, [toSecond], { re, im }) {
    code.store(at, 0, re);
    code.store(code.plus(at, toSecond), 0, im);
  },
};

/**
 * Samples, and a byte for each, which lies `toSecond` after the sample's address in doubles. Two such bytes, as one
 * number, tell where among the constants the imaginary parts are.
 */
export const FLAGGED: LoadCallback = {
  name: "flagged",
  emitLoad(code, at, [toFlags, levels]) {
    const flags = code.loadInt(code.plus(code.shiftRight(at, 3), toFlags), 0, 2);
    return { re: code.load(at), im: code.load(code.plus(levels, flags)) };
  },
};

/** Like `TWO_BLOCKS`, with the second times the first vector of constants. */
export const RESCALED: StoreCallback = {
  name: "rescaled",
  emitStore(code, at, extras, { re, im }) {
    TWO_BLOCKS.emitStore(code, at, extras, { re, im: code.multiply(im, code.load(extras[1])) });
  },
};

/** The first vector of constants, times the real part over the imaginary. The second keeps the least divisors. */
export const QUOTIENT: StoreCallback = {
  name: "quotient",
  emitStore(code, at, [, constants], { re, im }) {
    code.store(at, 0, code.multiply(re, code.divide(code.load(constants), im)));
    code.store(constants, 16, code.lesser(code.load(constants, 16), im));
  },
};
