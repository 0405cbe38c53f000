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

export const WORKLOADS = [
  {
    name: "4M series, 33-tap Gaussian",
    shape: [4_000_000],
    kernel: () => kernels.gaussian({ sigma: 4 }),
    isSeparable: true,
  },
  { name: "2048², dense 3×3", shape: [2048, 2048], kernel: () => denseKernel([3, 3]) },
  { name: "2048², dense 9×9", shape: [2048, 2048], kernel: () => denseKernel([9, 9]) },
  {
    name: "2048², 33² Gaussian",
    shape: [2048, 2048],
    kernel: () => kernels.gaussian({ sigma: 4, ndim: 2 }),
    isSeparable: true,
  },
  {
    name: "2048², 129² Moffat",
    shape: [2048, 2048],
    kernel: () => kernels.moffat({ gamma: 10, alpha: 2.5, size: 129 }),
  },
  {
    name: "160³, 9³ Gaussian",
    shape: [160, 160, 160],
    kernel: () => kernels.gaussian({ sigma: 1, ndim: 3 }),
    isSeparable: true,
  },
];

export const DATA_KINDS = {
  "1% gaps": { gaps: 0.01 },
  "no gaps": { gaps: 0 },
  "30% gaps": { gaps: 0.3 },
  "blank region": { gaps: 0, blank: 0.25 },
  float32: { gaps: 0.01, Type: Float32Array },
};

/** A blank region among scattered gaps needs the most memory. */
export const PEAK_KINDS = { ...DATA_KINDS, "blank region and 1% gaps": { gaps: 0.01, blank: 0.25 } };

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
