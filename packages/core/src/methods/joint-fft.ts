// One FFT over a whole tile, with its values as the real parts and their validity as the imaginary parts. Beside a
// pass for each, it has less overlap, needs no plane of validity, and can divide the sums before they are stored.
import { stridesOf } from "../arrays/shape.js";
import { roomFor } from "../backend/arena.js";
import type { Address } from "../backend/routines.js";
import { blockProgramOf } from "../fft/block-program.js";
import { WasmBlock } from "../fft/blocks-wasm.js";
import { FLAGGED, QUOTIENT, RESCALED } from "../fft/ends.js";
import type { Workspace } from "../tile/workspace.js";
import type { Source } from "./method.js";

/** A valid sample's flag. Two flags, as one number, are the offset in bytes of a vector. */
const VALID = 16;

export interface JointFft {
  /** Convolves the samples, which are not all zero, and the validity of those that are not listed. */
  convolve(source: Source, list: Address, count: number): void;
  /** Writes total · top / bottom as packed outputs. Gives the least bottom, or less. */
  writeQuotients(target: Address): number;
  writeSums(top: Address, bottom: Address): void;
  /** Gives up the transform, whose room then serves as a plane until the next `convolve`. */
  sparePlane(): Address;
}

export function jointFft({ arena, geometry, plan, written }: Workspace, lengths: readonly number[]): JointFft {
  const { kernel, totals } = plan.problem;
  const program = blockProgramOf(lengths, kernel, "joint");
  const block = new WasmBlock(arena, program, written, kernel.shape, plan.tile);
  const filter = block.filterOf(kernel.data);
  const read = block.reader(FLAGGED, geometry.strides);
  const quotients = block.writer(QUOTIENT, stridesOf(plan.tile));
  const sums = block.writer(RESCALED, geometry.strides);
  // A row of odd length is read one sample past its end.
  const flagCount = geometry.planeSize + 1;
  const flags = arena.allocate(Math.ceil(flagCount / 8));
  const levels = arena.allocate((257 * VALID) / 8 + 2);
  const constants = arena.allocate(4);
  // Validity is made as large as the values, so that neither part drowns in the other's round-off.
  let level = 1;
  return {
    convolve({ plane, largest }, list, count) {
      level = largest;
      for (const first of [0, 1])
        for (const second of [0, 1])
          arena.f64.set([first * level, second * level], levels + ((first + 256 * second) * VALID) / 8);
      arena.simd.flagGaps(flags, flagCount, VALID, list, count);
      read(plane, 8 * flags - plane, 8 * levels);
      filter();
    },
    writeQuotients(target) {
      const { f64 } = arena;
      f64.fill(totals.sum * level, constants, constants + 4);
      quotients(target, 0, 8 * constants);
      return Math.min(f64[constants + 2], f64[constants + 3]) / level;
    },
    writeSums(top, bottom) {
      arena.f64.fill(1 / level, constants, constants + 2);
      sums(top, 8 * (bottom - top), 8 * constants);
    },
    sparePlane() {
      arena.f64.fill(0, block.work + geometry.planeSize, block.work + roomFor(geometry.planeSize));
      return block.work;
    },
  };
}
