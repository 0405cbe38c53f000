// A workspace's scratch memory. Each buffer or list has room for a padded tile, and is allocated when first asked for.
import type { Address } from "../backends/common/address.js";
import type { Arena } from "../backends/common/arena.js";

/** Buffers that hold one thing each, from when a step fills them until the tile is done. */
export type TileBuffer =
  /** Σ k·x and Σ k over the valid samples, and the same with |k|. */
  | "sum"
  | "valid"
  | "absoluteSum"
  | "absoluteValid"
  /** w²·v, Σ k²·v and Σ k|k|·v. */
  | "weightedVariance"
  | "squares"
  | "mixedSquares"
  /** The samples as floats, in a tile that is summed in float32. */
  | "singles"
  /** 1 at each valid sample. */
  | "validity";

/**
 * Buffers that a step borrows, and whose contents mean nothing once it returns. Loops write past the end of their target
 * and read past the end of their source, so a buffer is only ever the one or the other.
 */
export type StepBuffer =
  /** Sources: marks to be counted, a copy or a partial sum that a method reads, and a tile less its outliers. */
  | "marks"
  | "copy"
  | "faint"
  /** Targets. */
  | "sums"
  | "moreSums";

export type List =
  /** The missing samples, and the gaps among them, until the tile is done. */
  | "missing"
  | "gaps"
  /** The outputs to be computed again, until the step that listed them returns. */
  | "doubts"
  /** What `indexOf` gave last. */
  | "runs";

export class Scratch {
  private readonly buffers = new Map<TileBuffer | StepBuffer, Address>();
  private readonly lists = new Map<List, Address>();
  private readonly borrowed = new Set<StepBuffer>();

  /** Each buffer of `length` doubles has a `margin` before it, for scattered taps. */
  constructor(
    private readonly arena: Arena,
    private readonly length: number,
    private readonly margin: number,
  ) {}

  buffer(name: TileBuffer): Address {
    return this.addressOf(name);
  }

  /** Lends a buffer for as long as `use` runs. */
  borrow<Result>(name: StepBuffer, use: (buffer: Address) => Result): Result {
    if (this.borrowed.has(name)) throw new Error(`the scratch buffer "${name}" is already in use`);
    this.borrowed.add(name);
    const result = use(this.addressOf(name));
    this.borrowed.delete(name);
    return result;
  }

  list(name: List): Address {
    const list = this.lists.get(name) ?? this.arena.allocateIntegers(this.length);
    this.lists.set(name, list);
    return list;
  }

  private addressOf(name: TileBuffer | StepBuffer): Address {
    let address = this.buffers.get(name);
    if (address === undefined) {
      this.arena.allocate(this.margin);
      address = this.arena.allocate(this.length);
      this.buffers.set(name, address);
    }
    return address;
  }
}
