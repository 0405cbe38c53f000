// Assembles one WebAssembly function, an operation at a time. Every result gets a local of its own.
import { type FunctionCode, I32, pushNumber, V128 } from "./binary.js";

/** A 32-bit integer, most often an address in bytes. */
export interface Int {
  readonly int: number;
}

/** Two doubles, or four floats. */
export interface Vector {
  readonly vector: number;
}

/** An integer that a loop advances by a fixed step. */
export type Cursor = readonly [start: Int, step: number];

const OP = {
  loop: 0x03,
  if: 0x04,
  end: 0x0b,
  branchIf: 0x0d,
  call: 0x10,
  get: 0x20,
  set: 0x21,
  loadInt: 0x28,
  loadShort: 0x2f,
  int: 0x41,
  single: 0x43,
  double: 0x44,
  equal: 0x46,
  unequal: 0x47,
  plus: 0x6a,
  times: 0x6c,
  shiftRight: 0x76,
  simd: 0xfd,
};
const SIMD = {
  load: 0x00,
  store: 0x0b,
  shuffle: 0x0d,
  splatSingle: 0x13,
  splat: 0x14,
  greater: 0x4a,
  and: 0x4e,
  loadHalf: 0x57,
  storeHalf: 0x5b,
  loadLowHalf: 0x5d,
  absolute: 0xec,
  add: 0xf0,
  subtract: 0xf1,
  multiply: 0xf2,
  divide: 0xf3,
  lesser: 0xf6,
  multiplyAdd: 0x107,
  multiplySubtract: 0x108,
};
/** The same arithmetic on four floats. */
const IN_SINGLES: Record<number, number> = {
  [SIMD.add]: 0xe4,
  [SIMD.subtract]: 0xe5,
  [SIMD.multiply]: 0xe6,
  [SIMD.multiplyAdd]: 0x105,
  [SIMD.multiplySubtract]: 0x106,
  [SIMD.shuffle]: SIMD.shuffle,
};
const NO_RESULT = 0x40;

export class Assembler implements FunctionCode {
  readonly locals: number[] = [];
  readonly code: number[] = [];
  readonly parameters: Int[];
  /** With 4, constants, sums and products are of floats, and `lanes` treats each half of a vector alike. */
  laneCount = 2;
  /** Results that nothing has used yet. */
  private readonly waiting = new Set<Vector>();
  private cursor?: Int;
  private fences = 0;

  constructor(
    readonly index: number,
    readonly parameterCount: number,
    private readonly isFused: boolean,
  ) {
    this.parameters = Array.from({ length: parameterCount }, (_, int) => ({ int }));
  }

  get sampleBytes(): number {
    return 16 / this.laneCount;
  }

  plus(a: Int, b: Int | number): Int {
    this.get(a);
    if (typeof b === "number") this.emit(OP.int, b | 0);
    else this.get(b);
    this.code.push(OP.plus);
    return { int: this.keep(I32) };
  }

  times(a: Int, factor: number): Int {
    return this.withConstant(a, factor, OP.times);
  }

  shiftRight(a: Int, bits: number): Int {
    return this.withConstant(a, bits, OP.shiftRight);
  }

  /** Four bytes, or two. */
  loadInt(at: Int, offset = 0, bytes: 2 | 4 = 4): Int {
    this.get(at);
    this.emit(bytes === 4 ? OP.loadInt : OP.loadShort, 0, offset);
    return { int: this.keep(I32) };
  }

  load(at: Int, offset = 0): Vector {
    this.get(at);
    this.emit(OP.simd, SIMD.load, 0, offset);
    return { vector: this.keep(V128) };
  }

  store(at: Int, offset: number, value: Vector): void {
    this.get(at);
    this.use(value);
    this.emit(OP.simd, SIMD.store, 0, offset);
  }

  /** A vector whose halves lie apart. */
  loadHalves(low: Int, high: Int): Vector {
    this.get(high);
    this.get(low);
    this.emit(OP.simd, SIMD.loadLowHalf, 0, 0);
    this.emit(OP.simd, SIMD.loadHalf, 0, 0, 1);
    return { vector: this.keep(V128) };
  }

  storeHalves(low: Int, high: Int, value: Vector): void {
    [low, high].forEach((at, half) => {
      this.get(at);
      this.use(value);
      this.emit(OP.simd, SIMD.storeHalf, 0, 0, half);
    });
  }

  constant(value: number): Vector {
    const bytes = new DataView(new ArrayBuffer(this.sampleBytes));
    const isSingle = this.laneCount === 4;
    bytes[isSingle ? "setFloat32" : "setFloat64"](0, value, true);
    this.code.push(isSingle ? OP.single : OP.double, ...new Uint8Array(bytes.buffer));
    this.code.push(OP.simd, isSingle ? SIMD.splatSingle : SIMD.splat);
    return { vector: this.keep(V128) };
  }

  add(a: Vector, b: Vector): Vector {
    return this.compute([a, b], SIMD.add);
  }

