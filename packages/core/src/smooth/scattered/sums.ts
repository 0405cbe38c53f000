// The weighted mean over true distances, for samples that lie anywhere on a sphere. They are spread onto an even grid of nodes,
// which is convolved and read back, so the cost does not grow with the width. What that cannot resolve is summed directly.

import type { FloatArray } from "../../arrays/types.js";
import { defaultBackend } from "../../engine/backends/choice.js";
import { Recent } from "../../engine/caches/recent.js";
import { type Cells, shareAmongTwins } from "../../grids/cells.js";
import type { Patches } from "../../grids/patches.js";
import { matrixOfCell } from "../../grids/steps.js";
import { NARROW } from "../../kernels/gaussian-on-grid.js";
import { RADIAN } from "../../labels/projection-formulas.js";
import type { StageOptions } from "../stages/stage.js";
import { bandsOver } from "./bands.js";
import { sumDirectly } from "./direct.js";
import { BandTaps } from "./filter.js";
import { type GroundKernel, isNarrowOn, reachOf, sampledOn, wholeOf, widthsOf } from "./kernel.js";
import { type Layer, patchesOf } from "./layer.js";
import { sumTiles } from "./pieces.js";
import { type Tile, tilesOf } from "./tiles.js";

/** Nodes blur a disc's rim, which shows unless it is this many cells across. */
const LEAST_DISC = 24;
/** A Gaussian's weight at the end of its reach, and a disc's least, within a margin for the nodes' error. */
const FAINTEST = { gaussian: 3e-6, box: 0.02 };

/** The share of the kernel's weight that must fall on valid samples, for nodes this many sigma apart to give the mean to 1e-3. */
const trustedShare = (coarseness: number) => (coarseness < 0.26 ? 0 : Math.exp(-((0.9 / coarseness) ** 2)));

export type Running = Pick<StageOptions, "threads" | "onProgress">;

const recentSums = () => new Recent<Sums>(1);

/** The last that were made are kept with the cells. */
export function sumsOn(cells: Cells, kernel: GroundKernel, isSmall: boolean): Sums {
  return cells.derived.get(recentSums).get(JSON.stringify([kernel, isSmall]), () => new Sums(cells, kernel, isSmall));
}

/** One kernel on one box of cells, ready for any number of layers. */
export class Sums {
  private readonly patches: Patches;
  /** For each patch, whether the nodes serve it, and whether its cells are too large for the Gaussian. */
  private readonly isSpread: Uint8Array;
  private readonly isNarrow: Uint8Array;
  /** The kernel's integral. */
  private readonly whole: number;
  private extent?: Cover;
  private readonly tiles = new Map<number, [Tile, BandTaps][]>();

  /** `isSmall` tells that summing directly is as quick as setting up the nodes. */
  constructor(
    private readonly cells: Cells,
    private readonly kernel: GroundKernel,
    isSmall: boolean,
  ) {
    this.patches = cells.derived.get(patchesOf);
    this.whole = wholeOf(kernel);
    const isDisc = kernel.profile === "box";
    const [, minor] = widthsOf(kernel.squares);
    this.isNarrow = new Uint8Array(this.patches.count).map((_, patch) =>
      Number(!isDisc && this.isNarrowIn(patch, minor)),
    );
    const canSpread =
      !isSmall &&
      defaultBackend().name === "wasm-simd" &&
      (!isDisc || reachOf(kernel) > (LEAST_DISC / 2) * kernel.cell);
    this.isSpread = this.isNarrow.map((isNarrow) => Number(canSpread && !isNarrow));
  }

  private isNarrowIn(patch: number, minor: number): boolean {
    const { cells, kernel, patches } = this;
    const { boxes } = patches;
    const steps = Math.min(boxes[4 * patch + 1] - boxes[4 * patch], boxes[4 * patch + 3] - boxes[4 * patch + 2]) - 1;
    const { south, north, spread } = patches.regionOf(patch);
    // No step is longer than this, and most kernels are wider.
    const wide = 2 * spread * Math.cos(south * north > 0 ? Math.min(Math.abs(south), Math.abs(north)) * RADIAN : 0);
    const longest = Math.sqrt((north - south) * (north - south) + wide * wide) / steps;
    if (Number.isNaN(south) || minor >= NARROW * longest) return false;
    const placed = this.cellsOf(patch, () => true);
    const cell = placed[placed.length >> 1];
    return isNarrowOn(matrixOfCell(cells, Math.floor(cell / cells.shape[1]), cell % cells.shape[1]), kernel.squares);
  }

