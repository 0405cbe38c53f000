// The outputs along an edge all fold alike, so the general direct loop can sum their products of taps.

import { multiples, outerSum, rowStarts, sizeOf, stridesOf } from "../../arrays/shape.js";
import type { Address } from "../backends/common/address.js";
import type { Fold } from "./fold-pairs.js";
import type { Workspace } from "./workspace.js";

/** The doubles in a table of taps that stays in the first-level cache. */
const TABLE = 3072;

/** A row of taps may run past the end of the table. It takes two doubles for each, and four more. */
function allocateTable({ arena, plan }: Workspace) {
  return {
    table: arena.allocate(TABLE + 4 + 2 * Math.max(...plan.problem.kernel.shape)),
    start: arena.storeIntegers([0]),
  };
}

export class EdgeSums {
  /** Where each output along the other axes lies in what `sum` gives. */
  readonly outputs: number[];
  private readonly sums: Float64Array;
  /** The samples in a line, and where the kernel's rows along the other axes start in one. */
  private readonly lineSize: number;
  private readonly rows: number[];

  /** Copies to `lines` the samples at each place of the folds, so that the `others` axes run along memory. */
  constructor(
    private readonly space: Workspace,
    folds: Fold[],
    others: number[],
    source: Address,
    private readonly lines: Address,
    private readonly room: Address,
  ) {
    const { plan, geometry } = space;
    const pick = (list: readonly number[]) => others.map((axis) => list[axis]);
    const strides = stridesOf(pick(geometry.padded));
    this.lineSize = sizeOf(pick(geometry.padded));
    this.rows = rowStarts(pick(plan.problem.kernel.shape), strides);
    this.outputs = outerSum(pick(plan.tile).map((length, axis) => multiples(length, strides[axis])));
    this.sums = new Float64Array(this.outputs[this.outputs.length - 1] + 1);
    const line = outerSum(others.map((axis) => multiples(geometry.padded[axis], geometry.strides[axis])));
    const { f64 } = space.arena;
    let at: number = lines;
    for (const start of outerSum(
      folds.map(({ axis, places }) => places.map((place) => place * geometry.strides[axis])),
    ))
      for (let i = 0; i < line.length; i++) f64[at++] = f64[source + start + line[i]];
  }

  /** Σ tap · tap · sample for every output. A pair names two taps and a line, and `offsets` lead on along the other axes. */
  sum(taps: Float64Array, offsets: number[], pairs: Int32Array): Float64Array {
    const { space, rows, sums, room } = this;
    const { table, start } = space.once.get(allocateTable);
    const { f64, i32, routines } = space.arena;
    const width = offsets.length / rows.length;
    let at: number = table;
    const flush = () => {
      routines.sumTaps(this.lines, room, start, 1, sums.length, 2, table, at - table);
      for (let i = 0; i < sums.length; i++) sums[i] += f64[room + i];
      at = table;
    };
    sums.fill(0);
    for (let pair = 0; pair < pairs.length; pair += 3) {
      const a = pairs[pair];
      const b = pairs[pair + 1];
      for (let row = 0; row < rows.length; row++) {
        if (at - table > TABLE) flush();
        // The table of `sumTaps`: a run for the even taps, and one for the odd.
        for (let phase = 0; phase < Math.min(2, width); phase++) {
          const length = (width - phase + 1) >> 1;
          i32[2 * at] = 8 * (pairs[pair + 2] * this.lineSize + rows[row] + phase);
          i32[2 * at + 1] = 8 * (at + 2 + 2 * (length - (length % 3)));
          i32[2 * at + 2] = 8 * (at + 2 + 2 * length);
          at += 2;
          for (let i = row * width + phase; i < (row + 1) * width; i += 2, at += 2)
            f64[at] = f64[at + 1] = taps[a + offsets[i]] * taps[b + offsets[i]];
        }
      }
    }
    flush();
    return sums;
  }
}
