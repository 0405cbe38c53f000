// The direct loops that keep a few weights in registers, and sweep the outputs once for each such set.
import { multiples, outerSum } from "../arrays/shape.js";
import type { Address } from "../backend/routines.js";
import type { DirectLoop } from "../plan/direct-loop.js";
import type { Workspace } from "../tile/workspace.js";
import { type BoxSums, storeGroups } from "./rows.js";

export function pairSums(space: Workspace, taps: Float64Array, box: readonly number[], loop: DirectLoop): BoxSums {
  const half = taps.length >> 1;
  const weights = space.arena.allocate(1 + half);
  space.arena.f64[weights] = taps.length % 2 === 1 ? taps[half] : 0;
  space.arena.f64.set(taps.subarray(0, half), weights + 1);
  return sweeps(space, box, loop, "sumPairs", weights, taps.length);
}

export function squareSums(
  space: Workspace,
  taps: Float64Array,
  shape: readonly number[],
  box: readonly number[],
  loop: DirectLoop,
): BoxSums {
  const { arena, geometry } = space;
  const [height, width] = shape.slice(-2);
  const step = geometry.strides[loop.axis];
  const sheets = outerSum(shape.slice(0, -2).map((length, axis) => multiples(length, geometry.strides[axis])));
  const squares = sheets.length * Math.ceil(height / 3) * Math.ceil(width / 3);
  const table = arena.allocate(10 * squares);
  const { f64, i32 } = arena;
  let at = table;
  for (let sheet = 0; sheet < sheets.length; sheet++) {
    for (let top = 0; top < height; top += 3) {
      for (let left = 0; left < width; left += 3) {
        // A square that would leave the window moves back, and has zeros for the taps that it then shares.
        const [y, x] = [Math.min(top, height - 3), Math.min(left, width - 3)];
        for (let row = y; row < y + 3; row++) {
          for (let column = x; column < x + 3; column++) {
            const tap = (sheet * height + row) * width + column;
            f64[at++] = row < top || column < left ? 0 : taps[taps.length - 1 - tap];
          }
        }
        i32[2 * at++] = sheets[sheet] + y * step + x;
      }
    }
  }
  return sweeps(space, box, loop, "sumSquares", table, squares);
}

function sweeps(
  space: Workspace,
  box: readonly number[],
  loop: DirectLoop,
  name: "sumPairs" | "sumSquares",
  table: Address,
  count: number,
): BoxSums {
  const routine = space.arena.simd[name];
  const [rows, rowCount] = storeGroups(space, box, loop);
  const step = space.geometry.strides[loop.axis];
  const width = box[box.length - 1];
  const even = loop.axis === box.length - 1 ? width : width - (width % 2);
  return (source, target) => {
    routine(source, target, rows, rowCount, even, loop.height, step, table, count);
    // A column past the end could be the next row's first, which would then be added to twice.
    if (even < width)
      routine(source + width - 2, target + width - 2, rows, rowCount, 2, loop.height, step, table, count);
  };
}
