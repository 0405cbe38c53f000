// What a transform's points are made from, and what becomes of them. An end is told where two samples of a plane lie,
// and has two more integers to use as it likes.
import type { Int, Writer } from "../codegen/writer.js";
import type { Complex } from "./butterflies.js";

export type Extras = [toSecond: Int, constants: Int];

export interface Inlet {
  name: string;
  read(code: Writer, at: Int, extras: Extras): Complex;
}

export interface Outlet {
  name: string;
  write(code: Writer, at: Int, extras: Extras, point: Complex): void;
}

/** Two blocks of samples, the second `toSecond` bytes after the first. */
export const TWO_BLOCKS: Inlet & Outlet = {
  name: "blocks",
  read: (code, at, [toSecond]) => ({ re: code.load(at), im: code.load(code.plus(at, toSecond)) }),
  write(code, at, [toSecond], { re, im }) {
    code.store(at, 0, re);
    code.store(code.plus(at, toSecond), 0, im);
  },
};

/**
 * Samples, and a byte for each, which lies `toSecond` after the sample's address in doubles. Two such bytes, as one
 * number, tell where among the constants the imaginary parts are.
 */
export const FLAGGED: Inlet = {
  name: "flagged",
  read(code, at, [toFlags, levels]) {
    const flags = code.loadInt(code.plus(code.shiftRight(at, 3), toFlags), 0, 2);
    return { re: code.load(at), im: code.load(code.plus(levels, flags)) };
  },
};

/** Like `TWO_BLOCKS`, with the second times the first vector of constants. */
export const RESCALED: Outlet = {
  name: "rescaled",
  write(code, at, extras, { re, im }) {
    TWO_BLOCKS.write(code, at, extras, { re, im: code.multiply(im, code.load(extras[1])) });
  },
};

/** The first vector of constants, times the real part over the imaginary. The second keeps the least divisors. */
export const QUOTIENT: Outlet = {
  name: "quotient",
  write(code, at, [, constants], { re, im }) {
    code.store(at, 0, code.multiply(re, code.divide(code.load(constants), im)));
    code.store(constants, 16, code.lesser(code.load(constants, 16), im));
  },
};
