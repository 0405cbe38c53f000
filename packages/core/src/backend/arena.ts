import { javascriptRoutines } from "./javascript.js";
import type { Address, Routines } from "./routines.js";
import type { SimdRoutines } from "./simd-routines.js";
import { type Backend, instantiate, wasmModule } from "./wasm.js";

/** Doubles after each allocation, for loops that run past the end. */
const SLACK = 24;
const PAGE_BYTES = 65536;
/** WebAssembly memory cannot shrink, so the arenas that are kept for later calls are few, and have this much in all. */
const MOST_IDLE = 3;
const MOST_IDLE_BYTES = 96 * 2 ** 20;

const idle: Record<Backend, Arena[]> = { "wasm-simd": [], javascript: [] };

/** One call's working memory on one thread, and the loops that work on it. Allocating replaces `f64` and `i32`. */
export class Arena {
  f64: Float64Array;
  i32: Int32Array;
  readonly routines: Routines;
  private readonly loops?: SimdRoutines;
  private readonly memory?: WebAssembly.Memory;
  private top = 0;

  /**
   * An empty arena. It belongs to the caller until `release`, so nested and concurrent calls never share one, and
   * an interrupted call, whose `finally` does not run, leaves only garbage behind.
   */
  static acquire(backend: Backend): Arena {
    const arena = idle[backend].pop() ?? new Arena(backend);
    arena.top = 0;
    return arena;
  }

  private constructor(private readonly backend: Backend) {
    if (backend === "javascript") this.routines = javascriptRoutines(this);
    else {
      const module = wasmModule();
      if (!module) throw new Error("WebAssembly SIMD is unavailable here; use the JavaScript back end");
      const loops = instantiate(module);
      this.routines = this.loops = loops;
      this.memory = loops.memory;
    }
    this.f64 = new Float64Array(this.memory?.buffer ?? new ArrayBuffer(PAGE_BYTES));
    this.i32 = new Int32Array(this.f64.buffer);
  }

  get simd(): SimdRoutines {
    if (!this.loops) throw new Error("the JavaScript back end has no SIMD loops");
    return this.loops;
  }

  release(): void {
    const kept = idle[this.backend];
    if (this.f64.byteLength > MOST_IDLE_BYTES || kept.includes(this)) return;
    kept.push(this);
    const bytes = () => kept.reduce((sum, arena) => sum + arena.f64.byteLength, 0);
    while (kept.length > MOST_IDLE || bytes() > MOST_IDLE_BYTES) kept.shift();
  }

  /** Room for `length` doubles, on a cache line. Its contents are arbitrary, but it is followed by zeros. */
  allocate(length: number): Address {
    const start = this.top;
    this.top = Math.ceil((start + length + SLACK) / 8) * 8;
    if (this.top > this.f64.length) this.grow();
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

  private grow(): void {
    // A quarter to spare keeps growing rare; pages that are never touched cost nothing.
    const pages = Math.ceil((this.top * 8 * 1.25) / PAGE_BYTES);
    if (this.memory) {
      this.memory.grow(pages - this.f64.byteLength / PAGE_BYTES);
      this.f64 = new Float64Array(this.memory.buffer);
    } else {
      const larger = new ArrayBuffer(pages * PAGE_BYTES);
      new Int32Array(larger).set(this.i32);
      this.f64 = new Float64Array(larger);
    }
    this.i32 = new Int32Array(this.f64.buffer);
  }
}
