// Cuts a band into tiles: boxes of nodes that hold some outputs, with a halo that holds their sources.
import { withinHalfTurn } from "../../grids/grid.js";
import { type Patches, type Region, widened } from "../../grids/patches.js";
import type { Band } from "./bands.js";

export interface Tile {
  band: Band;
  /** The band's row and column of the first node. */
  row: number;
  column: number;
  rows: number;
  columns: number;
  /** The nodes on each side that only hold sources. */
  halo: [rows: number, columns: number];
  /** Its outputs lie from `start` up to `end` columns east of the band's column `west`, within one turn. */
  west: number;
  start: number;
  end: number;
  /** Boxes of cells, as `Patches.boxes` has them, among which are its outputs, and its sources. */
  outputs: number[];
  sources: number[];
}

/** The most columns of outputs in a tile, unless its halo is wide. */
const MOST_COLUMNS = 256;

/** Only the patches that are `wanted` have outputs. The kernel reaches this many degrees. */
export function tilesOf(band: Band, patches: Patches, wanted: Uint8Array, reach: number): Tile[] {
  const { south, north, step, turn } = band;
  const across = 360 / turn;
  const outputsIn = (region: Region) => patches.within(region).filter((patch) => wanted[patch]);
  const all = outputsIn({ south, north, meridian: 0, spread: 180 });
  if (all.length === 0) return [];
  const extent = around(patches, all, band);
  const west = Math.floor((extent.meridian - extent.spread) / across - 1e-6);
  const width = Math.min(turn, Math.ceil((extent.meridian + extent.spread) / across + 1e-6) - west);
  const haloOf = (region: Region) => Math.ceil(widened({ ...region, spread: 0 }, reach + step).spread / across) + 1;
  const count = Math.ceil(width / Math.max(MOST_COLUMNS, 6 * haloOf(extent)));
  return Array.from({ length: count }, (_, piece) => piece).flatMap((piece): Tile[] => {
    const [start, end] = [piece, piece + 1].map((edge) => Math.round((edge * width) / count));
    const strip = { meridian: (west + (start + end) / 2) * across, spread: ((end - start) / 2 + 1e-6) * across };
    const outputs = count === 1 ? all : outputsIn({ south, north, ...strip });
    if (outputs.length === 0) return [];
    const region = { ...(count === 1 ? extent : around(patches, outputs, band)), ...strip };
    const halo: Tile["halo"] = [
      Math.ceil(reach / step) + 1,
      haloOf({ ...region, south: region.south - 2 * step, north: region.north + 2 * step }),
    ];
    // A point's spline has one node before it and two after.
    const [bottom, top] = [region.south, region.north].map((latitude) => Math.floor((latitude - south) / step));
    return [
      {
        band,
        row: bottom - 2 - halo[0],
        rows: top - bottom + 6 + 2 * halo[0],
        column: west + start - 1 - halo[1],
        columns: end - start + 4 + 2 * halo[1],
        halo,
        west,
        start,
        end: piece === count - 1 ? end + 0.5 : end,
        outputs: joined(patches, outputs),
        sources: joined(patches, patches.within(widened(region, reach))),
      },
    ];
  });
}

/** The region that holds these patches, as far as they lie in the band. */
function around(patches: Patches, list: readonly number[], band: Band): Region {
  const { meridian } = patches.regionOf(list[0]);
  let [south, north, west, east] = [90, -90, 0, 0];
  for (const patch of list) {
    const own = patches.regionOf(patch);
    const apart = withinHalfTurn(own.meridian - meridian);
    south = Math.min(south, own.south);
    north = Math.max(north, own.north);
    west = Math.min(west, apart - own.spread);
    east = Math.max(east, apart + own.spread);
  }
  return {
    south: Math.max(south, band.south),
    north: Math.min(north, band.north),
    meridian: meridian + (west + east) / 2,
    spread: (east - west) / 2,
  };
}

/** The patches' boxes, with those that lie side by side made one. */
function joined({ boxes }: Patches, list: readonly number[]): number[] {
  const result: number[] = [];
  for (const patch of new Int32Array(list).sort()) {
    const at = 4 * patch;
    const end = result.length;
    if (end > 0 && result[end - 4] === boxes[at] && result[end - 1] === boxes[at + 2]) result[end - 1] = boxes[at + 3];
    else result.push(boxes[at], boxes[at + 1], boxes[at + 2], boxes[at + 3]);
  }
  return result;
}
