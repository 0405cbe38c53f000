// Moves a layer's samples onto a tile's nodes, and their sums back.
import type { Address } from "../../engine/backends/common/address.js";
import type { Arena } from "../../engine/backends/common/arena.js";
import type { NodeRoutines } from "../../engine/backends/common/surface-loops.js";
import type { Cells } from "../../grids/cells.js";
import type { Filter } from "./filter.js";
import type { Layer } from "./layer.js";
import type { Tile } from "./tiles.js";

/** Points go to the loops in batches of about this many, which stay in the first cache. */
const BATCH = 512;

export class Points {
  private readonly points: Address;
  /** The cell of each point in a batch. */
  private readonly members: Int32Array;

  /** This allocates from the arena, after the filter has. */
  constructor(
    private readonly arena: Arena,
    private readonly loops: NodeRoutines,
    private readonly cells: Cells,
    private readonly tile: Tile,
    private readonly filter: Filter,
  ) {
    this.members = new Int32Array(BATCH + cells.shape[1]);
    this.points = arena.allocate(4 * this.members.length);
  }

  /** Returns the least weight that it met. */
  spread({ values, weights }: Layer): number {
    const { points, filter, loops } = this;
    const { f64 } = this.arena;
    const { latitudes, longitudes, shape } = this.cells;
    const { band, sources, column: firstColumn } = this.tile;
    const [south, perRow, perColumn, turn] = [
      band.south + this.tile.row * band.step,
      1 / band.step,
      band.turn / 360,
      band.turn,
    ];
    const [lastRow, lastColumn] = [this.tile.rows - 2, this.tile.columns - 2];
    let end: number = points;
    let lightest = Infinity;
    // The tile's first column, moved by the whole turns that brought the last longitude onto it.
    let origin = firstColumn;
    for (let box = 0; box < sources.length; box += 4) {
      for (let row = sources[box]; row < sources[box + 1]; row++) {
        for (
          let cell = row * shape[1] + sources[box + 2], last = row * shape[1] + sources[box + 3];
          cell < last;
          cell++
        ) {
          const value = values[cell];
          const weight = weights[cell];
          const y = (latitudes[cell] - south) * perRow;
          if (!(y >= 1 && y < lastRow && weight > 0) || Number.isNaN(value)) continue;
          let x = longitudes[cell] * perColumn - origin;
          if (x < 1 || x >= turn + 1) {
            origin += turn * Math.floor((x - 1) / turn);
            x = Math.max(1, longitudes[cell] * perColumn - origin);
          }
          if (!(x < lastColumn)) continue;
          if (weight < lightest) lightest = weight;
          f64[end] = x;
          f64[end + 1] = y;
          f64[end + 2] = weight * value;
          f64[end + 3] = weight;
          end += 4;
        }
        if (end - points < 4 * BATCH) continue;
        loops.spreadPoints(points, (end - points) >> 2, filter.sources, filter.pitch);
        end = points;
      }
    }
    loops.spreadPoints(points, (end - points) >> 2, filter.sources, filter.pitch);
    return lightest;
  }

  /** Outputs whose weights sum to under `empty` are left alone. Those under `trusted` are also added to `doubts`. */
  read(layer: Layer, empty: number, trusted: number, doubts: number[]): void {
    const { values, weights, fills } = layer;
    const { points, members } = this;
    const { f64 } = this.arena;
    const { latitudes, longitudes, shape } = this.cells;
    const { band, outputs, west, start, end } = this.tile;
    const { south, north, turn } = band;
    const [bottom, perRow, perColumn, shift] = [
      south + this.tile.row * band.step,
      1 / band.step,
      turn / 360,
      west - this.tile.column,
    ];
    let count = 0;
    for (let box = 0; box < outputs.length; box += 4) {
      for (let row = outputs[box]; row < outputs[box + 1]; row++) {
        for (
          let cell = row * shape[1] + outputs[box + 2], last = row * shape[1] + outputs[box + 3];
          cell < last;
          cell++
        ) {
          const latitude = latitudes[cell];
          if (!(latitude >= south && latitude < north)) continue;
          if (!fills && (Number.isNaN(values[cell]) || !(weights[cell] > 0))) continue;
          // Each tile of the band works this out alike, so that exactly one of them has the cell.
          let x = longitudes[cell] * perColumn - west;
          if (x < 0 || x >= turn) x = Math.max(0, x - turn * Math.floor(x / turn));
          if (!(x >= start && x < end)) continue;
          f64[points + 2 * count] = x + shift;
          f64[points + 2 * count + 1] = (latitude - bottom) * perRow;
          members[count++] = cell;
        }
        if (count < BATCH) continue;
        this.store(layer, count, empty, trusted, doubts);
        count = 0;
      }
    }
    this.store(layer, count, empty, trusted, doubts);
  }

  private store({ means, totals }: Layer, count: number, empty: number, trusted: number, doubts: number[]): void {
    const { points, members, filter } = this;
    const { f64 } = this.arena;
    this.loops.readPoints(points, count, filter.sums, filter.pitch);
    for (let i = 0; i < count; i++) {
      const total = f64[points + 2 * i + 1];
      if (!(total > empty)) continue;
      means[members[i]] = f64[points + 2 * i] / total;
      if (totals) totals[members[i]] = total;
      if (total < trusted) doubts.push(members[i]);
    }
  }
}
