import { sizeOf } from "../../../../arrays/shape.js";
import { storeGroups } from "../../common/rows.js";
import type { LoopEntry } from "./entry.js";

/** Nanoseconds for one output, along a row and across rows; and for each sample of a line that is read before its first. */
const ALONG = 0.8;
const ACROSS = 0.9;
const LEAD_IN = 0.4;
/** Below this, the blocks are too short to repay their loops. */
const FEWEST_TAPS = 12;

/** For a line of taps that are equal but for its two ends. It takes a whole line of outputs at a time. */
export const BOXES: LoopEntry = {
  name: "boxes",
  offers({ shape, boxAxis: axis }, box) {
    const last = box.length - 1;
    if (axis === undefined || shape[axis] < FEWEST_TAPS || box[last] < 8) return [];
    const perOutput = (axis === last ? ALONG : ACROSS) + (LEAD_IN * shape[axis]) / 2 / box[axis];
    return [{ name: "boxes", axis, height: box[axis], cost: perOutput * sizeOf(box) }];
  },
  prepare(context, taps, _shape, box, loop) {
    const { arena, geometry } = context;
    const weights = arena.storeDoubles([taps[taps.length - 1], taps[1], taps[0]]);
    const rows = storeGroups(context, box, loop);
    const [width, step] = [box[box.length - 1], geometry.strides[loop.axis]];
    const sums = arena.allocate(width);
    return (source, target) =>
      arena.routines.sumFlatLines(source, target, ...rows, width, loop.height, step, weights, taps.length, sums);
  },
};
