import { rowStarts } from "../arrays/shape.js";
import { Arena } from "../backend/arena.js";
import type { Address } from "../backend/routines.js";
import type { InputName } from "../convolve/array-arguments.js";
import type { Plan } from "../plan/plan.js";
import { Geometry, type Place } from "./geometry.js";
import { type Parcel, travelsSpaced } from "./parcel.js";

/** A box within a plane, as the inner loops take it: the list of its rows' starts, their number, and their width. */
export type Rows = readonly [rows: Address, rowCount: number, width: number];

/** One thread's memory for one plan. Planes and tables are made when a tile first needs them, and then reused. */
export class Workspace {
  readonly arena: Arena;
  /** Where each of `plan.outputs` goes, as packed doubles. */
  readonly outputs: Address[];
  readonly outputRows: Rows;
  private readonly made = new Map<string, unknown>();

  constructor(
    readonly plan: Plan,
    readonly geometry = new Geometry(plan),
  ) {
    const arena = Arena.acquire(plan.backend);
    this.arena = arena;
    this.outputs = plan.outputs.map(() => arena.allocate(geometry.tileSize));
    this.outputRows = [arena.storeIntegers(geometry.rows), geometry.rows.length, geometry.width];
  }

  /** Where a tile's inputs must be put. It lasts until the next allocation. */
  inbox(place: Place): Parcel {
    const starts = this.plan.inputs.map((name) => this.arrivalOf(name, place));
    return { buffer: this.arena.f64.buffer, starts };
  }

  /** The outputs of the tile just computed. It lasts until the next allocation. */
  get outbox(): Parcel {
    return { buffer: this.arena.f64.buffer, starts: this.outputs };
  }

  /** The plane in which an input's rows arrive: its own, or one that has no other use until they are spread out. */
  arrivalOf(name: InputName, { columns }: Place): Address {
    if (travelsSpaced(this.plan, name, columns)) return this.plane(name);
    return this.plane(name === "values" ? "sum" : `packed ${name}`);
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
