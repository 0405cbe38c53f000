// Convolves a tile's nodes, as lists of jobs for one loop.

import { type Address, offsetBy } from "../../engine/backends/common/address.js";
import type { Arena } from "../../engine/backends/common/arena.js";
import type { NodeRoutines } from "../../engine/backends/common/surface-loops.js";
import { RADIAN } from "../../labels/projection-formulas.js";
import type { Band } from "./bands.js";
import type { GroundKernel } from "./kernel.js";
import { meridianTaps, parallelTaps, type RowTaps, tapsOfRow } from "./node-taps.js";
import type { Tile } from "./tiles.js";

/** The share by which a row's length may differ from that of the row whose taps it uses. */
const MOST_DRIFT = 6e-4;

/** A kernel's taps on one band, each row's worked out once. */
export class BandTaps {
  private readonly rows = new Map<number, RowTaps[]>();
  /** This many neighbouring rows use the taps of the middle one. */
  private readonly sharing: number;

  constructor(
    readonly kernel: GroundKernel,
    private readonly band: Band,
  ) {
    const slope = Math.tan(Math.min(90, Math.max(-band.south, band.north)) * RADIAN);
    this.sharing = 1 + 2 * Math.min(8, Math.floor(MOST_DRIFT / (slope * band.step * RADIAN)));
  }

  /** On a band that is separable, those along the row's own parallel. */
  of(wanted: number): RowTaps[] {
    const { kernel, band, rows } = this;
    const row = this.sharing * Math.round(wanted / this.sharing);
    if (!rows.has(row))
      rows.set(row, band.isSeparable ? [centred(parallelTaps(kernel, band, row))] : tapsOfRow(kernel, band, row));
    return rows.get(row) as RowTaps[];
  }
}

const centred = (taps: number[]): RowTaps => ({ rise: 0, offset: -(taps.length >> 1), taps });

/** Two buffers of a tile's nodes in an arena, which this empties, and the passes that lead from the first to the second. */
export class Filter {
  /** Samples are spread onto `sources`, and read from `sums`. */
  readonly sources: Address;
  readonly sums: Address;
  readonly pitch: number;
  private readonly buffer: Address;
  private readonly size: number;
  private readonly passes: (() => void)[] = [];

  constructor(
    private readonly arena: Arena,
    loops: NodeRoutines,
    private readonly tile: Tile,
    bandTaps: BandTaps,
  ) {
    const { band, rows, columns, halo } = tile;
    const rowsFrom = (first: number) => Array.from({ length: rows - 2 * first }, (_, i) => first + i);
    const inner = rowsFrom(halo[0]);
    const tapped = band.isSeparable ? rowsFrom(0) : inner;
    const runs = new Map(tapped.map((row) => [row, bandTaps.of(tile.row + row)]));
    // A row ends in zeros: enough for any tap that passes its end, and for the loop, which works in eights.
    const margin = band.isSeparable ? Math.max(...[...runs.values()].map(([{ offset }]) => -offset)) : 0;
    const pitch = 2 * (columns + margin + 8);
    this.pitch = pitch;
    this.size = (rows + 2) * pitch;
    arena.clear();
    this.buffer = arena.allocate(this.size);
    this.sources = offsetBy(this.buffer, pitch);
    this.sums = offsetBy(arena.allocate(this.size), pitch);

    const stored = new Map<number[], Address>();
    /** Each job is a row of outputs, and one of its runs of taps. The outputs start `inset` columns in. */
    const addPass = (
      from: Address,
      to: Address,
      inset: number,
      stride: number,
      list: number[],
      runsOf: (row: number) => RowTaps[],
    ) => {
      const jobs: number[] = [];
      for (const row of list) {
        let adds = 0;
        for (const { rise, offset, taps } of runsOf(row)) {
          if (!stored.has(taps)) stored.set(taps, arena.storeDoubles(taps));
          jobs.push(
            (row + rise) * pitch + 2 * (inset + offset),
            row * pitch + 2 * inset,
            stored.get(taps) as number,
            taps.length,
            adds,
          );
          adds = 1;
        }
      }
      const address = arena.storeIntegers(jobs);
      this.passes.push(() => loops.filterNodes(address, jobs.length / 5, from, to, columns - 2 * inset, stride));
    };
    const ofRow = (row: number) => runs.get(row) as RowTaps[];
    if (band.isSeparable) {
      const all = meridianTaps(bandTaps.kernel, band);
      const cut = Math.max(0, (all.length >> 1) - halo[0]);
      const taps = all.slice(cut, all.length - cut);
      const inset = Math.max(0, halo[1] - Math.max(...inner.map((row) => -ofRow(row)[0].offset)));
      addPass(this.sources, this.sums, inset, 2, tapped, ofRow);
      addPass(this.sums, this.sources, inset, pitch, inner, () => [{ rise: -(taps.length >> 1), offset: 0, taps }]);
    }
    addPass(this.sources, this.sums, halo[1], 2, inner, ofRow);
  }

  clear(): void {
    this.arena.f64.fill(0, this.buffer, this.buffer + this.size);
  }

  run(): void {
    this.repeatRound();
    for (const pass of this.passes) pass();
  }

  /** Samples are spread within one turn, and three nodes more. A tile that is wider than that has them again. */
  private repeatRound(): void {
    const { f64 } = this.arena;
    const { rows, columns, band } = this.tile;
    const [turn, end] = [2 * band.turn, 2 * columns];
    for (let row = 0, at: number = this.sources; row < rows && turn < end; row++, at += this.pitch) {
      for (let i = turn; i < Math.min(turn + 6, end); i++) f64[at + i - turn] += f64[at + i];
      for (let i = turn; i < end; i += turn) f64.copyWithin(at + i, at, at + Math.min(turn, end - i));
    }
  }
}
