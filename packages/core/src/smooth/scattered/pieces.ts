// Sums a layer over the nodes of each tile, on as many threads as pay.
import { defaultBackend } from "../../engine/backends/choice.js";
import type { NodeRoutines } from "../../engine/backends/common/surface-loops.js";
import { Recent } from "../../engine/caches/recent.js";
import { runPieces } from "../../engine/run/pieces/run.js";
import type { Positions } from "../../grids/grid.js";
import type { StageOptions } from "../stages/stage.js";
import { BandTaps, Filter } from "./filter.js";
import type { GroundKernel } from "./kernel.js";
import type { Layer } from "./layer.js";
import { eachRunOf, Points } from "./spread.js";
import type { Tile } from "./tiles.js";

/** The nanoseconds that a worker takes off the caller, for each of a tile's cells and each of its nodes. */
const COST = { cell: 15, node: 15 };

/** Outputs whose weights sum to under `empty` times the tile's least weight are left alone, and those under `trusted` are doubts. */
export type Limits = (tile: Tile) => { empty: number; trusted: number };

type Take = (first: number, means: Float64Array, totals: Float64Array, lightest: number) => void;

/** Returns the doubts. */
export function sumTiles(
  cells: Positions,
  tiles: readonly [Tile, BandTaps][],
  layer: Layer,
  limitsOf: Limits,
  options: Pick<StageOptions, "threads" | "onProgress">,
): number[] {
  const doubts: number[] = [];
  const columns = cells.shape[1];
  const takerOf = (tile: Tile): Take => {
    const { empty, trusted } = limitsOf(tile);
    return (first, means, totals, lightest) => store(layer, first, means, totals, empty * lightest, trusted, doubts);
  };
  const counts = tiles.map(([{ sources }]) => {
    let count = 0;
    for (let box = 0; box < sources.length; box += 4)
      count += (sources[box + 1] - sources[box]) * (sources[box + 3] - sources[box + 2]);
    return count;
  });
  const work = tiles.reduce((sum, [tile], i) => sum + COST.cell * counts[i] + COST.node * tile.rows * tile.columns, 0);
  runPieces(
    {
      kind: "nodes",
      count: tiles.length,
      cost: work / (tiles.length || 1),
      computeHere: (piece) => sumTile(cells, ...tiles[piece], layer, takerOf(tiles[piece][0])),
      // A tile's outputs are among its sources, so one row of those serves as both.
      pack(piece, borrow) {
        const [[tile, { kernel }], count] = [tiles[piece], counts[piece]];
        const buffer = borrow(8 * (4 * count + 1));
        const lists = new Float64Array(buffer, 0, 4 * count);
        [cells.longitudes, cells.latitudes, layer.values, layer.weights].forEach((source, list) => {
          let at = list * count;
          eachRunOf(tile.sources, columns, (first, length) => {
            lists.set(source.subarray(first, first + length), at);
            at += length;
          });
        });
        const row = [0, 1, 0, count];
        return { details: { tile: { ...tile, sources: row, outputs: row }, kernel } satisfies TilePiece, buffer };
      },
      unpack(piece, buffer) {
        const [[tile], count] = [tiles[piece], counts[piece]];
        const [lists, take] = [new Float64Array(buffer, 0, 4 * count + 1), takerOf(tile)];
        const lightest = lists[4 * count];
        let at = 0;
        eachRunOf(lightest < Infinity ? tile.sources : [], columns, (first, length) => {
          take(first, lists.subarray(at, at + length), lists.subarray(count + at, count + at + length), lightest);
          at += length;
        });
      },
    },
    options,
  );
  return doubts;
}

function sumTile(
  cells: Positions,
  tile: Tile,
  taps: BandTaps,
  layer: Pick<Layer, "values" | "weights">,
  take: Take,
): number {
  const { arena, nodes, close } = defaultBackend().surfaceLoops();
  const filter = new Filter(arena, nodes as NodeRoutines, tile, taps);
  const points = new Points(arena, nodes as NodeRoutines, cells, tile, filter);
  filter.clear();
  const lightest = points.spread(layer);
  if (lightest < Infinity) {
    filter.run();
    points.read((first, means, totals) => take(first, means, totals, lightest));
  }
  close();
  return lightest;
}

function store(
  layer: Layer,
  first: number,
  means: Float64Array,
  totals: Float64Array,
  empty: number,
  trusted: number,
  doubts: number[],
): void {
  const { values, weights, fills, means: out, totals: outTotals } = layer;
  for (let i = 0, cell = first; i < means.length; i++, cell++) {
    const total = totals[i];
    if (!(total > empty) || (!fills && (Number.isNaN(values[cell]) || !(weights[cell] > 0)))) continue;
    out[cell] = means[i];
    if (outTotals) outTotals[cell] = total;
    if (total < trusted) doubts.push(cell);
  }
}

interface TilePiece {
  tile: Tile;
  kernel: GroundKernel;
}

const workerTaps = new Recent<BandTaps>(16);

/** The buffer has lists of longitudes, latitudes, values and weights. It is left with means, weights, and last the least weight. */
export function sumTilePiece({ tile, kernel }: TilePiece, buffer: ArrayBuffer): void {
  const count = tile.sources[3];
  const [longitudes, latitudes, values, weights] = [0, 1, 2, 3].map(
    (list) => new Float64Array(buffer, 8 * list * count, count),
  );
  const taps = workerTaps.get(JSON.stringify([kernel, tile.band]), () => new BandTaps(kernel, tile.band));
  const lightest = sumTile(
    { shape: [1, count], longitudes, latitudes },
    tile,
    taps,
    { values, weights },
    (first, means, totals) => {
      longitudes.set(means, first);
      latitudes.set(totals, first);
    },
  );
  new Float64Array(buffer, 32 * count, 1)[0] = lightest;
}
