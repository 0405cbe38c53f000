import { multiples, outerSum } from "../arrays/shape.js";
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
const ROUND_OFF = 32 * Number.EPSILON;
/** Data and taps that are together within this many powers of two of 1 need no scaling. */
const SAFE_EXPONENT = 500;

/**
 * Overlap-save. Sums of whole numbers come out exact: by rounding, or by the direct method when they are too large.
 */
export function fftPass(space: Workspace, layout: FftLayout, taps: Float64Array, totals: TapTotals): Pass {
  const sumBlocks = space.once("block transform", () => transformFor(space, layout))(taps);
  let direct: Pass | undefined;
  return (source, target) => {
    const error = ROUND_OFF * source.largest * totals.magnitude;
    const isWhole = totals.isWhole && allWhole(space.view(source.plane));
    if (isWhole && error >= 0.5) {
      direct ??= directPass(space, taps);
      return direct(source, target);
    }
    // A power of two costs no digits, and keeps the spectrum of huge or tiny data in range.
    const exponent = Math.min(Math.max(Math.round(Math.log2(source.largest)), -1000), 1000);
    const isSafe = Math.abs(exponent) + Math.abs(Math.log2(totals.magnitude)) < SAFE_EXPONENT;
    const { routines } = space.arena;
    if (isSafe) sumBlocks(source.plane, target);
    else {
      const scaled = space.plane("spare");
      routines.scalePlane(source.plane, scaled, space.geometry.planeSize, 2 ** -exponent, false);
      sumBlocks(scaled, target);
    }
    if (isWhole || !isSafe)
      routines.scalePlane(target, target, space.geometry.span, isSafe ? 1 : 2 ** exponent, isWhole);
    return isWhole ? 0 : error;
  };
}

function transformFor({ arena, geometry, plan, written }: Workspace, { lengths, blocks, tile }: FftLayout) {
  const outputs = tile.map((length, axis) => length / blocks[axis]);
  const corners = outerSum(blocks.map((count, axis) => multiples(count, outputs[axis] * geometry.strides[axis])));
  const { kernel } = plan.problem;
  const cut = { lengths, outputs, corners, kernelShape: kernel.shape, planeStrides: geometry.strides };
  if (plan.backend === "javascript") return blocksInJavaScript(arena, cut);
  return blocksInWasm(arena, cut, blockProgramOf(lengths, kernel), written);
}

function allWhole(samples: Float64Array): boolean {
  for (let i = 0; i < samples.length; i++) if (Math.floor(samples[i]) !== samples[i]) return false;
  return true;
}
