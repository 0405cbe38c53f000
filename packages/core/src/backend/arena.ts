import { type Loaded, moduleOf, type Program } from "../codegen/program.js";
import { LastKernel } from "../convolve/last-kernel.js";
import { javascriptRoutines } from "./javascript.js";
import { grownBytes, privateMemory, reserve, sharedMemory } from "./memory.js";
import type { Address, Routines } from "./routines.js";
import type { SimdRoutines } from "./simd-routines.js";
import { type Backend, instantiate, type WasmExports, wasmModule } from "./wasm.js";

/** Doubles after each allocation, for loops that run past the end. */
const SLACK = 24;
/** WebAssembly memory cannot shrink, so the arenas that are kept for later calls are few, and have this much in all. */
const MOST_IDLE = 3;
const MOST_IDLE_BYTES = 96 * 2 ** 20;

const idle: Record<Backend, Arena[]> = { "wasm-simd": [], javascript: [] };
let shared: Arena | undefined;

/** The doubles that an allocation takes up. */
export function roomFor(length: number): number {
  return Math.ceil((length + SLACK) / 8) * 8;
}

/** One call's working memory on one thread, and the loops that work on it. Allocating replaces `f64` and `i32`. */
export class Arena {
  f64: Float64Array;
  i32: Int32Array;
  readonly routines: Routines;
  private readonly loops?: SimdRoutines;
  private readonly instances = new WeakMap<WebAssembly.Module, Loaded>();
  /** What `allocateKept` made, until the room is used for something else. */
  private kept: { start: Address; end: Address; source: LastKernel<true> }[] = [];
  private top = 0;

  /**
   * An empty arena. It belongs to the caller until `release`, so nested and concurrent calls never share one, and
   * an interrupted call, whose `finally` does not run, leaves only garbage behind.
   */
  static acquire(backend: Backend): Arena {
    const arena = idle[backend].pop() ?? new Arena(backend, backend === "javascript" ? undefined : privateMemory());
    arena.top = 0;
    return arena;
  }

  /** This thread's one arena in shared memory, emptied. It is never released. A worker is given its `memory`. */
  static shared(memory?: WebAssembly.Memory): Arena {
    shared ??= new Arena("wasm-simd", memory ?? sharedMemory(), true);
    shared.top = 0;
    return shared;
  }

  private constructor(
    private readonly backend: Backend,
    private readonly memory?: WebAssembly.Memory,
    private readonly isShared = false,
  ) {
    if (memory) this.routines = this.loops = instantiate<WasmExports>(wasmModule(isShared), memory);
    else this.routines = javascriptRoutines(this);
    this.f64 = new Float64Array(memory?.buffer ?? new ArrayBuffer(0));
    this.i32 = new Int32Array(this.f64.buffer);
  }

  get simd(): SimdRoutines {
    if (!this.loops) throw new Error("the JavaScript back end has no SIMD loops");
    return this.loops;
  }

  /** A program's functions, working on this arena. */
  load(program: Program): Loaded {
    if (!this.memory) throw new Error("the JavaScript back end runs no programs");
    const module = moduleOf(program, this.isShared);
    const loaded = this.instances.get(module) ?? instantiate<Loaded>(module, this.memory);
    this.instances.set(module, loaded);
    return loaded;
  }

  release(): void {
    const spare = idle[this.backend];
    if (this.f64.byteLength > MOST_IDLE_BYTES || spare.includes(this)) return;
    spare.push(this);
    const bytes = () => spare.reduce((sum, arena) => sum + arena.f64.byteLength, 0);
    while (spare.length > MOST_IDLE || bytes() > MOST_IDLE_BYTES) spare.shift();
  }

  /** Room for `length` doubles, on a cache line. Its contents are arbitrary, but it is followed by zeros. */
  allocate(length: number): Address {
    const start = this.top;
    this.top += roomFor(length);
    if (this.top > this.f64.length) this.grow();
    if (this.kept.length > 0) this.kept = this.kept.filter((old) => old.end <= start || old.start >= this.top);
    for (let i = start + length; i < this.top; i++) this.f64[i] = 0;
    return start;
  }

  /** Room that `fill` fills from these taps, unless an earlier call left the same thing in the same place. */
  allocateKept(length: number, key: string, taps: Float64Array, fill: (address: Address) => void): Address {
    let source = this.kept.find((old) => old.start === this.top && old.source.recall(key, taps))?.source;
    const start = this.allocate(length);
    if (!source) {
      fill(start);
      source = new LastKernel();
      source.keep(key, taps, true);
    }
    this.kept.push({ start, end: start + length, source });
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
    if (this.memory) this.f64 = new Float64Array(reserve(this.memory, this.top));
    else {
      const larger = new ArrayBuffer(grownBytes(this.top));
      new Int32Array(larger).set(this.i32);
      this.f64 = new Float64Array(larger);
    }
    this.i32 = new Int32Array(this.f64.buffer);
  }
}
