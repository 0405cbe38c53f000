import { toFloat64 } from "../arrays/input.js";
import { advance, checkSize, formatShape, sizeOf, stridesOf } from "../arrays/shape.js";
import type { ArrayInput, NdArray } from "../arrays/types.js";
import { spectrumOf } from "../compat/spectrum.js";
import { defaultBackend } from "../engine/backends/choice.js";
import { MAX_TAPS } from "../engine/problem/taps.js";
import { ArgumentError, warn } from "../validation/errors.js";
import { call, option, say, type Words } from "../validation/messages.js";
import { checkOptions } from "../validation/options.js";
import { FWHM_PER_SIGMA } from "./gaussian.js";
import { positive } from "./options.js";
import { type Kernel, toUnitSum } from "./sampling.js";

export interface MatchingOptions {
  /** How strongly ripples in the kernel are held down. Raise it for noisy images. Default 1e-4. */
  regularization?: number;
}

/**
 * The kernel that turns one point-spread function into a wider one. Both are centred images on the same pixel scale. It sums
 * to 1, and has the size of the larger image, rounded up to an odd number.
 *
 * @example
 * const sharp = kernels.gaussian({ sigma: 2, ndim: 2, size: 41 });
 * kernels.matching(sharp, kernels.gaussian({ sigma: 4, ndim: 2, size: 41 })); // a Gaussian of sigma √12
 */
export function matching(from: ArrayInput, to: ArrayInput, options?: MatchingOptions): Kernel {
  checkOptions("kernels.matching", options, ["regularization"]);
  return matchingKernel(from, to, ["from", "to"], positive("regularization", options?.regularization ?? 1e-4));
}

/** The share of the target, in the root of its summed squares, that may be missed without a warning. */
const MOST_RESIDUAL = 0.05;

/**
 * Wiener's filter with a penalty on the kernel's Laplacian L (Boucaud et al. 2016): K = T conj(S) / (|S|² + μ |L|²). L vanishes
 * at low frequencies, so the flux and the width are kept. `names` are the two arguments' in errors.
 */
export function matchingKernel(from: ArrayInput, to: ArrayInput, names: string[], regularization = 1e-4): Kernel {
  const images = [from, to].map((input, own) => checked(input, names[own]));
  checkPair(images, names);
  const shape = images[0].shape.map((length, axis) => Math.max(length, images[1].shape[axis]) | 1);
  checkSize("kernel", shape, MAX_TAPS, "cut the images down to the part that holds the light");
  const [source, target] = images.map((image) => spectrumOf(defaultBackend(), centred(image, shape)));
  // A real kernel's Hartley transform, Re − Im, is real, and is its own inverse.
  const hartley = new Float64Array(sizeOf(shape));
  const index = shape.map(() => 0);
  let [missed, whole] = [0, 0];
  for (let i = 0; i < hartley.length; i++, advance(index, shape)) {
    const phases = index.map((own, axis) => (2 * Math.PI * own) / shape[axis]);
    const penalty = regularization * phases.reduce((sum, phase) => sum + 2 - 2 * Math.cos(phase), 0) ** 2;
    const divisor = source.real[i] ** 2 + source.imag[i] ** 2 + penalty;
    const real = (target.real[i] * source.real[i] + target.imag[i] * source.imag[i]) / divisor;
    const imag = (target.imag[i] * source.real[i] - target.real[i] * source.imag[i]) / divisor;
    // This delay puts the kernel's centre in the middle.
    const delay = phases.reduce((sum, phase, axis) => sum + phase * (shape[axis] >> 1), 0);
    hartley[i] = (real - imag) * Math.cos(delay) + (real + imag) * Math.sin(delay);
    const power = target.real[i] ** 2 + target.imag[i] ** 2;
    whole += power;
    missed += power * (penalty / divisor) ** 2;
  }
  if (missed > MOST_RESIDUAL ** 2 * whole)
    warn(
      "poor-match",
      say`${option(names[1])} has detail that ${option(names[0])} lacks, so the match is off by ${Math.round(100 * Math.sqrt(missed / whole))}%`,
      say`use a wider ${option(names[1])}`,
    );
  const { real, imag } = spectrumOf(defaultBackend(), { data: hartley, shape });
  return toUnitSum({ data: real.map((value, i) => value - imag[i]), shape });
}

/** A copy that sums to 1. */
function checked(input: ArrayInput, name: string): Kernel {
  const { data, shape } = toFloat64(input, name);
  const sum = data.reduce((total, value) => total + value, 0);
  if (sum > 0 && Number.isFinite(sum)) return { data: data.map((value) => value / sum), shape };
  if (Number.isFinite(sum)) throw new ArgumentError(name, input, `sums to ${sum}, but must sum to more than 0`);
  throw new ArgumentError(
    name,
    input,
    "has gaps or infinities",
    say`fill them first, as ${call("interpolateNans")} does`,
  );
}

function checkPair([from, to]: Kernel[], names: string[]): void {
  const refuse = (rule: Words, ...remedies: Words[]) => new ArgumentError(names[1], to, rule, ...remedies);
  if (from.shape.length !== to.shape.length || from.shape.some((length, axis) => (length + to.shape[axis]) % 2 === 1))
    throw refuse(
      say`has shape ${formatShape(to.shape)} and ${option(names[0])} has ${formatShape(from.shape)}, so their centres cannot be aligned`,
      `along each axis make both odd or both even`,
    );
  const [own, wanted] = [from, to].map(widthOf);
  if (wanted < own * (1 - 1e-3))
    throw refuse(
      say`is ${wanted.toPrecision(3)} samples wide, which is finer than the ${own.toPrecision(3)} of ${option(names[0])}`,
      "pass one at least that wide",
      "smooth the other image to this one",
    );
}

/** The FWHM of the round Gaussian that has the same sum of squares. Unlike a variance, it is not ruled by faint wings. */
function widthOf({ data, shape }: Kernel): number {
  const squares = data.reduce((sum, value) => sum + value * value, 0);
  return (FWHM_PER_SIGMA * squares ** (-1 / shape.length)) / (2 * Math.sqrt(Math.PI));
}

function centred(image: Kernel, shape: number[]): NdArray {
  const data = new Float64Array(sizeOf(shape));
  const strides = stridesOf(shape);
  const index = shape.map(() => 0);
  for (const value of image.data) {
    data[index.reduce((sum, i, axis) => sum + (i + ((shape[axis] - image.shape[axis]) >> 1)) * strides[axis], 0)] =
      value;
    advance(index, image.shape);
  }
  return { data, shape };
}
