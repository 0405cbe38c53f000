import { backendNamed } from "../backends/choice.js";
import { type Address, ARENA_START, offsetBy } from "../backends/common/address.js";
import type { Arena } from "../backends/common/arena.js";
import { type Rows, storeRows } from "../backends/common/rows.js";
import { Once } from "../caches/once.js";
import type { GapPath } from "../plan/forcing.js";
import type { Plan } from "../plan/plan.js";
import { Geometry } from "../problem/geometry.js";
import type { InputName } from "../problem/inputs.js";
import { Scratch } from "./scratch.js";
import { inputOffset, outputOffset, type Slot, slotLength } from "./slot.js";

/** One thread's memory for one plan. Buffers and tables are made when a tile first needs them, and then reused. */
export class Workspace {
  readonly arena: Arena;
  readonly geometry: Geometry;
  readonly scratch: Scratch;
  /** The tables and prepared passes that last as long as the workspace. */
  readonly once: Once<Workspace> = new Once<Workspace>(this);
  /** Where each of `plan.outputs` goes, as doubles. */
  readonly outputs: Address[];
  /** Where their rows start in the outputs, and then those rows in the padded tile. */
  readonly outputRows: readonly [starts: Address, ...Rows];
  /** Told the path that each tile takes. */
  onPath?: (path: GapPath) => void;
  private slotStart = ARENA_START;

  /** The arena of `passes` must be empty, so that another thread knows where the `slots` are: at its start. */
  constructor(
    readonly plan: Plan,
    readonly passes = backendNamed(plan.backend).open(plan, new Geometry(plan)),
    slots = 1,
  ) {
    const { arena, geometry } = passes;
    this.arena = arena;
    this.geometry = geometry;
    for (let slot = 0; slot < slots; slot++) {
      for (const _ of plan.inputs) arena.allocate(geometry.paddedSize);
      for (const _ of plan.outputs) arena.allocate(geometry.outputSize);
    }
    const { shape } = plan.problem.kernel;
    this.scratch = new Scratch(arena, geometry.paddedSize, plan.isGenerated ? geometry.reach : shape[shape.length - 1]);
    this.outputs = plan.outputs.map((_, index) => offsetBy(ARENA_START, outputOffset(plan, geometry, index)));
    const { outputStarts, rows, width } = geometry;
    this.outputRows = [arena.storeIntegers(outputStarts), arena.storeIntegers(rows), rows.length, width];
  }

  /** Where a tile's inputs must be put, and where its outputs are left. It lasts until the next allocation. */
  get slot(): Slot {
    return { buffer: this.arena.f64.buffer, start: this.slotStart };
  }

  /** The kernel's rows in a padded tile. */
  get kernelRows(): Rows {
    return this.once.get(storeKernelRows);
  }

  /** Makes another of the slots the one in use. */
  useSlot(slot: number): void {
    this.slotStart = offsetBy(ARENA_START, slot * slotLength(this.plan, this.geometry));
    for (let index = 0; index < this.outputs.length; index++)
      this.outputs[index] = offsetBy(this.slotStart, outputOffset(this.plan, this.geometry, index));
  }

  /** An input's padded tile, in the slot. */
  input(name: InputName): Address {
    return offsetBy(this.slotStart, inputOffset(this.geometry, this.plan.inputs.indexOf(name)));
  }

  /** A view of a padded tile, which lasts until the next allocation. */
  view(address: Address): Float64Array {
    return this.arena.doubles(address, this.geometry.paddedSize);
  }

  close(): void {
    this.passes.close();
  }
}

function storeKernelRows({ passes, plan }: Workspace): Rows {
  return storeRows(passes, plan.problem.kernel.shape);
}
