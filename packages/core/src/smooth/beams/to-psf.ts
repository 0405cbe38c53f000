// Takes an image from one point-spread function to another.
import type { ArrayInput } from "../../arrays/types.js";
import { matchingKernel } from "../../kernels/matching.js";
import { pixelScaleOf } from "../../kernels/pixel-scale.js";
import type { Kernel } from "../../kernels/sampling.js";
import type { Labels } from "../../labels/types.js";
import type { SmoothToOptions } from "../options/table.js";

/** A point-spread function that states no scale has the data's. */
export function kernelToPsf(labels: Labels, { from, psf }: SmoothToOptions): Kernel {
  const images = [from?.psf, psf] as [ArrayInput, ArrayInput];
  return matchingKernel(images, ["from.psf", "psf"], { scale: pixelScaleOf(labels) });
}
