// The direct loop that keeps nine weights in registers, and sweeps the outputs once for each such set.

import { multiples, outerSum, sizeOf } from "../../../../arrays/shape.js";
import type { DirectLoop } from "../../../plan/capabilities.js";
import { type Address, offsetBy } from "../../common/address.js";
import type { BoxSums } from "../../common/passes.js";
import { storeGroups } from "../../common/rows.js";
import type { WasmContext } from "../runtime/wasm-arena.js";
import type { LoopEntry } from "./entry.js";

/** Nanoseconds for one output and a square of nine taps. */
const SQUARE = 0.75;

/** For a kernel whose last two axes have three taps or more. */
export const SQUARES: LoopEntry = {
  name: "squares",
  offers({ shape }, box) {
    const last = shape.length - 1;
    if (!(shape[last] >= 3 && shape[last - 1] >= 3)) return [];
    const squares = sizeOf(shape.map((length, axis) => (axis < last - 1 ? length : Math.ceil(length / 3))));
    const axis = last - 1;
    if (box[axis] < 4 || box[last] < 2) return [];
    // Starting down a column costs about a row, and the last group of rows repeats some of the one before.
    const rows = (height: number) => Math.ceil(box[axis] / height) * (height + 1);
    const height = [8, 12, 16].reduce((best, next) => (next <= box[axis] && rows(next) < rows(best) ? next : best), 4);
    return [{ name: "squares", axis, height, cost: (SQUARE * squares * sizeOf(box) * rows(height)) / box[axis] }];
  },
  prepare: squareSums,
};

function squareSums(
  context: WasmContext,
  taps: Float64Array,
  shape: readonly number[],
  box: readonly number[],
  loop: DirectLoop,
): BoxSums {
  const { arena, geometry } = context;
  const [height, width] = shape.slice(-2);
  const step = geometry.strides[loop.axis];
  const sheets = outerSum(shape.slice(0, -2).map((length, axis) => multiples(length, geometry.strides[axis])));
  const squares = sheets.length * Math.ceil(height / 3) * Math.ceil(width / 3);
  const table = arena.allocate(10 * squares);
  const { f64, i32 } = arena;
  let at: number = table;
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
  const rows = storeGroups(context, box, loop);
  const columns = box[box.length - 1];
  const sweep = (source: Address, target: Address, first: number, count: number) =>
    arena.routines.sumSquares(
      offsetBy(source, first),
      offsetBy(target, first),
      ...rows,
      count,
      loop.height,
      step,
      table,
      squares,
    );
  return (source, target) => {
    sweep(source, target, 0, columns - (columns % 2));
    // A column past the end could be the next row's first, which would then be added to twice.
    if (columns % 2 === 1) sweep(source, target, columns - 2, 2);
  };
}
