// The direct loops that keep a few weights in registers, and sweep the outputs once for each such set.

import { multiples, outerSum, sizeOf } from "../../../../arrays/shape.js";
import type { DirectLoop } from "../../../plan/capabilities.js";
import { type Address, offsetBy } from "../../common/address.js";
import type { BoxSums } from "../../common/passes.js";
import { storeGroups } from "../../common/rows.js";
import type { WasmContext } from "../runtime/wasm-arena.js";
import type { LoopEntry } from "./entry.js";

/** Nanoseconds for one output: four pairs of symmetric taps, and a square of nine taps. */
const SWEEP = 0.55;
const SQUARE = 0.75;

/** For a symmetric line of four taps or more. */
export const PAIRS: LoopEntry = {
  name: "pairs",
  offers({ shape, symmetricAxis: axis }, box) {
    if (axis === undefined || shape[axis] < 4) return [];
    return sweepOffers("pairs", axis, box, SWEEP * Math.ceil((shape[axis] >> 1) / 4));
  },
  prepare: (context, taps, _shape, box, loop) => pairSums(context, taps, box, loop),
};

/** For a kernel whose last two axes have three taps or more. */
export const SQUARES: LoopEntry = {
  name: "squares",
  offers({ shape }, box) {
    const last = shape.length - 1;
    if (!(shape[last] >= 3 && shape[last - 1] >= 3)) return [];
    const squares = sizeOf(shape.map((length, axis) => (axis < last - 1 ? length : Math.ceil(length / 3))));
    return sweepOffers("squares", last - 1, box, SQUARE * squares);
  },
  prepare: squareSums,
};

function sweepOffers(name: string, axis: number, box: readonly number[], perOutput: number): DirectLoop[] {
  const last = box.length - 1;
  const cost = perOutput * sizeOf(box);
  if (axis === last) return [{ name, axis, height: 1, cost }];
  if (box[axis] < 4 || box[last] < 2) return [];
  // Starting down a column costs about a row, and the last group of rows repeats some of the one before.
  const rows = (height: number) => Math.ceil(box[axis] / height) * (height + 1);
  const height = [8, 12, 16].reduce((best, next) => (next <= box[axis] && rows(next) < rows(best) ? next : best), 4);
  return [{ name, axis, height, cost: (cost * rows(height)) / box[axis] }];
}

function pairSums(context: WasmContext, taps: Float64Array, box: readonly number[], loop: DirectLoop): BoxSums {
  const half = taps.length >> 1;
  const weights = context.arena.allocate(1 + half);
  context.arena.f64[weights] = taps.length % 2 === 1 ? taps[half] : 0;
  context.arena.f64.set(taps.subarray(0, half), weights + 1);
  return sweeps(context, box, loop, "sumPairs", weights, taps.length);
}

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
  return sweeps(context, box, loop, "sumSquares", table, squares);
}

function sweeps(
  context: WasmContext,
  box: readonly number[],
  loop: DirectLoop,
  name: "sumPairs" | "sumSquares",
  table: Address,
  count: number,
): BoxSums {
  const routine = context.arena.routines[name];
  const [rows, rowCount] = storeGroups(context, box, loop);
  const step = context.geometry.strides[loop.axis];
  const width = box[box.length - 1];
  const even = loop.axis === box.length - 1 ? width : width - (width % 2);
  return (source, target) => {
    routine(source, target, rows, rowCount, even, loop.height, step, table, count);
    // A column past the end could be the next row's first, which would then be added to twice.
    if (even < width)
      routine(
        offsetBy(source, width - 2),
        offsetBy(target, width - 2),
        rows,
        rowCount,
        2,
        loop.height,
        step,
        table,
        count,
      );
  };
}
