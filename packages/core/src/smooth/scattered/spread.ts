// Moves a layer's samples onto a tile's nodes, and their sums back.
import type { FloatArray } from "../../arrays/types.js";
import { type Address, offsetBy } from "../../engine/backends/common/address.js";
import type { Arena } from "../../engine/backends/common/arena.js";
import type { NodeRoutines } from "../../engine/backends/common/surface-loops.js";
import type { Positions } from "../../grids/grid.js";
import type { Filter } from "./filter.js";
import type { Layer } from "./layer.js";
import type { Tile } from "./tiles.js";

/** Cells go to the loops in runs of up to this many, which stay in the first cache. */
const RUN = 1000;

export class Points {
  private readonly lists: Address;
  private readonly frame: Address;

  /** This allocates from the arena, after the filter has. */
  constructor(
    private readonly arena: Arena,
    private readonly loops: NodeRoutines,
    private readonly cells: Positions,
    private readonly tile: Tile,
    private readonly filter: Filter,
  ) {
    const { band, row, column, rows, columns, west, start, end } = tile;
    this.lists = arena.allocate(4 * RUN);
    const placing = [band.turn / 360, 1 / band.step, column, band.south / band.step + row, columns - 2, rows - 2];
    this.frame = arena.storeDoubles([...placing, band.turn, west, start, band.south, end, band.north]);
  }

  /** Copies each run of these boxes' cells from the `sources` to the lists, and calls `visit` with its first cell and its length. */
  private eachRun(
    boxes: readonly number[],
    sources: readonly FloatArray[],
    visit: (first: number, count: number) => void,
  ): void {
    const { f64 } = this.arena;
    eachRunOf(boxes, this.cells.shape[1], (first, count) => {
      for (let i = 0; i < sources.length; i++) f64.set(sources[i].subarray(first, first + count), this.lists + i * RUN);
      visit(first, count);
    });
  }

  /** Returns the least weight that it met. */
  spread({ values, weights }: Pick<Layer, "values" | "weights">): number {
    const { cells, lists, frame, filter, loops } = this;
    let lightest = Infinity;
    this.eachRun(this.tile.sources, [cells.longitudes, cells.latitudes, values, weights], (_, count) => {
      lightest = Math.min(lightest, loops.spreadCells(lists, RUN, count, frame, filter.sources, filter.pitch));
    });
    return lightest;
  }

  /** `take` is given each run of outputs' means, and their weights, which are 0 for the cells of other tiles. */
  read(take: (first: number, means: Float64Array, totals: Float64Array) => void): void {
    const { arena, cells, lists, frame, filter, loops } = this;
    this.eachRun(this.tile.outputs, [cells.longitudes, cells.latitudes], (first, count) => {
      loops.readCells(lists, RUN, count, frame, filter.sums, filter.pitch);
      take(first, arena.doubles(lists, count), arena.doubles(offsetBy(lists, RUN), count));
    });
  }
}

/** Calls `visit` with the first cell and the length of each run of cells in these boxes. */
export function eachRunOf(
  boxes: readonly number[],
  columns: number,
  visit: (first: number, count: number) => void,
): void {
  for (let box = 0; box < boxes.length; box += 4)
    for (let row = boxes[box]; row < boxes[box + 1]; row++)
      for (let first = row * columns + boxes[box + 2], end = row * columns + boxes[box + 3]; first < end; first += RUN)
        visit(first, Math.min(RUN, end - first));
}
