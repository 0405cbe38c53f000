import { toFloat64 } from "../arrays/input.js";
import { robustSigmaOf } from "../arrays/rank.js";
import { advance, checkSize, formatShape, sizeOf, stridesOf } from "../arrays/shape.js";
import type { ArrayInput } from "../arrays/types.js";
import { defaultBackend } from "../engine/backends/choice.js";
import { MAX_TAPS } from "../engine/problem/taps.js";
import type { Header } from "../labels/keywords.js";
import { ArgumentError } from "../validation/errors.js";
import { call, option, say } from "../validation/messages.js";
import { checkOptions } from "../validation/options.js";
import { FWHM_PER_SIGMA } from "./gaussian.js";
import { positive } from "./options.js";
import { statedScaleOf } from "./pixel-scale.js";
import { centresOf, resampled, withShape } from "./resample.js";
import { type Kernel, toUnitSum } from "./sampling.js";
import { spectrumOf } from "./spectrum.js";

export interface MatchingOptions {
  /** How strongly ripples in the kernel are held down. By default, as strongly as still gives the target's peak. */
  regularization?: number;
}

/**
 * The kernel that turns one centred point-spread function into a wider one. It sums to 1, and has an odd size. If the images
 * state a pixel scale it does too, so that `smooth` can take it to the data's.
 *
 * @example
 * const sharp = kernels.gaussian({ sigma: 2, ndim: 2, size: 41 });
 * kernels.matching(sharp, kernels.gaussian({ sigma: 4, ndim: 2, size: 41 })); // a Gaussian of sigma √12
 */
export function matching(from: ArrayInput, to: ArrayInput, options?: MatchingOptions): Kernel {
  checkOptions("kernels.matching", options, ["regularization"]);
  const given = options?.regularization;
  return matchingKernel([from, to], ["from", "to"], {
    regularization: given === undefined ? given : positive("regularization", given),
  });
}

/** The regularisations that are tried, until the peak is right to this share, or to its noise. */
const REGULARIZATIONS = [1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11, 1e-12];
const PEAK_ERROR = 0.002;
/** The share of the target, in the root of its summed squares, that may be missed besides its noise. */
const MOST_RESIDUAL = 0.05;

/** `names` are the two arguments' in errors. `scale` is that of an image which states none. */
export function matchingKernel(
  inputs: [from: ArrayInput, to: ArrayInput],
  names: string[],
  { regularization, scale: assumed }: MatchingOptions & { scale?: number[] },
): Kernel & { header?: Header } {
  const { images, scale } = onOneGrid(inputs, names, assumed);
  const shape = images[0].shape.map((length, axis) => Math.max(length, images[1].shape[axis]) | 1);
  checkSize("kernel", shape, MAX_TAPS, "cut the images down to the part that holds the light");
  const [source, target] = images.map((image) => withShape(image, shape));
  const filter = wienerFilter(source, target);
  let match = filter(regularization ?? REGULARIZATIONS[0]);
  const noise = noiseOf(images[1]);
  const tolerance = Math.max(PEAK_ERROR, 3 * Math.max(...images.map((image) => noiseOf(image) / peakOf(image))));
  for (const weaker of regularization === undefined ? REGULARIZATIONS.slice(1) : []) {
    if (match.peakError <= tolerance) break;
    const next = filter(weaker);
    // A kernel that adds to the data's noise is sharpening, not smoothing.
    if (next.noiseGain > 1.001) break;
    match = next;
  }
  const residual = Math.sqrt(Math.max(0, match.missed - images[1].data.length * noise ** 2) / squaresOf(target.data));
  if (regularization === undefined && residual > MOST_RESIDUAL) {
    const rule = say`has detail that ${option(names[0])} lacks, so the match would be off by ${Math.round(100 * residual)}%`;
    throw new ArgumentError(
      names[1],
      inputs[1],
      rule,
      "pass a wider one",
      say`accept that by giving ${call("kernels.matching")} a ${option("regularization")}`,
    );
  }
  const { real, imag } = spectrumOf(defaultBackend(), { data: match.hartley, shape });
  const kernel = toUnitSum({ data: real.map((value, i) => value - imag[i]), shape });
  return scale ? { ...kernel, header: { CD1_1: scale[1], CD2_2: scale[0] } } : kernel;
}

/**
 * Wiener's filter with a penalty on the kernel's Laplacian L (Boucaud et al. 2016): K = T conj(S) / (|S|² + μ |L|²). L vanishes
 * at low frequencies, so the flux and the width are kept.
 */
