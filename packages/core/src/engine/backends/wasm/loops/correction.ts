// Divides the sums that gaps reach, and no others. A buffer of divisors holds the kernel's total. Each gap takes its taps
// from that, and then each divides the sums around it and puts the total back, so that no sum is divided twice.

import { endOfList, inBytes, offsetBy } from "../../common/address.js";
import type { Corrector } from "../../common/passes.js";
import type { Define } from "../codegen/program.js";
import type { WasmContext } from "../runtime/wasm-arena.js";
import { forEachGap, storePadded, subtractTaps } from "./subtraction.js";

export const correctionName = "correct";
const WATCHED_SUBTRACTION = "subtract and watch";

/** For a kernel with no negative tap, so that a divisor only falls. */
export function correctorOf({ arena, geometry, plan, generated }: WasmContext): Corrector {
  const { kernel, totals } = plan.problem;
  const { reach, paddedSize } = geometry;
  // A row of taps of odd length is padded, and so reaches one further.
  const length = reach + paddedSize + 1;
  const room = arena.allocate(length);
  const taps = storePadded(arena, kernel.data, kernel.shape);
  const pair = arena.allocate(2);
  const setPair = () => arena.f64.fill(totals.sum, pair, pair + 2);
  let isRestored = false;
  return {
    divisors: offsetBy(room, reach),
    subtract(list, count) {
      if (!isRestored) arena.routines.markGaps(room, length, totals.sum, list, 0, 0);
      isRestored = false;
      setPair();
      generated[WATCHED_SUBTRACTION](
        inBytes(room),
        inBytes(list),
        endOfList(list, count),
        inBytes(taps),
        inBytes(pair),
      );
      return Math.min(arena.f64[pair], arena.f64[pair + 1]);
    },
    correct(sums, list, count) {
      setPair();
      generated[correctionName](
        inBytes(room),
        inBytes(list),
        endOfList(list, count),
        inBytes(sums - reach - room),
        inBytes(pair),
      );
      isRestored = true;
    },
  };
}

export function defineCorrection(define: Define, shape: readonly number[], strides: readonly number[]): void {
  define(WATCHED_SUBTRACTION, 5, (code, divisors, list, end, taps, pair) =>
    forEachGap(code, [divisors, list, end], shape, strides, (corner, offsets) => {
      let least = code.load(pair);
      let taken = 0;
      subtractTaps(code, corner, offsets, taps, (left) => {
        least = code.lesser(least, left);
        if (++taken % 8 === 0) code.fence();
      });
      code.store(pair, 0, least);
    }),
  );
  define(correctionName, 5, (code, divisors, list, end, toSums, pair) => {
    const total = code.load(pair);
    forEachGap(code, [divisors, list, end], shape, strides, (corner, offsets) => {
      const sums = code.plus(corner, toSums);
      for (const offset of offsets) {
        const gain = code.divide(total, code.load(corner, offset));
        code.store(sums, offset, code.multiply(code.load(sums, offset), gain));
        code.store(corner, offset, total);
      }
    });
  });
}