  /** Those of a patch's cells that have a place, and pass a test. */
  private cellsOf(patch: number, test: (cell: number) => boolean): number[] {
    const { shape, latitudes } = this.cells;
    const { boxes } = this.patches;
    const found: number[] = [];
    for (let row = boxes[4 * patch]; row < boxes[4 * patch + 1]; row++)
      for (let cell = row * shape[1] + boxes[4 * patch + 2]; cell < row * shape[1] + boxes[4 * patch + 3]; cell++)
        if (!Number.isNaN(latitudes[cell]) && test(cell)) found.push(cell);
    return found;
  }

  /**
   * Fills in a layer's means, under the kernel to this power. Weights must be about the size of the cells' areas, unless `doubts`
   * lists the cells to sum directly. Those that were so summed, though the nodes serve their patch, are returned.
   */
  run(layer: Layer, power: 1 | 2, { threads, onProgress }: Running, doubts?: number[]): number[] {
    const { cells, patches, isSpread } = this;
    const kernel = { ...this.kernel, power };
    const spreadShare = isSpread.reduce((sum, own) => sum + own, 0) / patches.count;
    const limitsOf = ({ band }: Tile) =>
      doubts
        ? { empty: 0, trusted: 0 }
        : { empty: FAINTEST[kernel.profile], trusted: trustedShare(band.coarseness) * this.whole };
    const report = (done: number) => onProgress?.(done * spreadShare);
    const found =
      spreadShare > 0 ? sumTiles(cells, this.tilesFor(kernel), layer, limitsOf, { threads, onProgress: report }) : [];
    const byPatch = new Map<number, number[]>();
    for (const cell of doubts ?? found) {
      const patch = patches.patchOf(cell);
      if (!byPatch.get(patch)?.push(cell)) byPatch.set(patch, [cell]);
    }
    const isWanted = (cell: number) => layer.fills || (layer.weights[cell] > 0 && !Number.isNaN(layer.values[cell]));
    for (let patch = 0; patch < patches.count; patch++) {
      if (isSpread[patch] && byPatch.size === 0) continue;
      const outputs = isSpread[patch] ? byPatch.get(patch) : this.cellsOf(patch, isWanted);
      if (outputs?.length) sumDirectly(cells, kernel, layer, patch, outputs, this.isNarrow[patch] === 1);
      if (patch % 512 === 511 && spreadShare < 1)
        onProgress?.(spreadShare + ((1 - spreadShare) * patch) / patches.count);
    }
    return found;
  }

  private tilesFor(kernel: GroundKernel): [Tile, BandTaps][] {
    const { patches, tiles } = this;
    if (!tiles.has(kernel.power)) {
      const { south, north } = patches.whole;
      const list = bandsOver(kernel, south, north).flatMap((band) => {
        const taps = new BandTaps(kernel, band);
        return tilesOf(band, patches, this.isSpread, reachOf(kernel)).map((tile): [Tile, BandTaps] => [tile, taps]);
      });
      tiles.set(kernel.power, list);
    }
    return tiles.get(kernel.power) as [Tile, BandTaps][];
  }

  /** How the kernel lies on the grid. `valid` is 1 at the cells that count, and 0 at gaps. */
  cover(valid: FloatArray | undefined, doubts: number[], threads?: number): Cover {
    if (!valid && this.extent) return this.extent;
    const { cells, kernel, patches, isNarrow } = this;
    const { areas, twins, shape } = cells;
    const [shares, onGrid, outside] = [0, 1, 2].map(() => new Float64Array(areas.length));
    const values = valid?.slice() ?? areas;
    // A place that the grid has twice is valid if either cell is.
    if (valid)
      for (const group of twins) for (const cell of group) values[cell] = Math.max(...group.map((own) => valid[own]));
    const weights = twins.length > 0 ? shareAmongTwins(areas.slice(), twins, () => true) : areas;
    this.run({ values, weights, fills: true, means: shares, totals: onGrid }, 1, { threads }, valid ? doubts : []);
    for (let patch = 0; patch < patches.count; patch++) {
      // A share that is 1 but for the error of summing over cells becomes exactly that.
      const full = isNarrow[patch] || kernel.profile === "box" ? 0.97 : 0.998;
      const [top, bottom, left, right] = [0, 1, 2, 3].map((i) => patches.boxes[4 * patch + i]);
      for (let row = top; row < bottom; row++) {
        for (let column = left, cell = row * shape[1] + left; column < right; column++, cell++) {
          const whole = isNarrow[patch]
            ? sampledOn(matrixOfCell(cells, row, column), kernel.squares).whole
            : this.whole;
          if (onGrid[cell] < full * whole) outside[cell] = whole - onGrid[cell];
          onGrid[cell] = 1 - outside[cell] / whole;
        }
      }
    }
    this.extent = { shares, onGrid, outside };
    return this.extent;
  }
}

/** For each cell: the share of the kernel that lies on the grid, the valid share of that, and the weight that lies off the grid. */
export interface Cover {
  onGrid: Float64Array;
  shares: Float64Array;
  outside: Float64Array;
}