function wienerFilter(from: Kernel, to: Kernel) {
  const { shape } = from;
  const count = sizeOf(shape);
  const [source, target] = [from, to].map((image) => spectrumOf(defaultBackend(), image));
  const [peak, strides] = [to.data.indexOf(peakOf(to)), stridesOf(shape)];
  const [products, penalties, atPeak] = Array.from({ length: 3 }, () => new Float64Array(count));
  const index = shape.map(() => 0);
  for (let i = 0; i < count; i++, advance(index, shape)) {
    let [laplacian, delay, toPeak] = [0, 0, 0];
    index.forEach((own, axis) => {
      const phase = (2 * Math.PI * own) / shape[axis];
      laplacian += 2 - 2 * Math.cos(phase);
      // This delay puts the kernel's centre in the middle.
      delay += phase * (shape[axis] >> 1);
      toPeak += phase * (Math.floor(peak / strides[axis]) % shape[axis]);
    });
    const real = target.real[i] * source.real[i] + target.imag[i] * source.imag[i];
    const imag = target.imag[i] * source.real[i] - target.real[i] * source.imag[i];
    // A real kernel's Hartley transform, Re − Im, is real, and is its own inverse.
    products[i] = (real - imag) * Math.cos(delay) + (real + imag) * Math.sin(delay);
    penalties[i] = laplacian ** 2;
    atPeak[i] = target.real[i] * Math.cos(toPeak) - target.imag[i] * Math.sin(toPeak);
  }
  return (regularization: number) => {
    const hartley = new Float64Array(count);
    let [missed, lost] = [0, 0];
    for (let i = 0; i < count; i++) {
      const divisor = source.real[i] ** 2 + source.imag[i] ** 2 + regularization * penalties[i];
      const share = (regularization * penalties[i]) / divisor;
      hartley[i] = products[i] / divisor;
      missed += (target.real[i] ** 2 + target.imag[i] ** 2) * share ** 2;
      lost += atPeak[i] * share;
    }
    return {
      hartley,
      missed: missed / count,
      peakError: Math.abs(lost) / count / to.data[peak],
      noiseGain: squaresOf(hartley) / count,
    };
  };
}

const squaresOf = (values: Float64Array) => values.reduce((sum, value) => sum + value * value, 0);
const peakOf = ({ data }: Kernel) => data.reduce((most, value) => Math.max(most, value), 0);

/** The scatter between neighbours in the first and last tenth of an image, where little of its light is. */
function noiseOf({ data }: Kernel): number {
  const count = Math.floor(data.length / 10);
  const differences = new Float64Array(2 * count).map((_, i) => {
    const at = i < count ? i : data.length - 2 - (i - count);
    return data[at + 1] - data[at];
  });
  return count < 4 ? 0 : robustSigmaOf(differences) / Math.SQRT2;
}

/** Both images with a sum of 1, on the coarser of their scales, and with their centres aligned. */
function onOneGrid(inputs: ArrayInput[], names: string[], assumed?: number[]): { images: Kernel[]; scale?: number[] } {
  const given = inputs.map((input, own) => checked(input, names[own]));
  if (given[0].shape.length !== given[1].shape.length) {
    const rule = say`has shape ${formatShape(given[1].shape)}, but ${option(names[0])} has ${formatShape(given[0].shape)}`;
    throw new ArgumentError(names[1], inputs[1], rule, "give both as many axes");
  }
  const stated = inputs.map((input, own) => statedScaleOf(input, given[own].shape, names[own]));
  const [first, second] = stated.map((own) => own ?? assumed ?? stated.find(Boolean));
  const scale =
    stated.some(Boolean) && first && second ? first.map((size, axis) => Math.max(size, second[axis])) : undefined;
  const placings = given.map((image, own) =>
    centresOf(image).map((centre, axis) => ({
      centre,
      step: scale ? ([first, second][own] as number[])[axis] / scale[axis] : 1,
    })),
  );
  const isAligned = placings[0].every(({ centre, step }, axis) => {
    const other = placings[1][axis];
    return (
      step === other.step &&
      2 * (centre - other.centre) === given[0].shape[axis] - given[1].shape[axis] &&
      (centre - other.centre) % 1 === 0
    );
  });
  const images = isAligned ? given : given.map((image, own) => resampled(image, placings[own]));
  const [own, wanted] = images.map(widthOf);
  if (wanted >= own * (1 - (isAligned ? 1e-3 : 1e-2))) return { images, scale };
  const rule = say`is ${wanted.toPrecision(3)} samples wide, which is finer than the ${own.toPrecision(3)} of ${option(names[0])}`;
  throw new ArgumentError(
    names[1],
    inputs[1],
    rule,
    "pass one at least that wide",
    "smooth the other image to this one",
  );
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

/** The FWHM of the round Gaussian that has the same sum of squares. Unlike a variance, it is not ruled by faint wings. */
function widthOf({ data, shape }: Kernel): number {
  return (FWHM_PER_SIGMA * squaresOf(data) ** (-1 / shape.length)) / (2 * Math.sqrt(Math.PI));
}
