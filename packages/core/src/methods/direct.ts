import { multiples, outerSum, rowStarts, sizeOf } from "../arrays/shape.js";
import type { Address } from "../backend/routines.js";
import type { Workspace } from "../tile/workspace.js";
import type { Pass } from "./method.js";

/** Samples that the rows under one window may take of a first-level cache. */
const CACHED_SAMPLES = 2304;

export function directPass(space: Workspace, taps: Float64Array): Pass {
  const sum = tapSums(space, taps, space.plan.problem.kernel.shape, space.plan.tile);
  return (source, target) => {
    sum(source.plane, target);
    return 0;
  };
}

/** Prepares the direct sum of a kernel of this `shape` over a `box` of outputs, at the start of a plane. */
export function tapSums(
  space: Workspace,
  taps: Float64Array,
  shape: readonly number[],
  box: readonly number[],
): (source: Address, target: Address) => void {
  const { arena, geometry } = space;
  const table = storeTapTable(space, taps, shape);
  // Windows that overlap should follow one another, while their samples are still in cache. So the sum goes down
  // narrow strips, and along the kernel's longest axis first.
  const last = shape.length - 1;
  const axes = multiples(last, 1).sort((a, b) => shape[a] - shape[b]);
  const starts = outerSum(axes.map((axis) => multiples(box[axis], geometry.strides[axis])));
  const rows = arena.storeIntegers(starts);
  const kernelRows = sizeOf(shape) / shape[last];
  const strip =
    kernelRows === 1 ? box[last] : 8 * Math.max(4, Math.floor((CACHED_SAMPLES / (kernelRows + 2) - shape[last]) / 8));
  return (source, target) => {
    // The last strip goes first, because it may run over into the start of the next row.
    for (let left = strip * Math.floor((box[last] - 1) / strip); left >= 0; left -= strip) {
      arena.routines.sumTaps(
        source + left,
        target + left,
        rows,
        starts.length,
        Math.min(strip, box[last] - left),
        ...table,
      );
    }
  };
}

/** Flips the kernel, leaves out its zeros, and pairs up its taps. Equal taps opposite each other share a multiplication. */
function storeTapTable(
  { arena, geometry }: Workspace,
  taps: Float64Array,
  shape: readonly number[],
): [table: Address, equalPairs: number, otherPairs: number] {
  const rows = rowStarts(shape, geometry.strides);
  const width = shape[shape.length - 1];
  const last = taps.length - 1;
  const byteOffset = (tap: number) => 8 * (rows[Math.floor((last - tap) / width)] + ((last - tap) % width));
  const table = arena.allocate(3 * (1 + (taps.length >> 1)));
  const { f64, i32 } = arena;
  const write = (index: number, a: number, b: number) => {
    const entry = table + 3 * index;
    i32[2 * entry] = byteOffset(a);
    i32[2 * entry + 1] = byteOffset(b);
    f64[entry + 1] = taps[a];
    f64[entry + 2] = taps[b];
  };
  const isMirrored = (tap: number) => 2 * tap !== last && taps[tap] === taps[last - tap];
  let pairs = 0;
  for (let tap = last; 2 * tap > last; tap--) if (taps[tap] !== 0 && isMirrored(tap)) write(++pairs, tap, last - tap);
  const equalPairs = pairs;
  let lone = -1;
  for (let tap = last; tap >= 0; tap--) {
    if (taps[tap] === 0 || isMirrored(tap)) continue;
    if (lone >= 0) write(++pairs, lone, tap);
    lone = lone < 0 ? tap : -1;
  }
  write(0, Math.max(lone, 0), 0);
  if (lone < 0) f64[table + 1] = 0;
  return [table, equalPairs, pairs - equalPairs];
}
