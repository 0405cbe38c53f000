// Copies each plane of a block into the cells of a diffusion, and back.

import { multiples, outerSum, stridesOf, unravel } from "../../arrays/shape.js";
import type { FloatArray } from "../../arrays/types.js";
import type { Diffusion } from "./diffusion.js";
import type { Grid } from "./grid.js";
import { infiniteSample } from "./limits.js";

export class Planes {
  /** Where each plane starts in the block. */
  readonly starts: number[];
  /** Where each row of samples starts in a plane and among the cells, and the same for each sample in a row. */
  private readonly rows: [samples: number[], cells: number[]];
  private readonly columns: [samples: Int32Array, cells: Int32Array];
  /** Whether several samples of a row share a cell. */
  private readonly hasRepeats: boolean;
  private low = 0;
  private high = 0;

  constructor(
    { axes }: Grid,
    private readonly diffusion: Diffusion,
    private readonly shape: number[],
  ) {
    const strides = stridesOf(shape);
    const isMixed = (axis: number) => axes.some((own) => own.axis === axis);
    this.starts = outerSum(shape.map((length, axis) => multiples(isMixed(axis) ? 1 : length, strides[axis])));
    const lists = axes.map(({ axis, cellOf }, own) => {
      const indices = multiples(shape[axis], 1).filter((i) => cellOf?.[i] !== -1);
      return [indices.map((i) => i * strides[axis]), indices.map((i) => (cellOf?.[i] ?? i) * diffusion.strides[own])];
    });
    const [samples, cells] = lists.pop() as number[][];
    this.columns = [Int32Array.from(samples), Int32Array.from(cells)];
    this.rows = [
      outerSum(lists.map((list) => list[0])),
      outerSum(
        lists.map((list) => list[1]),
        diffusion.first,
      ),
    ];
    this.hasRepeats = axes[axes.length - 1].cellOf !== undefined && new Set(cells).size < cells.length;
  }

  load(start: number, values: FloatArray, gaps: Uint8Array): void {
    const target = this.diffusion.cells.fill(Number.NaN);
    const [samples, cells] = this.columns;
    const counts = this.hasRepeats ? new Int32Array(target.length) : undefined;
    let low = Number.POSITIVE_INFINITY;
    let high = Number.NEGATIVE_INFINITY;
    for (let row = 0; row < this.rows[0].length; row++) {
      const from = start + this.rows[0][row];
      const to = this.rows[1][row];
      for (let j = 0; j < samples.length; j++) {
        if (gaps[from + samples[j]]) continue;
        const value = values[from + samples[j]];
        const cell = to + cells[j];
        if (!Number.isFinite(value)) throw infiniteSample(value, unravel(from + samples[j], this.shape));
        if (value < low) low = value;
        if (value > high) high = value;
        target[cell] = counts && counts[cell]++ > 0 ? target[cell] + (value - target[cell]) / counts[cell] : value;
      }
    }
    this.low = low;
    this.high = high;
  }

  /** Round-off must not take a mean out of the range of the plane that was loaded. */
  store(start: number, result: FloatArray, gaps: Uint8Array): void {
    const { low, high } = this;
    const source = this.diffusion.cells;
    const [samples, cells] = this.columns;
    for (let row = 0; row < this.rows[0].length; row++) {
      const to = start + this.rows[0][row];
      const from = this.rows[1][row];
      for (let j = 0; j < samples.length; j++) {
        const value = source[from + cells[j]];
        if (!gaps[to + samples[j]]) result[to + samples[j]] = Math.max(low, Math.min(value, high));
      }
    }
  }
}
