import { type Address, ARENA_START, offsetBy } from "./address.js";
import type { Routines } from "./routines.js";

/** Doubles after each allocation, for loops that run past the end. */
const SLACK = 24;
/** WebAssembly's page. */
export const PAGE_BYTES = 65536;

/** The doubles that an allocation takes up. */
export function roomFor(length: number): number {
  return Math.ceil((length + SLACK) / 8) * 8;
}

/** The bytes to get, once this many doubles no longer fit. A quarter to spare keeps growing rare, and costs nothing untouched. */
export function grownBytes(doubles: number): number {
  return Math.ceil((doubles * 8 * 1.25) / PAGE_BYTES) * PAGE_BYTES;
}

/** One call's working memory on one thread, and the loops that work on it. Allocating replaces `f64` and `i32`. */
export abstract class Arena {
  f64: Float64Array;
  i32: Int32Array;
  abstract readonly routines: Routines;
  /** Where the next allocation starts. */
  protected top = ARENA_START;

  constructor(buffer: ArrayBufferLike) {
    this.f64 = new Float64Array(buffer);
    this.i32 = new Int32Array(buffer);
  }

  /** The same contents, with room for this many doubles. */
  protected abstract grown(doubles: number): ArrayBufferLike;

  /** Gives up every allocation. */
  clear(): this {
    this.top = ARENA_START;
    return this;
  }

  /** Room for `length` doubles, on a cache line. Its contents are arbitrary, but it is followed by zeros. */
  allocate(length: number): Address {
    const start = this.top;
    this.top = offsetBy(start, roomFor(length));
    if (this.top > this.f64.length) {
      this.f64 = new Float64Array(this.grown(this.top));
      this.i32 = new Int32Array(this.f64.buffer);
    }
    for (let i = start + length; i < this.top; i++) this.f64[i] = 0;
    return start;
  }

  allocateIntegers(length: number): Address {
    return this.allocate(Math.ceil(length / 2));
  }

  storeDoubles(values: ArrayLike<number>): Address {
    const address = this.allocate(values.length);
    this.f64.set(values, address);
    return address;
  }

  /** As floats if a vector has four `lanes`, and as doubles if it has two. */
  storeLanes(values: ArrayLike<number>, lanes: number): Address {
    if (lanes === 2) return this.storeDoubles(values);
    const address = this.allocateIntegers(values.length);
    new Float32Array(this.f64.buffer, 8 * address, values.length).set(values);
    return address;
  }

  storeIntegers(values: ArrayLike<number>): Address {
    const address = this.allocateIntegers(values.length);
    this.i32.set(values, 2 * address);
    return address;
  }

  /** A view that lasts until the next allocation. */
  doubles(address: Address, length: number): Float64Array {
    return this.f64.subarray(address, address + length);
  }

  /** A view that lasts until the next allocation. */
  integers(address: Address, length: number): Int32Array {
    return this.i32.subarray(2 * address, 2 * address + length);
  }
}
