import { rowStarts } from "../arrays/shape.js";
import { Arena } from "../backend/arena.js";
import type { Address } from "../backend/routines.js";
import type { Plan } from "../plan/plan.js";
import { Geometry } from "./geometry.js";
import { outputStart, type Parcel, parcelLength } from "./parcel.js";

/** A box within a plane, as the inner loops take it: the list of its rows' starts, their number, and their width. */
export type Rows = readonly [rows: Address, rowCount: number, width: number];

/** One thread's memory for one plan. Planes and tables are made when a tile first needs them, and then reused. */
export class Workspace {
  readonly arena: Arena;
  private readonly parcelStart: Address;
  /** Where in the parcel each of `plan.outputs` goes, as packed doubles. */
  readonly outputs: Address[];
  readonly outputRows: Rows;
  private readonly made = new Map<string, unknown>();

  constructor(
    readonly plan: Plan,
    readonly geometry = new Geometry(plan),
  ) {
    const arena = Arena.acquire(plan.backend);
    this.arena = arena;
    this.parcelStart = arena.allocate(parcelLength(plan, geometry));
    this.outputs = plan.outputs.map((_, index) => this.parcelStart + outputStart(geometry, index));
    this.outputRows = [arena.storeIntegers(geometry.rows), geometry.rows.length, geometry.width];
  }

  /** The tile being computed. It lasts until the next allocation. */
  get parcel(): Parcel {
    return { buffer: this.arena.f64.buffer, start: this.parcelStart };
  }

  /** What `make` gave the first time that this name was asked for. */
  once<Value>(name: string, make: () => Value): Value {
    if (!this.made.has(name)) this.made.set(name, make());
    return this.made.get(name) as Value;
  }

  /** A plane, with a margin on each side for `scatterTaps`. */
  plane(name: string): Address {
    return this.once(`plane ${name}`, () => {
      const { shape } = this.plan.problem.kernel;
      this.arena.allocate(shape[shape.length - 1]);
      return this.arena.allocate(this.geometry.planeSize);
    });
  }

  /** A list with room for every position of a plane. */
  list(name: string): Address {
    return this.once(`list ${name}`, () => this.arena.allocateIntegers(this.geometry.planeSize));
  }

  /** A view of a plane, which lasts until the next allocation. */
  view(plane: Address): Float64Array {
    return this.arena.doubles(plane, this.geometry.planeSize);
  }

  rowsOf(box: readonly number[]): Rows {
    return this.once(`rows ${box}`, () => {
      const starts = rowStarts(box, this.geometry.strides);
      return [this.arena.storeIntegers(starts), starts.length, box[box.length - 1]];
    });
  }
}
