import { LastKernel } from "../../../caches/last-kernel.js";
import type { Plan } from "../../../plan/plan.js";
import type { Address } from "../../common/address.js";
import { Arena } from "../../common/arena.js";
import { ArenaPool } from "../../common/arena-pool.js";
import type { LoopContext } from "../../common/passes.js";
import type { GeneratedFunctions, Program } from "../codegen/program.js";
import { instantiate, type WasmExports, wasmModule } from "./build.js";
import { privateMemory, reserve, sharedMemory } from "./memory.js";
import { moduleOf } from "./program-cache.js";

/** An arena in WebAssembly memory, which can also run generated loops and keep a kernel's spectrum between calls. */
export class WasmArena extends Arena {
  readonly routines: WasmExports;
  private readonly instances = new WeakMap<WebAssembly.Module, GeneratedFunctions>();
  /** What `allocateKept` made, until the room is used for something else. */
  private kept: { start: Address; end: number; source: LastKernel<true> }[] = [];

  constructor(
    private readonly memory: WebAssembly.Memory,
    private readonly isShared: boolean,
  ) {
    super(memory.buffer);
    this.routines = instantiate(wasmModule(isShared), memory);
  }

  /** A program's functions, working on this arena. */
  load(program: Program): GeneratedFunctions {
    const module = moduleOf(program, this.isShared);
    const loaded = this.instances.get(module) ?? instantiate<GeneratedFunctions>(module, this.memory);
    this.instances.set(module, loaded);
    return loaded;
  }

  override allocate(length: number): Address {
    const start = super.allocate(length);
    if (this.kept.length > 0) this.kept = this.kept.filter((old) => old.end <= start || old.start >= this.top);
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

  protected grown(doubles: number): ArrayBufferLike {
    return reserve(this.memory, doubles);
  }
}

export const wasmArenas = new ArenaPool(() => new WasmArena(privateMemory(), false));

let shared: WasmArena | undefined;

/** This thread's one arena in shared memory, emptied. It is never released. A worker is given its `memory`. */
export function sharedArena(memory?: WebAssembly.Memory): WasmArena {
  shared ??= new WasmArena(memory ?? sharedMemory(), true);
  return shared.clear();
}

/** What the WebAssembly loops of one plan are prepared from. */
export interface WasmContext extends LoopContext {
  readonly arena: WasmArena;
  readonly plan: Plan;
  /** The functions of all the plan's programs. */
  readonly generated: GeneratedFunctions;
}
