import { multiples, outerSum, stridesOf } from "../arrays/shape.js";
import type { Address } from "../backend/routines.js";
import type { DirectLoop } from "../plan/direct-loop.js";
import type { Workspace } from "../tile/workspace.js";
import { type BoxSums, storeGroups } from "./rows.js";

/** Starting a run of taps costs about as much as this many zeros within one. */
const MOST_ZEROS = 2;

/** Prepares the direct sum of any kernel of this `shape`, over a `box` of outputs at the start of a plane. */
export function runSums(
  space: Workspace,
  taps: Float64Array,
  shape: readonly number[],
  box: readonly number[],
  loop: DirectLoop,
): BoxSums {
  const { arena, geometry } = space;
  const last = shape.length - 1;
  const { axis } = loop;
  // A vector is two neighbours in a row, so along a row the runs take every other tap.
  const spacing = axis === last ? 2 : 1;
  const step = spacing * geometry.strides[axis];
  const table = storeRuns(
    space,
    runsOf(taps, shape, geometry.strides, axis, spacing),
    taps,
    spacing * stridesOf(shape)[axis],
  );
  const rows = storeGroups(space, box, loop);
  return (source, target) => arena.routines.sumTaps(source, target, ...rows, box[last], step, ...table);
}

/** Evenly spaced taps along one line of the flipped kernel. */
interface Run {
  /** Where the first lies in the window, and in the flipped kernel. */
  offset: number;
  tap: number;
  length: number;
}

/** Covers the non-zero taps with runs along `axis`. */
function runsOf(
  taps: Float64Array,
  shape: readonly number[],
  strides: readonly number[],
  axis: number,
  spacing: number,
): Run[] {
  const tapStrides = stridesOf(shape);
  const heads = shape.map((length, other) => (other === axis ? Math.min(spacing, length) : length));
  const offsets = outerSum(heads.map((length, other) => multiples(length, strides[other])));
  const runs: Run[] = [];
  outerSum(heads.map((length, other) => multiples(length, tapStrides[other]))).forEach((head, line) => {
    const phase = Math.floor(head / tapStrides[axis]) % shape[axis];
    let run: Run | undefined;
    for (let i = 0, zeros = 0; phase + i < shape[axis]; i += spacing) {
      const tap = head + i * tapStrides[axis];
      if (taps[taps.length - 1 - tap] === 0) {
        zeros++;
        continue;
      }
      if (run && zeros <= MOST_ZEROS) run.length += zeros + 1;
      else {
        run = { offset: offsets[line] + i * strides[axis], tap, length: 1 };
        runs.push(run);
      }
      zeros = 0;
    }
  });
  return runs.length > 0 ? runs : [{ offset: 0, tap: 0, length: 0 }];
}

/** Writes the table that `sumTaps` takes. */
function storeRuns(
  { arena }: Workspace,
  runs: Run[],
  taps: Float64Array,
  tapStep: number,
): [table: Address, length: number] {
  const length = runs.reduce((sum, run) => sum + 2 + 2 * run.length, 0);
  const table = arena.allocate(length);
  const { f64, i32 } = arena;
  let at = table;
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
