import { multiples, positionOf, rowStarts, sizeOf, stridesOf } from "../../arrays/shape.js";
import { type Columns, columnsOf } from "./columns.js";
import type { Problem } from "./problem.js";
import { paddedShapeOf } from "./shapes.js";

/** How a problem is cut into tiles. */
export interface Tiling {
  problem: Problem;
  /** Outputs in a tile. Every tile has this shape, so the last on an axis may overhang the result. */
  tile: number[];
  /** Tiles along each axis. */
  grid: number[];
  /** Whether a tile's outputs are laid out like the padded tile, so that plain sums need no packing. */
  hasPaddedOutputs: boolean;
}

/** Where one tile lies. */
export interface Placement {
  /** The result's index at the tile's first output. */
  origin: Int32Array;
  /** The data's index at the padded tile's first sample, which may be outside the data. */
  first: Int32Array;
  columns: Columns;
}

/** The shapes that every tile of a plan shares. */
export class Geometry {
  /** The samples that a tile reads. Its sums are laid out the same way, each at its window's first sample. */
  readonly padded: number[];
  readonly strides: number[];
  readonly paddedSize: number;
  readonly tileSize: number;
  /** Outputs in a row, and the position in the padded tile at which each row starts. */
  readonly width: number;
  readonly rows: number[];
  /** One past the position of the last output. */
  readonly span: number;
  /** From a window's first sample to its last. */
  readonly reach: number;
  /** The array that holds one of a tile's outputs: the tile, or with `hasPaddedOutputs` the padded tile. */
  readonly outputBox: number[];
  readonly outputSize: number;
  /** Where each row starts in that. */
  readonly outputStarts: number[];
  private lastColumns?: { start: number; columns: Columns };

  constructor(private readonly tiling: Tiling) {
    const { tile, problem } = tiling;
    this.padded = paddedShapeOf(tile, problem.kernel.shape);
    this.strides = stridesOf(this.padded);
    this.paddedSize = sizeOf(this.padded);
    this.tileSize = sizeOf(tile);
    this.width = tile[tile.length - 1];
    this.rows = rowStarts(tile, this.strides);
    this.span = this.rows[this.rows.length - 1] + this.width;
    this.reach = this.paddedSize - this.span;
    this.outputBox = tiling.hasPaddedOutputs ? this.padded : tile;
    this.outputSize = sizeOf(this.outputBox);
    this.outputStarts = tiling.hasPaddedOutputs ? this.rows : multiples(this.rows.length, this.width);
  }

  placementOf(tileNumber: number): Placement {
    const { grid, tile, problem } = this.tiling;
    // Typed arrays look the same to V8 on every call, which spares the code that reads them from being compiled again.
    const origin = new Int32Array(grid.length);
    const first = new Int32Array(grid.length);
    const last = grid.length - 1;
    for (let axis = last, rest = tileNumber; axis >= 0; rest = Math.floor(rest / grid[axis--])) {
      origin[axis] = (rest % grid[axis]) * tile[axis];
      first[axis] = origin[axis] + problem.start[axis];
    }
    if (this.lastColumns?.start !== first[last])
      this.lastColumns = { start: first[last], columns: columnsOf(problem, first[last], this.padded[last]) };
    return { origin, first, columns: this.lastColumns.columns };
  }

  /** Calls `visit` with the positions where each row of outputs starts and ends, and the step from those to `outputBox`. */
  forEachRow(visit: (first: number, end: number, toOutput: number) => void): void {
    const { rows, outputStarts, width } = this;
    for (let row = 0; row < rows.length; row++) visit(rows[row], rows[row] + width, outputStarts[row] - rows[row]);
  }

  /** Calls `visit` with each output's position in the padded tile, and in `outputBox`. A call for each is slow. */
  forEachOutput(visit: (position: number, output: number) => void): void {
    this.forEachRow((first, end, toOutput) => {
      for (let position = first; position < end; position++) visit(position, position + toOutput);
    });
  }
}

/** Sets the samples of a row-major array whose index along `axis` is below `from`, or `to` and above. */
export function fillOutside(
  array: Float64Array | Float32Array,
  shape: readonly number[],
  axis: number,
  from: number,
  to: number,
  value: number,
): void {
  const length = shape[axis];
  if (from <= 0 && to >= length) return;
  const step = stridesOf(shape)[axis];
  const low = Math.min(Math.max(from, 0), length) * step;
  const high = Math.max(to, 0) * step;
  for (let slab = 0; slab < array.length; slab += length * step) {
    fillRun(array, value, slab, slab + low);
    fillRun(array, value, slab + high, slab + length * step);
  }
}

function fillRun(array: Float64Array | Float32Array, value: number, from: number, to: number): void {
  // `fill` is slow to start.
  if (to - from > 32) array.fill(value, from, to);
  else for (let i = from; i < to; i++) array[i] = value;
}

/** How far a window's central sample is from its first, in a padded tile with these strides. */
export function centreOffset(kernelShape: readonly number[], strides: readonly number[]): number {
  return positionOf(
    kernelShape.map((length) => (length - 1) >> 1),
    strides,
  );
}
