// One FFT over a whole tile, with its values as the real parts and their validity as the imaginary parts. Beside a
// pass for each, it has less overlap, needs no buffer of validity, and can divide the sums before they are stored.

import { stridesOf } from "../../../../arrays/shape.js";
import { inBytes, NO_BYTES } from "../../common/address.js";
import { roomFor } from "../../common/arena.js";
import type { JointFft } from "../../common/passes.js";
import type { WasmContext } from "../runtime/wasm-arena.js";
import { blockProgramOf } from "./block-program.js";
import { WasmBlock } from "./blocks.js";
import { FLAGGED, QUOTIENT, RESCALED } from "./callbacks.js";

/** A valid sample's flag. Two flags, as one number, are the offset in bytes of a vector. */
const VALID = 16;

export function jointFft({ arena, geometry, plan, generated }: WasmContext, lengths: readonly number[]): JointFft {
  const { kernel, totals } = plan.problem;
  const program = blockProgramOf(lengths, kernel, "joint");
  const block = new WasmBlock(arena, program, generated, kernel.shape, plan.tile);
  const filter = block.filterOf(kernel.data);
  const read = block.reader(FLAGGED, geometry.strides);
  const quotients = block.writer(QUOTIENT, stridesOf(plan.tile));
  const sums = block.writer(RESCALED, geometry.strides);
  // A row of odd length is read one sample past its end.
  const flagCount = geometry.paddedSize + 1;
  const flags = arena.allocate(Math.ceil(flagCount / 8));
  const levels = arena.allocate((257 * VALID) / 8 + 2);
  const constants = arena.allocate(6);
  // Validity is made as large as the values, so that neither part drowns in the other's round-off.
  let level = 1;
  return {
    convolve({ address, largest }, list, count, noise) {
      level = largest;
      arena.f64.fill(noise, constants, constants + 2);
      for (const first of [0, 1])
        for (const second of [0, 1])
          arena.f64.set([first * level, second * level], levels + ((first + 256 * second) * VALID) / 8);
      arena.routines.flagGaps(flags, flagCount, VALID, list, count);
      read(address, inBytes(flags, -address), inBytes(levels));
      filter();
    },
    writeQuotients(target) {
      const { f64 } = arena;
      f64.fill(totals.sum * level, constants + 2, constants + 6);
      quotients(target, NO_BYTES, inBytes(constants));
      return Math.min(f64[constants + 4], f64[constants + 5]) / level;
    },
    writeSums(top, bottom) {
      arena.f64.fill(1 / level, constants + 2, constants + 4);
      sums(top, inBytes(bottom - top), inBytes(constants));
    },
    spareBuffer() {
      arena.f64.fill(0, block.work + geometry.paddedSize, block.work + roomFor(geometry.paddedSize));
      return block.work;
    },
  };
}
