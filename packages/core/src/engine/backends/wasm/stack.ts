// Sums blocks a row of outputs at a time: the rows of samples that it stands for are stacked, and their columns folded.
import { firstWhere } from "../../../arrays/search.js";
import { stridesOf } from "../../../arrays/shape.js";
import type { FloatArray } from "../../../arrays/types.js";
import { type Address, inBytes, offsetBy } from "../common/address.js";
import { roomFor } from "../common/arena.js";
import type { BlockSums } from "../common/stack.js";
import { type WasmArena, wasmArenas } from "./runtime/wasm-arena.js";

/** The columns and the samples that are copied at a time, which stay in the cache. */
const STRIP = 2040;
const BATCH = 2 ** 14;
/** The doubles of each of sums, totals and squares: a strip's columns, and then the outputs that wait to be stored. */
const PLANE = roomFor(STRIP) + 2 * STRIP + 8;

/** Weights may not vary along the last axis. */
export function sumBlocks(task: BlockSums): void {
  const arena = wasmArenas.acquire();
  new Stacker(arena, task).run();
  wasmArenas.release(arena);
}

/** Some columns, and their outputs. A block that is longer than a strip `isAdded` to by all but its first. */
interface Strip {
  first: number;
  width: number;
  count: number;
  starts?: Int32Array;
  isAdded: boolean;
}

function stripsOf(length: number, starts?: Int32Array): Strip[] {
  const strips: Strip[] = [];
  for (let first = 0, block = 0; starts ? block + 1 < starts.length : first < length; ) {
    let strip: Strip;
    if (!starts) {
      const width = Math.min(STRIP, length - first);
      strip = { first, width, count: width, isAdded: false };
    } else if (starts[block + 1] - starts[block] > STRIP) {
      const width = Math.min(STRIP, starts[block + 1] - first);
      strip = { first, width, count: 1, starts: Int32Array.of(0, width), isAdded: first > starts[block] };
      if (first + width === starts[block + 1]) block++;
    } else {
      const end = firstWhere(block, Math.min(starts.length, block + STRIP), (own) => starts[own] - first > STRIP) - 1;
      const own = end - block + 1 === starts.length ? starts : starts.subarray(block, end + 1);
      strip = { first, width: starts[end] - first, count: end - block, starts: own, isAdded: false };
      block = end;
    }
    strips.push(strip);
    first += strip.width;
  }
  return strips;
}

/** A batch of an array's samples in the arena, in their own precision. */
class Loaded {
  readonly isFloat32: boolean;
  private readonly room: FloatArray;
  /** The stretch of the array that is there, if it is one. */
  private from = 0;
  private to = 0;

  constructor(
    private readonly data: FloatArray,
    { f64 }: WasmArena,
    private readonly start: Address,
  ) {
    this.isFloat32 = data.BYTES_PER_ELEMENT === 4;
    this.room = new (this.isFloat32 ? Float32Array : Float64Array)(f64.buffer, 8 * start, BATCH);
  }

  /** Where the columns of a strip lie, in the `rows` from `low` up to `high`, one after another. */
  load(rows: number[], low: number, high: number, { first, width }: Strip) {
    const { data, room } = this;
    const [from, length] = [rows[low] + first, (high - low) * width];
    if (rows[high - 1] + first + width === from + length) {
      if (from < this.from || from + length > this.to) {
        // Samples that are read in order are read ahead.
        const isNext = from >= this.from && from <= this.to;
        [this.from, this.to] = [from, Math.min(data.length, from + (isNext ? BATCH : length))];
        room.set(data.subarray(from, this.to));
      }
      return inBytes(this.start, (from - this.from) * data.BYTES_PER_ELEMENT);
    }
    this.from = this.to = -1;
    for (let row = low, end = low; row < high; row = end) {
      while (++end < high && rows[end] === rows[end - 1] + width);
      const [start, stop, to] = [rows[row] + first, rows[end - 1] + first + width, (row - low) * width];
      if (stop - start > 32) room.set(data.subarray(start, stop), to);
      else for (let i = start; i < stop; i++) room[to + i - start] = data[i];
    }
    return inBytes(this.start);
  }
}

class Stacker {
  private readonly values: Loaded;
  private readonly variances?: Loaded;
  private readonly shares: Address;
  private readonly starts: Address;
  private readonly columns: Address;
  private readonly outputs: Address;
  private readonly strips: Strip[];
  private readonly strides: number[];
  /** The strip whose `starts` are in the arena. */
  private listed?: Strip;
  /** The outputs that are in the result, and those that wait. */
  private stored = 0;
  private waiting = 0;

