// The benchmark's simulated data and kernels.
import { kernels } from "@nanvolve/core";

/** Uniform numbers from 0 to 1, the same for the same seed. */
export function uniform(seed) {
  let state = seed;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

const sizeOf = (shape) => shape.reduce((size, length) => size * length);

/** Positive taps that sum to 1, with no symmetry and no factors. */
export function denseKernel(shape) {
  const next = uniform(7919);
  const taps = Float64Array.from({ length: sizeOf(shape) }, () => 0.1 + next());
  const sum = taps.reduce((total, tap) => total + tap);
  return { data: taps.map((tap) => tap / sum), shape };
}

/** No side is a multiple of a vector or a transform, and no result is near a size at which we or malloc change course. */
export const IMAGE = [1901, 2111];

const moffat = (size) => () => kernels.moffat({ gamma: 10, alpha: 2.5, size });
const gaussian = (sigma, ndim) => () => kernels.gaussian({ sigma, ndim });

export const WORKLOADS = [
  { name: "series, 33-tap Gaussian", shape: [3_900_017], kernel: gaussian(4, 1), isSeparable: true },
  { name: "image, dense 3×3", shape: IMAGE, kernel: () => denseKernel([3, 3]) },
  { name: "image, dense 9×9", shape: IMAGE, kernel: () => denseKernel([9, 9]) },
  { name: "image, 33² Gaussian", shape: IMAGE, kernel: gaussian(4, 2), isSeparable: true },
  { name: "image, 129² Moffat", shape: IMAGE, kernel: moffat(129) },
  { name: "cube, 9³ Gaussian", shape: [149, 157, 167], kernel: gaussian(1, 3), isSeparable: true },
];

/** A blank region among scattered gaps needs the most memory. */
export const PEAK_KINDS = {
  "1% gaps": { gaps: 0.01 },
  "no gaps": { gaps: 0 },
  "30% gaps": { gaps: 0.3 },
  "blank region": { gaps: 0, blank: 0.25 },
  float32: { gaps: 0.01, Type: Float32Array },
  "blank region and 1% gaps": { gaps: 0.01, blank: 0.25 },
};

/** Noise from −1 to 3. A share `gaps` of the samples is NaN at random, and a share `blank` in one central box. */
export function noise(shape, { gaps = 0.01, blank = 0, Type = Float64Array } = {}) {
  const next = uniform(104729);
  const data = new Type(sizeOf(shape));
  for (let i = 0; i < data.length; i++) data[i] = next() < gaps ? NaN : 4 * next() - 1;
  const halfSide = blank ** (1 / shape.length) / 2;
  for (let i = 0; blank > 0 && i < data.length; i++) {
    let isInside = true;
    for (let axis = shape.length - 1, rest = i; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
      isInside &&= Math.abs((rest % shape[axis]) / shape[axis] - 0.5) < halfSide;
    }
    if (isInside) data[i] = NaN;
  }
  return { data, shape };
}
