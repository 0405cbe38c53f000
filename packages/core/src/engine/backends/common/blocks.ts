import type { Address } from "./address.js";

/** How a padded tile is cut into blocks for overlap-save. */
export interface Blocks {
  /** The transform's length on each axis. */
  lengths: number[];
  kernelShape: number[];
  /** The sums that one block gives. It reads that many samples, plus the kernel's size less one. */
  outputs: number[];
  /** The position of each block in the padded tile. */
  corners: number[];
  paddedStrides: number[];
}

/** Sums every window of a padded tile. A sum whose magnitude is `noise` or less becomes 0. */
export type BlockSums = (source: Address, target: Address, noise: number) => void;

/** Takes a kernel, which is not flipped, and works out its spectrum. */
export type BlockTransform = (kernel: Float64Array) => BlockSums;
