// The direct loop for a symmetric line of taps, where none is generated.

import type { DirectLoop } from "../../../plan/capabilities.js";
import { missCost, OUTPUT, outputsOf, RUN, runCount } from "../../common/costs.js";
import type { BoxSums } from "../../common/passes.js";
import { storeGroups } from "../../common/rows.js";
import type { WasmContext } from "../runtime/wasm-arena.js";
import type { LoopEntry } from "./entry.js";

/** Nanoseconds for one tap and one output, on two lanes. */
const TAP = 0.055;
const HEIGHT = 4;

export const MIRRORED = mirroredLoop("mirrored", 2);
export const MIRRORED_SINGLES = mirroredLoop("mirrored singles", 4);

function mirroredLoop(name: string, lanes: number): LoopEntry {
  return {
    name,
    offers({ shape, symmetricAxis: axis }, box) {
      const last = box.length - 1;
      // The loop takes a step of one vector to mean the last axis, so rows must be longer than that.
      if (axis === undefined || shape[axis] === 1 || (axis < last && (box[axis] < HEIGHT || box[last] <= lanes)))
        return [];
      const perOutput = OUTPUT / 2 + runCount(shape, axis, lanes) * RUN + shape[axis] * (TAP + missCost(shape, axis));
      return [{ name, axis, height: HEIGHT, cost: outputsOf(box, axis, HEIGHT, lanes) * perOutput * (2 / lanes) }];
    },
    prepare: (context, taps, _, box, loop) => mirroredSums(context, taps, box, loop, lanes),
  };
}

function mirroredSums(
  context: WasmContext,
  taps: Float64Array,
  box: readonly number[],
  loop: DirectLoop,
  lanes: number,
): BoxSums {
  const { arena, geometry } = context;
  const last = box.length - 1;
  // A vector is some neighbours in a row, so along a row the taps of a run are that far apart.
  const spacing = loop.axis === last ? lanes : 1;
  const [stride, size] = [geometry.strides[loop.axis], 16 / lanes];
  const pairs = Math.ceil(taps.length / 2);
  const runs = Math.min(spacing, pairs);
  const length = 2 * (runs + pairs);
  const table = arena.allocate(length);
  const { i32, f64 } = arena;
  const numbers = lanes === 2 ? f64 : new Float32Array(f64.buffer);
  for (let first = 0, at: number = table; first < runs; first++) {
    const heading = 2 * at;
    at += 2;
    for (let tap = first; tap < pairs; tap += spacing, at += 2) {
      // The middle tap is paired with itself.
      const weight = 2 * tap + 1 === taps.length ? taps[tap] / 2 : taps[tap];
      for (let lane = 0; lane < lanes; lane++) numbers[(at * lanes) / 2 + lane] = weight;
    }
    i32.set([first * stride * size, (taps.length - 1 - first) * stride * size, 8 * (at - 2)], heading);
  }
  const rows = storeGroups(context, box, loop);
  return (source, target) =>
    arena.routines.sumMirrored(source, target, ...rows, box[last], spacing * stride, table, length, lanes === 4);
}
