// Generates small Fourier transforms as straight-line code. The two lanes are separate transforms, so each butterfly is
// the textbook one, on vectors.

import { greatestCommonDivisor } from "../../../../arrays/shape.js";
import type { Assembler, Vector } from "../codegen/assembler.js";

export interface Complex {
  re: Vector;
  im: Vector;
}

/** Gives a point, emitting the code for it when it is first asked for. */
export type Points = (index: number) => Complex;

/** Each radix as two smaller ones. Transforms of the first size are done first. */
const SPLITS: Record<number, [number, number]> = {
  6: [2, 3],
  8: [2, 4],
  9: [3, 3],
  10: [2, 5],
  12: [4, 3],
  15: [3, 5],
  16: [4, 4],
};

/** With its parts exchanged before and after, the forward transform is the backward one. */
export function exchanged({ re, im }: Complex): Complex {
  return { re: im, im: re };
}

export function product(code: Assembler, a: Complex, b: Complex): Complex {
  return {
    re: code.multiplySubtract(a.im, b.im, code.multiply(a.re, b.re)),
    im: code.multiplyAdd(a.im, b.re, code.multiply(a.re, b.im)),
  };
}

/** The order in which to ask for a transform's outputs, so that few wait in registers. It ends with the last. */
export function outputOrder(radix: number, isMirrored = false): number[] {
  if (!SPLITS[radix]) return Array.from({ length: radix }, (_, k) => k);
  const [p, q] = splitOf(radix, isMirrored);
  const all = Array.from({ length: radix }, (_, k) => k);
  const within = (k: number) => (isCoprime(p, q) ? k % q : Math.floor(k / p));
  return outputOrder(p, isMirrored).flatMap((first) =>
    outputOrder(q, isMirrored).flatMap((second) => all.filter((k) => k % p === first && within(k) === second)),
  );
}

/** The forward transform. A mirrored one asks for its inputs in the groups in which a plain one gives its outputs. */
export function transform(code: Assembler, radix: number, input: Points, isMirrored = false): Points {
  if (!SPLITS[radix]) {
    const outputs = butterfly(
      code,
      Array.from({ length: radix }, (_, i) => input(i)),
    );
    return (k) => outputs[k];
  }
  const [p, q] = splitOf(radix, isMirrored);
  // Coprime sizes need no twiddle factors between them, if the inputs are taken in Good's order.
  const isPlain = !isCoprime(p, q);
  const firsts: Complex[][] = [];
  for (let j = 0; j < q; j++) {
    const outputs = transform(code, p, (i) => input((i * q + (isPlain ? j : j * p)) % radix), isMirrored);
    firsts[j] = [];
    for (const k of outputOrder(p, isMirrored)) firsts[j][k] = outputs(k);
    code.fence();
  }
  const seconds: Points[] = [];
  return (k) => {
    const first = k % p;
    const turned = (j: number) => rotated(code, firsts[j][first], isPlain ? (j * first) / radix : 0);
    seconds[first] ??= transform(code, q, turned, isMirrored);
    return seconds[first](isPlain ? Math.floor(k / p) : k % q);
  };
}

function splitOf(radix: number, isMirrored: boolean): [number, number] {
  const [p, q] = SPLITS[radix];
  return isMirrored ? [q, p] : [p, q];
}

function isCoprime(a: number, b: number): boolean {
  return greatestCommonDivisor(a, b) === 1;
}

/** A butterfly's input. Multiplying by −i is left to the additions that use it. */
type Input = Complex & { isQuarterTurned?: boolean };

/** Times exp(−2πi · turns). */
function rotated(code: Assembler, point: Complex, turns: number): Input {
  if (turns === 0) return point;
  if (turns === 1 / 4) return { ...point, isQuarterTurned: true };
  const [cos, sin] = [Math.cos(2 * Math.PI * turns), -Math.sin(2 * Math.PI * turns)];
  if (turns !== 1 / 8 && turns !== 3 / 8)
    return product(code, point, { re: code.constant(cos), im: code.constant(sin) });
  const root = code.constant(Math.SQRT1_2);
  const re = code.multiply(code.add(point.re, point.im), root);
  return { re, im: code.multiply(code.subtract(point.im, point.re), root), isQuarterTurned: turns === 3 / 8 };
}

/** a + b and a − b */
function pair(code: Assembler, a: Input, b: Input): [Input, Input] {
  if (a.isQuarterTurned && !b.isQuarterTurned) throw new Error("only a butterfly's later inputs may be turned");
  if (b.isQuarterTurned && !a.isQuarterTurned) {
    return [
      { re: code.add(a.re, b.im), im: code.subtract(a.im, b.re) },
      { re: code.subtract(a.re, b.im), im: code.add(a.im, b.re) },
    ];
  }
  const { isQuarterTurned } = a;
  return [
    { re: code.add(a.re, b.re), im: code.add(a.im, b.im), isQuarterTurned },
    { re: code.subtract(a.re, b.re), im: code.subtract(a.im, b.im), isQuarterTurned },
  ];
}

/** Transforms 2, 3, 4 or 5 points. */
function butterfly(code: Assembler, [a, b, c, d, e]: Input[]): Complex[] {
  const each = (make: (part: "re" | "im") => Vector): Complex => ({ re: make("re"), im: make("im") });
  const quarter = (point: Complex) => ({ ...point, isQuarterTurned: true });
  const times = (x: Complex, factor: number) => each((part) => code.multiply(x[part], code.constant(factor)));
  const plus = (base: Complex, x: Complex, factor: number) =>
    each((part) => code.multiplyAdd(x[part], code.constant(factor), base[part]));
  const minus = (base: Complex, x: Complex, factor: number) =>
    each((part) => code.multiplySubtract(x[part], code.constant(factor), base[part]));
  const sum = (x: Complex, y: Complex) => each((part) => code.add(x[part], y[part]));
  if (!b) return [a];
  if (!c) return pair(code, a, b);
  if (!d) {
    const [both, gap] = pair(code, b, c);
    return [sum(a, both), ...pair(code, minus(a, both, 0.5), quarter(times(gap, Math.sqrt(0.75))))];
  }
  if (!e) {
    const [even, mid] = pair(code, a, c);
    const [odd, off] = pair(code, b, d);
    const [[zero, two], [one, three]] = [pair(code, even, odd), pair(code, mid, quarter(off))];
    return [zero, one, two, three];
  }
  const [outer, outerGap] = pair(code, b, e);
  const [inner, innerGap] = pair(code, c, d);
  const all = sum(outer, inner);
  const zero = sum(a, all);
  // cos 72° and cos 144° differ by √5 / 2.
  const base = plus(a, all, Math.cos(0.8 * Math.PI));
  const [near, far] = [Math.sin(0.4 * Math.PI), Math.sin(0.2 * Math.PI)];
  const spread = Math.sqrt(1.25);
  const [one, four] = pair(code, plus(base, outer, spread), quarter(plus(times(outerGap, near), innerGap, far)));
  const [two, three] = pair(code, plus(base, inner, spread), quarter(minus(times(outerGap, far), innerGap, near)));
  return [zero, one, two, three, four];
}