  constructor(
    private readonly arena: WasmArena,
    private readonly task: BlockSums,
  ) {
    const { data, errors, shape, blocks } = task;
    const [source, spread] = [arena.allocate(BATCH), arena.allocate(BATCH)];
    this.shares = arena.allocate(BATCH);
    this.starts = arena.allocateIntegers(STRIP + 1);
    this.columns = arena.allocate(3 * PLANE);
    this.outputs = offsetBy(this.columns, roomFor(STRIP));
    this.values = new Loaded(data, arena, source);
    this.variances = errors && new Loaded(errors.variance, arena, spread);
    this.strips = stripsOf(shape[shape.length - 1], blocks[shape.length - 1]);
    this.strides = stridesOf(shape);
  }

  run(): void {
    this.visit(0, [0], [this.task.weights.offset]);
    this.store();
  }

  /** Takes each block along the axes from `axis` on, of the `rows` that start there and have their weights at `places`. */
  private visit(axis: number, rows: number[], places: number[]): void {
    const { shape, blocks, weights } = this.task;
    if (axis === shape.length - 1) {
      for (const strip of this.strips) this.sum(strip, rows, places);
      return;
    }
    const [starts, stride, step] = [blocks[axis], this.strides[axis], weights.stride[axis]];
    const isLast = axis === shape.length - 2;
    for (let block = 0; block < (starts ? starts.length - 1 : shape[axis]); block++) {
      const [from, to] = starts ? [starts[block], starts[block + 1]] : [block, block + 1];
      const inner: number[] = [];
      const innerPlaces: number[] = [];
      for (let row = 0; row < rows.length; row++) {
        for (let i = from; i < to; i++) {
          if (isLast && !(weights.data[places[row] + i * step] > 0)) continue;
          inner.push(rows[row] + i * stride);
          innerPlaces.push(places[row] + i * step);
        }
      }
      this.visit(axis + 1, inner, innerPlaces);
    }
  }

  private sum(strip: Strip, rows: number[], places: number[]): void {
    const { arena, values, variances, shares, columns } = this;
    const { routines, f64 } = arena;
    const { width, count, starts, isAdded } = strip;
    if (isAdded) this.waiting--;
    else if (this.waiting >= STRIP) this.store();
    const outputs = offsetBy(this.outputs, this.waiting);
    const sums = starts ? columns : outputs;
    const batch = Math.floor(BATCH / Math.max(width, 1));
    // A block with no rows is stacked once too, which clears it.
    for (let low = 0; low === 0 || low < rows.length; low += batch) {
      const high = Math.min(rows.length, low + batch);
      for (let row = low; row < high; row++) f64[shares + row - low] = this.task.weights.data[places[row]];
      const source = values.load(rows, low, high, strip);
      const { isFloat32 } = values;
      routines.stackRows(source, isFloat32, high - low, width, shares, low > 0, sums, offsetBy(sums, PLANE));
      if (!variances) continue;
      const [spread, squares] = [variances.load(rows, low, high, strip), offsetBy(sums, 2 * PLANE)];
      routines.stackSquares(
        source,
        isFloat32,
        spread,
        variances.isFloat32,
        high - low,
        width,
        shares,
        low > 0,
        squares,
      );
    }
    if (starts) {
      if (this.listed !== strip) arena.i32.set(starts, 2 * this.starts);
      this.listed = strip;
      routines.foldBlocks(columns, PLANE, this.starts, count, isAdded, outputs);
      if (variances)
        routines.foldBlocks(offsetBy(columns, 2 * PLANE), 0, this.starts, count, isAdded, offsetBy(outputs, 2 * PLANE));
    }
    this.waiting += count;
  }

  private store(): void {
    const { arena, outputs, waiting } = this;
    const { result, errors, isMean } = this.task;
    const divide = (sums: Address, power: number, target: FloatArray) => {
      arena.routines.divideBlocks(sums, offsetBy(outputs, PLANE), waiting, isMean ? power : 0);
      target.set(arena.doubles(sums, waiting), this.stored);
    };
    divide(outputs, 1, result);
    if (errors) divide(offsetBy(outputs, 2 * PLANE), 2, errors.result);
    this.stored += waiting;
    this.waiting = 0;
  }
}
