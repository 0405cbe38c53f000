import { hasGaps } from "../arrays/gaps.js";
import { toArray, toView, typedArrayName } from "../arrays/input.js";
import type { ArrayInput, NdArray } from "../arrays/types.js";
import { kernelOf } from "../convolve/kernel-argument.js";
import type { ConvolveOptions } from "../convolve/options.js";
import { defaultBackend } from "../engine/backends/choice.js";
import type { Backend } from "../engine/backends/common/backend.js";
import { javascriptBackend } from "../engine/backends/javascript/backend.js";
import { wasmBackend } from "../engine/backends/wasm/backend.js";
import { sumsToZero, totalsOf } from "../engine/problem/taps.js";
import { ArgumentError, warn } from "../validation/errors.js";
import { call, option, say } from "../validation/messages.js";
import { checkOptions, choice, flag, numberWhere } from "../validation/options.js";
import { withGapsAsZero } from "./gaps.js";

export interface ConvolveFftOptions
  extends Pick<ConvolveOptions, "normalizeKernel" | "threads" | "variance" | "correlation"> {
  /** Default "fill". */
  boundary?: "fill" | "wrap";
  /** The value of the padding. Default 0. */
  fillValue?: number;
  /** False gives the whole padded array, in which the data starts at index 0. Default true. */
  crop?: boolean;
  /** True gives fft(data) · fft(kernel), at the padded size. Default false. */
  returnFft?: boolean;
  /** Pads each axis to a power of two. Default true; "wrap" turns it off. */
  fftPad?: boolean;
  /** Pads each axis to the sum of the two sizes. The boundary overrides it: "fill" turns it on, and "wrap" off. */
  psfPad?: boolean;
  /** Gives NaN no weight, and divides by the convolved weight. Needs a normalised kernel. By default NaN counts as 0. */
  interpolateNan?: boolean;
  /** Gives the padding no weight, and divides by the convolved weight. Needs a normalised kernel. Default false. */
  ignoreEdgeZeros?: boolean;
  /** A convolved weight below this gives NaN. At the default, 0, an output with no weight is 0. */
  minWt?: number;
  /** Silences the warnings. Default false. */
  quiet?: boolean;
  /** The FFT to use. By default the engine takes its fastest method, which for a small kernel is no FFT at all. */
  fftType?: "wasm" | "fft.js";
}

const OPTION_NAMES = [
  ...["boundary", "fillValue", "crop", "returnFft", "fftPad", "psfPad", "interpolateNan", "ignoreEdgeZeros"],
  ...["minWt", "normalizeKernel", "quiet", "fftType", "threads", "variance", "correlation"],
];

/** A call of `convolveFft`, checked. In its samples and its padding, NaN means no weight. */
export interface FftCall {
  samples: NdArray;
  kernel: NdArray<Float64Array>;
  /** Undefined under "wrap". */
  padding: number | undefined;
  /** Undefined for a plain sum. */
  minWt: number | undefined;
  crop: boolean;
  returnFft: boolean;
  fftPad: boolean;
  backend: Backend;
  engine: Pick<ConvolveOptions, "method" | "threads">;
}

export function fftCallOf(data: ArrayInput, kernelInput: ArrayInput, options: ConvolveFftOptions): FftCall {
  checkOptions("convolveFft", options, OPTION_NAMES);
  const samples = toArray(data, "data");
  const tell = flag("quiet", options.quiet) ? () => {} : warn;
  const kernel = kernelOf(kernelInput, options.normalizeKernel, tell);
  if (kernel.shape.length !== samples.shape.length) {
    const rule = `is ${kernel.shape.length}-D but data is ${samples.shape.length}-D`;
    throw new ArgumentError(
      "kernel",
      kernel.shape,
      rule,
      "give both one rank",
      say`use ${call("convolve")} with ${option("axes")}`,
    );
  }
  const { fillValue = 0, minWt = 0, fftType, threads } = options;
  numberWhere("fillValue", fillValue, "a number", () => true);
  numberWhere("minWt", minWt, "a weight from 0 to 1", (weight) => weight >= 0 && weight <= 1);
  flag("psfPad", options.psfPad);
  const boundary = choice("boundary", options.boundary, ["fill", "wrap"]);

  const interpolateNan = flag("interpolateNan", options.interpolateNan);
  const ignoreEdgeZeros = flag("ignoreEdgeZeros", options.ignoreEdgeZeros);
  const isWeighted = (interpolateNan || ignoreEdgeZeros) && isNormalised(kernel, kernelInput, options);
  if ((interpolateNan || ignoreEdgeZeros) && !isWeighted) {
    const needy = option(interpolateNan ? "interpolateNan" : "ignoreEdgeZeros");
    tell(
      "plain-sum",
      say`${call("convolveFft")} gives the plain sum: ${needy} needs a kernel that sums to 1, and this one sums to ${totalsOf(kernel.data).sum}`,
      say`pass ${option("normalizeKernel", true)}`,
    );
  }
  const keepsNan = isWeighted && interpolateNan;
  const zeroesGaps = !keepsNan && hasGaps(samples);
  if (zeroesGaps && !interpolateNan) {
    tell(
      "gaps-as-zero",
      say`${call("convolveFft")} counts NaN as 0`,
      say`pass ${option("interpolateNan", true)} to interpolate`,
      say`${option("quiet", true)} to silence this`,
    );
  }
  const padding = isWeighted && ignoreEdgeZeros ? Number.NaN : keepsNan ? fillValue : fillValue || 0;

  return {
    samples: zeroesGaps ? withGapsAsZero(samples) : samples,
    kernel,
    padding: boundary === "wrap" ? undefined : padding,
    minWt: isWeighted ? minWt : undefined,
    crop: flag("crop", options.crop, true),
    returnFft: flag("returnFft", options.returnFft),
    fftPad: flag("fftPad", options.fftPad, true),
    backend: backendOf(fftType),
    engine: { method: fftType === undefined ? "auto" : "fft", threads },
  };
}

function isNormalised(kernel: NdArray<Float64Array>, input: ArrayInput, options: ConvolveFftOptions): boolean {
  const totals = totalsOf(kernel.data);
  if (options.normalizeKernel) return !sumsToZero(totals);
  // 1e-8 is the classic function's tolerance, which a kernel stored in float32 cannot meet.
  return Math.abs(totals.sum - 1) < (typedArrayName(toView(input, "kernel").data) === "Float32Array" ? 1e-6 : 1e-8);
}

function backendOf(fftType: unknown): Backend {
  if (choice("fftType", fftType, ["wasm", "fft.js"]) === "fft.js") return javascriptBackend;
  if (fftType === undefined || defaultBackend() === wasmBackend) return defaultBackend();
  throw new ArgumentError(
    "fftType",
    fftType,
    'is "wasm", but WebAssembly SIMD is unavailable here',
    say`use ${option("fftType", "fft.js")}`,
  );
}
