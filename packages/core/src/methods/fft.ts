import { multiples, outerSum } from "../arrays/shape.js";
import type { Address } from "../backend/routines.js";
import type { TapTotals } from "../convolve/kernel-argument.js";
import { blockProgramOf } from "../fft/block-program.js";
import { blocksInJavaScript } from "../fft/blocks-javascript.js";
import { blocksInWasm } from "../fft/blocks-wasm.js";
import type { FftLayout } from "../plan/fft-layout.js";
import type { Workspace } from "../tile/workspace.js";
import { directPass } from "./direct.js";
import type { Pass } from "./method.js";

/**
 * Bounds an FFT convolution's error, as a share of the largest sample times sum(|k|). The worst case found is a
 * single tap on samples that all have the largest magnitude, at 14 epsilon; smooth kernels stay under 5.
 */
export const ROUND_OFF = 32 * Number.EPSILON;
/** Data and taps that are together within this many powers of two of 1 need no scaling. */
const SAFE_EXPONENT = 500;

/**
 * Overlap-save. Sums of whole numbers come out exact: by rounding, or by the direct method when they are too large.
 * The source may be the target, since a block's sums overwrite only samples that it and earlier blocks read. The
 * exception is the one sample more that fills the last vector of a row of odd length.
 */
export function fftPass(space: Workspace, layout: FftLayout, taps: Float64Array, totals: TapTotals): Pass {
  const sumBlocks = space.once("block transform", () => transformFor(space, layout))(taps);
  let direct: Pass | undefined;
  const { arena, geometry, plan } = space;
  const { shape } = plan.problem.kernel;
  const readsPastRows = shape[shape.length - 1] % 2 === 0;
  const copyOf = (plane: Address, factor: number) => {
    const copy = space.plane("spare");
    arena.routines.scalePlane(plane, copy, geometry.planeSize, factor, false);
    return copy;
  };
  return ({ plane, largest }, target) => {
    const error = ROUND_OFF * largest * totals.magnitude;
    const isWhole = totals.isWhole && allWhole(space.view(plane));
    if (isWhole && error >= 0.5) {
      direct ??= directPass(space, taps);
      return direct({ plane: copyOf(plane, 1), largest }, target);
    }
    // A power of two costs no digits, and keeps the spectrum of huge or tiny data in range.
    const exponent = Math.min(Math.max(Math.round(Math.log2(largest)), -1000), 1000);
    const scale = isInRange(largest, totals) ? 1 : 2 ** exponent;
    const isCopied = scale !== 1 || (readsPastRows && plane === target);
    sumBlocks(isCopied ? copyOf(plane, 1 / scale) : plane, target);
    if (isWhole || scale !== 1) arena.routines.scalePlane(target, target, geometry.span, scale, isWhole);
    return isWhole ? 0 : error;
  };
}

/** Whether samples up to this size can be transformed as they are. */
export function isInRange(largest: number, { magnitude }: TapTotals): boolean {
  return Math.abs(Math.log2(largest)) + Math.abs(Math.log2(magnitude)) < SAFE_EXPONENT;
}

function transformFor({ arena, geometry, plan, written }: Workspace, { lengths, blocks, tile }: FftLayout) {
  const outputs = tile.map((length, axis) => length / blocks[axis]);
  const corners = outerSum(blocks.map((count, axis) => multiples(count, outputs[axis] * geometry.strides[axis])));
  const { kernel } = plan.problem;
  const cut = { lengths, outputs, corners, kernelShape: kernel.shape, planeStrides: geometry.strides };
  if (plan.backend === "javascript") return blocksInJavaScript(arena, cut);
  return blocksInWasm(arena, cut, blockProgramOf(lengths, kernel, "blocks"), written);
}

function allWhole(samples: Float64Array): boolean {
  for (let i = 0; i < samples.length; i++) if (Math.floor(samples[i]) !== samples[i]) return false;
  return true;
}