  subtract(a: Vector, b: Vector): Vector {
    return this.compute([a, b], SIMD.subtract);
  }

  multiply(a: Vector, b: Vector): Vector {
    return this.compute([a, b], SIMD.multiply);
  }

  divide(a: Vector, b: Vector): Vector {
    return this.compute([a, b], SIMD.divide);
  }

  /** The lesser in each lane, of numbers that are not NaN. */
  lesser(a: Vector, b: Vector): Vector {
    return this.compute([a, b], SIMD.lesser);
  }

  /** `a`, with 0 in each lane whose magnitude is not above `limit`. */
  flushed(a: Vector, limit: Vector): Vector {
    return this.compute([a, this.compute([this.compute([a], SIMD.absolute), limit], SIMD.greater)], SIMD.and);
  }

  /** a·b + c */
  multiplyAdd(a: Vector, b: Vector, c: Vector): Vector {
    return this.isFused ? this.compute([a, b, c], SIMD.multiplyAdd) : this.add(this.multiply(a, b), c);
  }

  /** c − a·b */
  multiplySubtract(a: Vector, b: Vector, c: Vector): Vector {
    return this.isFused ? this.compute([a, b, c], SIMD.multiplySubtract) : this.subtract(c, this.multiply(a, b));
  }

  /** The two lanes of `a` that are named. */
  lanes(a: Vector, first: 0 | 1, second: 0 | 1): Vector {
    const size = this.sampleBytes;
    const bytes = Array.from(
      { length: 16 },
      (_, i) => i - (i % (2 * size)) + size * (i & size ? second : first) + (i % size),
    );
    return this.compute([a, a], SIMD.shuffle, ...bytes);
  }

  /**
   * Makes the compiler do the arithmetic so far before the loads that follow. Older versions of V8 put it off for as
   * long as they can, and then run out of registers. The fence is a store of every waiting result, in a branch that
   * is never taken, because the innermost loop's first cursor is even. Outside a loop it does nothing.
   */
  fence(): void {
    const { cursor } = this;
    if (!cursor || this.waiting.size === 0) return;
    this.get(cursor);
    this.emit(OP.int, 2 * (this.fences++ % 64) + 1);
    this.code.push(OP.equal, OP.if, NO_RESULT);
    for (const value of this.waiting) this.store(cursor, 0, value);
    this.code.push(OP.end);
  }

  /** Runs the body `count` times, at least once. The first cursor's step must not be 0. */
  repeat(count: number, cursors: readonly Cursor[], body: (...now: Int[]) => void): void {
    if (count === 1) body(...cursors.map(([start]) => start));
    else this.loop(this.plus(cursors[0][0], count * cursors[0][1]), cursors, body);
  }

  /** Like `repeat`, until the first cursor is at `end`, where it may start. */
  repeatUntil(end: Int, cursors: readonly Cursor[], body: (...now: Int[]) => void): void {
    this.get(cursors[0][0]);
    this.get(end);
    this.code.push(OP.unequal, OP.if, NO_RESULT);
    this.loop(end, cursors, body);
    this.code.push(OP.end);
  }

  private loop(end: Int, cursors: readonly Cursor[], body: (...now: Int[]) => void): void {
    const now = cursors.map(([start]) => this.plus(start, 0));
    const outer = this.cursor;
    this.cursor = now[0];
    this.code.push(OP.loop, NO_RESULT);
    body(...now);
    now.forEach((cursor, i) => {
      this.get(this.plus(cursor, cursors[i][1]));
      this.emit(OP.set, cursor.int);
    });
    this.get(now[0]);
    this.get(end);
    this.code.push(OP.unequal, OP.branchIf, 0, OP.end);
    this.cursor = outer;
  }

  call(callee: Assembler, ...values: Int[]): void {
    for (const value of values) this.get(value);
    this.emit(OP.call, callee.index);
  }

  private withConstant(a: Int, constant: number, opcode: number): Int {
    this.get(a);
    this.emit(OP.int, constant);
    this.code.push(opcode);
    return { int: this.keep(I32) };
  }

  private compute(operands: Vector[], opcode: number, ...immediates: number[]): Vector {
    for (const operand of operands) this.use(operand);
    this.emit(OP.simd, this.laneCount === 4 ? IN_SINGLES[opcode] : opcode, ...immediates);
    const result = { vector: this.keep(V128) };
    this.waiting.add(result);
    return result;
  }

  private use(value: Vector): void {
    this.waiting.delete(value);
    this.emit(OP.get, value.vector);
  }

  private get(value: Int): void {
    this.emit(OP.get, value.int);
  }

  /** Moves the top of the stack to a new local, and gives its index. */
  private keep(type: number): number {
    const index = this.parameterCount + this.locals.push(type) - 1;
    this.emit(OP.set, index);
    return index;
  }

  private emit(opcode: number, ...numbers: number[]): void {
    this.code.push(opcode);
    for (const number of numbers) pushNumber(this.code, number);
  }
}
