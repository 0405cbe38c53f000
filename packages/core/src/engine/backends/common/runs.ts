import { stridesOf } from "../../../arrays/shape.js";
import type { Address } from "./address.js";
import { runsLoop } from "./costs.js";
import type { BoxSums, LoopContext } from "./passes.js";
import { storeGroups } from "./rows.js";
import { type Tap, tapLines } from "./tap-lines.js";

/** Starting a run of taps costs about as much as this many zeros within one. */
const MOST_ZEROS = 2;

/** Prepares the direct sum of any kernel of this `shape`, over a `box` of outputs at the start of a padded tile. */
export function runSums(
  context: LoopContext,
  taps: Float64Array,
  shape: readonly number[],
  box: readonly number[],
): BoxSums {
  const { arena, geometry } = context;
  const last = shape.length - 1;
  const loop = runsLoop(shape, box, 1, 1);
  const { axis } = loop;
  // A vector is two neighbours in a row, so along a row the runs take every other tap.
  const spacing = axis === last ? 2 : 1;
  const step = spacing * geometry.strides[axis];
  const table = storeRuns(
    context,
    nonZeroRuns(taps, tapLines(shape, geometry.strides, axis)),
    taps,
    spacing * stridesOf(shape)[axis],
  );
  const rows = storeGroups(context, box, loop);
  return (source, target) => arena.routines.sumTaps(source, target, ...rows, box[last], step, ...table);
}

/** Evenly spaced taps along one line of the flipped kernel. */
interface TapRun {
  /** Where the first lies in the window, and in the flipped kernel. */
  offset: number;
  tap: number;
  length: number;
}

/** Covers the non-zero taps of each line with runs. */
function nonZeroRuns(taps: Float64Array, lines: Tap[][]): TapRun[] {
  const runs: TapRun[] = [];
  for (const line of lines) {
    let run: TapRun | undefined;
    let zeros = 0;
    for (const { index, offset } of line) {
      if (taps[taps.length - 1 - index] === 0) {
        zeros++;
        continue;
      }
      if (run && zeros <= MOST_ZEROS) run.length += zeros + 1;
      else {
        run = { offset, tap: index, length: 1 };
        runs.push(run);
      }
      zeros = 0;
    }
  }
  return runs.length > 0 ? runs : [{ offset: 0, tap: 0, length: 0 }];
}

/** Writes the table that `sumTaps` takes. */
function storeRuns(
  { arena }: LoopContext,
  runs: TapRun[],
  taps: Float64Array,
  tapStep: number,
): [table: Address, length: number] {
  const length = runs.reduce((sum, run) => sum + 2 + 2 * run.length, 0);
  const table = arena.allocate(length);
  const { f64, i32 } = arena;
  let at: number = table;
  for (const run of runs) {
    const weights = at + 2;
    i32[2 * at] = 8 * run.offset;
    i32[2 * at + 1] = 8 * (weights + 2 * (run.length - (run.length % 3)));
    i32[2 * at + 2] = 8 * (weights + 2 * run.length);
    at = weights;
    for (let i = 0; i < run.length; i++, at += 2) f64[at] = f64[at + 1] = taps[taps.length - 1 - run.tap - i * tapStep];
  }
  return [table, length];
}
