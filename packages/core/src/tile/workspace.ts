import { rowStarts } from "../arrays/shape.js";
import { Arena } from "../backend/arena.js";
import type { Address } from "../backend/routines.js";
import type { Loaded } from "../codegen/program.js";
import type { InputName } from "../convolve/array-arguments.js";
import type { Plan } from "../plan/plan.js";
import { programsOf } from "../plan/programs.js";
import { Geometry } from "./geometry.js";
import { inputOffset, outputOffset, type Parcel, parcelLength } from "./parcel.js";

/** A box within a plane, as the inner loops take it: the list of its rows' starts, their number, and their width. */
export type Rows = readonly [rows: Address, rowCount: number, width: number];

/** One thread's memory for one plan. Planes and tables are made when a tile first needs them, and then reused. */
export class Workspace {
  /** Where each of `plan.outputs` goes, as doubles. */
  readonly outputs: Address[];
  /** Where their rows start in the outputs, and then those rows in the plane. */
  readonly outputRows: readonly [starts: Address, ...Rows];
  /** The loops that are written for the plan. They are loaded at once, while a worker still has their module. */
  readonly written: Loaded;
  private parcelStart = 0;
  private readonly made = new Map<string, unknown>();
  private readonly planes = new Map<string, Address>();
  private readonly lists = new Map<string, Address>();

  /** The arena must be empty, so that another thread knows where the `parcels` are: at its start. */
  constructor(
    readonly plan: Plan,
    readonly geometry = new Geometry(plan),
    readonly arena = Arena.acquire(plan.backend),
    parcels = 1,
  ) {
    for (let parcel = 0; parcel < parcels; parcel++) {
      for (const _ of plan.inputs) arena.allocate(geometry.planeSize);
      for (const _ of plan.outputs) arena.allocate(geometry.outputSize);
    }
    this.written = Object.assign({}, ...programsOf(plan).map((program) => arena.load(program)));
    this.outputs = plan.outputs.map((_, index) => outputOffset(plan, geometry, index));
    const { outputStarts, rows, width } = geometry;
    this.outputRows = [arena.storeIntegers(outputStarts), arena.storeIntegers(rows), rows.length, width];
  }

  /** Where a tile's inputs must be put, and where its outputs are left. It lasts until the next allocation. */
  get parcel(): Parcel {
    return { buffer: this.arena.f64.buffer, start: this.parcelStart };
  }

  /** Makes another of the parcels the one in use. */
  turnTo(parcel: number): void {
    this.parcelStart = parcel * parcelLength(this.plan, this.geometry);
    for (let index = 0; index < this.outputs.length; index++)
      this.outputs[index] = this.parcelStart + outputOffset(this.plan, this.geometry, index);
  }

  /** An input's plane, in the parcel. */
  inputPlane(name: InputName): Address {
    return this.parcelStart + inputOffset(this.geometry, this.plan.inputs.indexOf(name));
  }

  /** What `make` gave the first time that this name was asked for. */
  once<Value>(name: string, make: () => Value): Value {
    if (!this.made.has(name)) this.made.set(name, make());
    return this.made.get(name) as Value;
  }

  /** A plane, with a margin on each side for scattered taps. */
  plane(name: string): Address {
    return this.planes.get(name) ?? this.addPlane(name);
  }

  /** A list with room for every position of a plane. */
  list(name: string): Address {
    if (!this.lists.has(name)) this.lists.set(name, this.arena.allocateIntegers(this.geometry.planeSize));
    return this.lists.get(name) as Address;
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

  private addPlane(name: string): Address {
    const { shape } = this.plan.problem.kernel;
    this.arena.allocate(this.plan.isWritten ? this.geometry.reach : shape[shape.length - 1]);
    const plane = this.arena.allocate(this.geometry.planeSize);
    this.planes.set(name, plane);
    return plane;
  }
}
