import { offsetBy } from "../common/address.js";
import type { BoxRun, MeanBoxes, SumBoxes } from "../common/running-box.js";
import { wasmArenas } from "./runtime/wasm-arena.js";

/** An arena that holds the positions, with room for two lines of inputs and two of sums. */
function prepare({ x, start, end, width, step }: BoxRun) {
  const arena = wasmArenas.acquire();
  const count = x.length;
  const [positions, given, found, tables] = [count + 4, 2 * count, 2 * count, 2 * count + 2].map((length) =>
    arena.allocate(length),
  );
  arena.f64.set(x, positions);
  arena.f64.fill(Number.POSITIVE_INFINITY, positions + count, positions + count + 4);
  return {
    arena,
    given,
    found,
    sum: (isSquared: boolean) =>
      arena.routines.sumBoxes(positions, count, start, end, width, step, isSquared, given, found, tables),
    outputs: (side: number) => arena.doubles(offsetBy(found, side * count + start), end - start),
  };
}

export const sumBoxes: SumBoxes = (run, inputs, sums, power) => {
  const { arena, given, sum, outputs } = prepare(run);
  for (const side of [0, 1]) arena.f64.set(inputs[side], given + side * run.x.length);
  sum(power === 2);
  for (const side of [0, 1]) sums[side].set(outputs(side), run.start);
  wasmArenas.release(arena);
};

export const meanBoxes: MeanBoxes = (run, values, keepsGaps) => {
  const { arena, given, found, sum, outputs } = prepare(run);
  arena.f64.set(values, given);
  arena.routines.splitGaps(given, values.length);
  sum(false);
  arena.routines.divideSums(found, given, values.length, keepsGaps);
  const means = outputs(0);
  wasmArenas.release(arena);
  return means;
};
