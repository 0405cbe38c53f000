import { multiples, outerSum } from "../../arrays/shape.js";
import type { Address } from "../backends/common/address.js";
import type { Blocks } from "../backends/common/blocks.js";
import type { FftLayout } from "../plan/fft-layout.js";
import type { TapTotals } from "../problem/taps.js";
import { directPass } from "./direct.js";
import type { MethodContext, Pass } from "./method.js";

/**
 * Bounds an FFT convolution's error, as a share of the largest sample times sum(|k|). The worst case found is a
 * single tap on samples that all have the largest magnitude, at 14 epsilon; smooth kernels stay under 5.
 */
export const ROUND_OFF = 32 * Number.EPSILON;
/**
 * Sums within this share of the bound are taken for 0. So a window of zeros gives exactly 0, and data and taps with no
 * negative value give none. The worst error and this together are still within the bound.
 */
export const FLUSHED = 1 / 2;
/** Data and taps that are together within this many powers of two of 1 need no scaling. */
const SAFE_EXPONENT = 500;

/**
 * Overlap-save. Sums of whole numbers come out exact: by rounding, or by the direct method when they are too large.
 * The source may be the target, since a block's sums overwrite only samples that it and earlier blocks read. The
 * exception is the one sample more that fills the last vector of a row of odd length.
 */
export function fftMethod(
  context: MethodContext,
  layout: FftLayout,
  borrowBuffer: (use: (buffer: Address) => number) => number,
): (taps: Float64Array, totals: TapTotals) => Pass {
  const { arena, geometry } = context.passes;
  const { shape } = context.plan.problem.kernel;
  const transform = context.passes.fft(blocksOf(layout, shape, geometry.strides));
  const readsPastRows = shape[shape.length - 1] % 2 === 0;
  const withCopy = (samples: Address, factor: number, use: (copy: Address) => number) =>
    borrowBuffer((copy) => {
      arena.routines.scale(samples, copy, geometry.paddedSize, factor, false);
      return use(copy);
    });
  return (taps, totals) => {
    const sumBlocks = transform(taps);
    let direct: Pass | undefined;
    return ({ address, largest }, target) => {
      const error = ROUND_OFF * largest * totals.magnitude;
      const isWhole = totals.isWhole && arena.routines.areWhole(address, geometry.paddedSize);
      if (isWhole && error >= 0.5) {
        return withCopy(address, 1, (copy) => {
          direct ??= directPass(context, taps);
          return direct({ address: copy, largest }, target);
        });
      }
      // A power of two costs no digits, and keeps the spectrum of huge or tiny data in range.
      const exponent = Math.min(Math.max(Math.round(Math.log2(largest)), -1000), 1000);
      const scale = isInRange(largest, totals) ? 1 : 2 ** exponent;
      const sum = (samples: Address) => {
        sumBlocks(samples, target, FLUSHED * ROUND_OFF * (largest / scale) * totals.magnitude);
        if (isWhole || scale !== 1) arena.routines.scale(target, target, geometry.span, scale, isWhole);
        return isWhole ? 0 : error;
      };
      return scale !== 1 || (readsPastRows && address === target) ? withCopy(address, 1 / scale, sum) : sum(address);
    };
  };
}

/** Whether samples up to this size can be transformed as they are. */
export function isInRange(largest: number, { magnitude }: TapTotals): boolean {
  return Math.abs(Math.log2(largest)) + Math.abs(Math.log2(magnitude)) < SAFE_EXPONENT;
}

export function blocksOf({ lengths, blocks, tile }: FftLayout, kernelShape: number[], paddedStrides: number[]): Blocks {
  const outputs = tile.map((length, axis) => length / blocks[axis]);
  const corners = outerSum(blocks.map((count, axis) => multiples(count, outputs[axis] * paddedStrides[axis])));
  return { lengths, outputs, corners, kernelShape, paddedStrides };
}
