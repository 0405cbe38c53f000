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

/** Two blocks of samples, the second `toSecond` bytes after the first. Sums up to the first vector of constants become 0. */
export const TWO_BLOCKS: LoadCallback & StoreCallback = {
  name: "blocks",
  emitLoad: (code, at, [toSecond]) => ({ re: code.load(at), im: code.load(code.plus(at, toSecond)) }),
  emitStore(code, at, [toSecond, constants], { re, im }) {
    const noise = code.load(constants);
    code.store(at, 0, code.flushed(re, noise));
    code.store(code.plus(at, toSecond), 0, code.flushed(im, noise));
  },
};

/** In float32, each half of a vector is a block of its own. The upper halves' blocks lie the second extra after the lower. */
export const FOUR_BLOCKS: LoadCallback & StoreCallback = {
  name: "four blocks",
  emitLoad(code, at, [toSecond, toUpper]) {
    const [re, im] = [at, code.plus(at, toSecond)].map((low) => code.loadHalves(low, code.plus(low, toUpper)));
    return { re, im };
  },
  emitStore(code, at, [toSecond, toUpper], { re, im }) {
    const second = code.plus(at, toSecond);
    code.storeHalves(at, code.plus(at, toUpper), re);
    code.storeHalves(second, code.plus(second, toUpper), im);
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

/** Like `TWO_BLOCKS`, with the second block times the second vector of constants. */
export const RESCALED: StoreCallback = {
  name: "rescaled",
  emitStore(code, at, [toSecond, constants], { re, im }) {
    const noise = code.load(constants);
    code.store(at, 0, code.flushed(re, noise));
    code.store(code.plus(at, toSecond), 0, code.multiply(code.flushed(im, noise), code.load(constants, 16)));
  },
};

/** The second vector of constants, times the real part over the imaginary. The third keeps the least divisors. */
export const QUOTIENT: StoreCallback = {
  name: "quotient",
  emitStore(code, at, [, constants], { re, im }) {
    const top = code.flushed(re, code.load(constants));
    code.store(at, 0, code.multiply(top, code.divide(code.load(constants, 16), im)));
    code.store(constants, 32, code.lesser(code.load(constants, 32), im));
  },
};
