import { rowStarts } from "../arrays/shape.js";
import type { Address } from "../backend/routines.js";
import type { Workspace } from "../tile/workspace.js";
import type { Pass } from "./method.js";

/** A kernel as `sumTaps` takes it. */
export type TapTable = readonly [table: Address, pairs: number, singles: number];

export function directPass(space: Workspace, taps: Float64Array): Pass {
  const table = storeTapTable(space, taps, space.plan.problem.kernel.shape);
  return (source, target) => {
    space.arena.routines.sumTaps(source.plane, target, ...space.outputRows, ...table);
    return 0;
  };
}

/** Flips the kernel and leaves out its zeros. Equal taps on opposite sides of the centre share one multiplication. */
export function storeTapTable({ arena, geometry }: Workspace, taps: Float64Array, shape: readonly number[]): TapTable {
  const rows = rowStarts(shape, geometry.strides);
  const width = shape[shape.length - 1];
  const last = taps.length - 1;
  const byteOffset = (tap: number) => 8 * (rows[Math.floor((last - tap) / width)] + ((last - tap) % width));
  const table = arena.allocate(2 * taps.length);
  const { f64, i32 } = arena;
  let count = 0;
  const add = (tap: number) => {
    const entry = table + 2 * count++;
    i32[2 * entry] = byteOffset(tap);
    i32[2 * entry + 1] = byteOffset(last - tap);
    f64[entry + 1] = taps[tap];
  };
  const isPaired = (tap: number) => 2 * tap !== last && taps[tap] === taps[last - tap];
  for (let tap = last; 2 * tap > last; tap--) if (taps[tap] !== 0 && isPaired(tap)) add(tap);
  const pairs = count;
  for (let tap = last; tap >= 0; tap--) if (taps[tap] !== 0 && !isPaired(tap)) add(tap);
  return [table, pairs, count - pairs];
}
