// The passes over a padded tile that a back end prepares for one plan. They see no gaps, boundaries or infinities.

import type { FloatArray } from "../../../arrays/types.js";
import type { DirectLoop } from "../../plan/capabilities.js";
import type { Geometry } from "../../problem/geometry.js";
import type { Address } from "./address.js";
import type { Arena } from "./arena.js";
import type { Blocks, BlockTransform } from "./blocks.js";
import type { SingleRoutines } from "./single-routines.js";

/** What every loop is prepared from. */
export interface LoopContext {
  readonly arena: Arena;
  readonly geometry: Geometry;
}

/** A padded tile of finite samples. */
export interface Source {
  address: Address;
  /** No sample's magnitude exceeds this. */
  largest: number;
}

/** Writes the sums of a box of outputs at the start of a padded tile. */
export type BoxSums = (source: Address, target: Address) => void;

/** Takes a kernel's taps from the sums that the listed positions reach. */
export type Subtraction = (target: Address, list: Address, count: number) => void;

export interface Corrector {
  divisors: Address;
  /** Makes the divisors for these gaps. Gives the least of them, or less. */
  subtract(list: Address, count: number): number;
  /** Multiplies sums by total / divisor. It also scales what lies before the padded tile, as far as the kernel reaches. */
  correct(sums: Address, list: Address, count: number): void;
}

export interface JointFft {
  /** Convolves the samples, which are not all zero, and the validity of those that are not listed. See `BlockSums` for `noise`. */
  convolve(source: Source, list: Address, count: number, noise: number): void;
  /** Writes total · top / bottom as packed outputs. Gives the least bottom, or less. */
  writeQuotients(target: Address): number;
  writeSums(top: Address, bottom: Address): void;
  /** Gives up the transform, whose room then serves as a padded tile until the next `convolve`. */
  spareBuffer(): Address;
}

/** Writes a tile's packed values, or given `variances` those, from its packed `rows`, which lie in the arena with NaN for all that is missing. See `spreadRows`. */
export type BoxTile = (
  rows: FloatArray,
  variances: FloatArray | undefined,
  target: Address,
  left: number,
  packed: number,
  columns: Address,
) => void;

export interface SinglePasses {
  routines: SingleRoutines;
  /** Like `Passes.subtraction`, in float32. */
  subtraction(taps: Float64Array, shape: readonly number[]): Subtraction;
  /** Overlap-save in float32, four blocks at a time. The source must not be the target. */
  fft(blocks: Blocks, kernel: Float64Array): BoxSums;
}

/** Preparing a pass allocates its tables, so each is prepared once and run for every tile. */
export interface Passes extends LoopContext {
  /** The direct sum of taps of this `shape` over a `box` of outputs, by one of the plan's loops or else the general one. */
  direct(taps: Float64Array, shape: readonly number[], box: readonly number[], loop?: DirectLoop): BoxSums;
  fft(blocks: Blocks): BlockTransform;
  /** Keeps up the sums below `span`. It may write as far before the target as the kernel reaches. */
  subtraction(taps: Float64Array, shape: readonly number[], span: number): Subtraction;
  /** `base` plus the sum of a line of taps along `axis`, for samples that are mostly zero. Needs `sparseCosts`. */
  sparseRows?(taps: Float64Array, axis: number, base: number): BoxSums;
  /** Present if the plan has the generated loops for it. */
  corrector?(): Corrector;
  /** Present if the plan has a `joint` transform. */
  jointFft?(): JointFft;
  /** Present if the plan has a `box`. */
  boxTile?(): BoxTile;
  /** Present if the plan has `singles`. `direct` takes their loops too. */
  singles?: SinglePasses;
  /** Gives the arena back. */
  close(): void;
}
