// The discrete Fourier transform of a whole array, of any rank and any lengths.

import type { NdArray } from "../arrays/types.js";
import type { Backend } from "../engine/backends/common/backend.js";

export interface Complex {
  real: Float64Array;
  imag: Float64Array;
}

export function powerOfTwoAtLeast(length: number): number {
  let power = 1;
  while (power < length) power *= 2;
  return power;
}

/** X[f] = Σ x[n] exp(−2πi f·n / shape), as `numpy.fft.fftn` gives it. */
export function spectrumOf(backend: Backend, { data, shape }: NdArray): Complex {
  let values: Complex = { real: Float64Array.from(data), imag: new Float64Array(data.length) };
  // Each turn transforms the last axis and moves it to the front, so after the last turn the axes are back in order.
  for (const length of [...shape].reverse()) {
    if (length === 1) continue;
    if (length === powerOfTwoAtLeast(length)) backend.transformLines(values.real, values.imag, length);
    else bluestein(backend, values, length);
    values = { real: transpose(values.real, length), imag: transpose(values.imag, length) };
  }
  return values;
}

/** Multiplies `values` by `factors` in place. The factors repeat if they are fewer. */
export function multiply({ real, imag }: Complex, factors: Complex): void {
  for (let start = 0; start < real.length; start += factors.real.length) {
    for (let j = 0, i = start; j < factors.real.length; i++, j++) {
      const product = real[i] * factors.real[j] - imag[i] * factors.imag[j];
      imag[i] = real[i] * factors.imag[j] + imag[i] * factors.real[j];
      real[i] = product;
    }
  }
}

function transpose(values: Float64Array, width: number): Float64Array {
  const height = values.length / width;
  const turned = new Float64Array(values.length);
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) turned[x * height + y] = values[y * width + x];
  return turned;
}

/** The points that Bluestein's method transforms at a time, so that its memory does not follow the array. */
const BATCH = 2 ** 16;

/**
 * Transforms lines of any length n in place. With the chirp c[j] = exp(−πi j² / n), X = c · ((x · c) ∗ conj c),
 * and that convolution can be done by transforms whose length is a power of two.
 */
function bluestein(backend: Backend, values: Complex, length: number): void {
  const padded = powerOfTwoAtLeast(2 * length - 1);
  const chirp = zeros(length);
  const filter = zeros(padded);
  // j² is kept modulo 2n, the chirp's period, so that the angle stays exact.
  for (let j = 0, square = 0; j < length; square = (square + 2 * j++ + 1) % (2 * length)) {
    chirp.real[j] = Math.cos((Math.PI * square) / length);
    chirp.imag[j] = -Math.sin((Math.PI * square) / length);
    for (const at of [j, (padded - j) % padded]) {
      filter.real[at] = chirp.real[j] / padded;
      filter.imag[at] = -chirp.imag[j] / padded;
    }
  }
  backend.transformLines(filter.real, filter.imag, padded);

  multiply(values, chirp);
  const lines = values.real.length / length;
  const step = Math.ceil(BATCH / padded);
  for (let first = 0; first < lines; first += step) {
    const count = Math.min(step, lines - first);
    const work = zeros(count * padded);
    const copyLines = (copy: (line: Float64Array, workLine: Float64Array) => void) => {
      for (const part of ["real", "imag"] as const) {
        for (let n = 0; n < count; n++) {
          const start = (first + n) * length;
          copy(values[part].subarray(start, start + length), work[part].subarray(n * padded, n * padded + length));
        }
      }
    };
    copyLines((line, workLine) => workLine.set(line));
    backend.transformLines(work.real, work.imag, padded);
    multiply(work, filter);
    // With its parts swapped, the forward transform is the backward one.
    backend.transformLines(work.imag, work.real, padded);
    copyLines((line, workLine) => line.set(workLine));
  }
  multiply(values, chirp);
}

function zeros(length: number): Complex {
  return { real: new Float64Array(length), imag: new Float64Array(length) };
}
