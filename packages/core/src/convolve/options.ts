// The options of `convolve`. `smooth` shares some of them.
import type { ArrayInput, FloatArray, NdArray } from "../arrays/types.js";
import type { Boundary, Mode } from "../engine/problem/options.js";
import { ArgumentError } from "../validation/errors.js";
import { option, say } from "../validation/messages.js";
import { aNumber, declared, must, type OptionsOf, oneOf, yesOrNo } from "../validation/option-table.js";
import { choice } from "../validation/options.js";
import { BOUNDARIES } from "./boundary-argument.js";

const MODES = ["same", "full", "valid"] as const;

export const anArray = (help: string) => declared<ArrayInput>({ help, takes: ["array"], placeholder: "file" });

export const BOUNDARY = declared<Boundary | readonly Boundary[]>({
  help: "what lies past the edges; a list has a rule for each axis",
  takes: ["text"],
  takesList: true,
  choices: BOUNDARIES,
  placeholder: "rule",
});

/** What every call that propagates errors has. */
export const ERROR_OPTIONS = {
  /** Each sample's variance, or one number for all; by default the data's own. `false` gives a result without one. */
  variance: declared<ArrayInput | number | false>({
    help: "each sample's variance, or one number, in place of the data's own",
    takes: ["array", "number", "boolean"],
    placeholder: "file",
  }),
  /**
   * "none": the noise is independent. "beam", or a FWHM: it is white noise seen through the beam, or through that Gaussian.
   * By default it is as earlier calls left it, or else "beam" if the data has one, or else "none".
   */
  correlation: declared<
    | "none"
    | "beam"
    | number
    | (string & {})
    | readonly (number | string)[]
    | { major: string; minor: string; angle?: number }
  >({
    help: "how the noise of neighbours is correlated: none, beam, or the FWHM that white noise was seen through",
    takes: ["number", "text", "object"],
    takesList: true,
    placeholder: "width",
  }),
};

/** What every call that takes a mean of samples has. */
export const SHARED_OPTIONS = {
  /** Non-zero means missing. Like `weights` and `variance`, it has the data's shape or that of its trailing axes. */
  mask: anArray("non-zero means missing"),
  /** Each sample's weight. The kernel must have no negative tap. */
  weights: anArray("each sample's weight"),
  ...ERROR_OPTIONS,
  /** Outputs are NaN where less than this share of the kernel fell on valid samples. Default 0. */
  minCoverage: aNumber(
    "share",
    "give NaN where less of the kernel fell on valid samples",
    "a share from 0 to 1",
    (share) => share >= 0 && share <= 1,
  ),
  /** True adds a `coverage` array to the result: the share of the kernel that fell on valid samples. */
  coverage: yesOrNo("give the share of the kernel that fell on valid samples too"),
  /** The most threads to use, the calling one included. Default: one for each core. */
  threads: aNumber(
    "n",
    "the most threads to use",
    "a whole number, 1 or more",
    (count) => count >= 1 && count === Math.floor(count),
  ),
  /** Called now and then with the share of the work done, and last with 1. */
  onProgress: declared<(done: number) => void>({
    help: "called now and then with the share of the work done",
    takes: ["function"],
    isForPrograms: true,
    check: must("a function that takes the share done", (value) => typeof value === "function"),
  }),
};

export const CONVOLVE_OPTIONS = {
  /** One rule, or one for each of `axes`, or else for each of the data's. Default "fill"; with `weights`, "ignore". */
  boundary: BOUNDARY,
  /** The value of the padding under boundary "fill", and of gaps under nanTreatment "fill". Default 0. */
  fillValue: aNumber("value", "the value of padding and of filled gaps", "a number", () => true),
  /** Default "same". */
  mode: declared<Mode>({
    ...oneOf(MODES, "which outputs to keep"),
    check(name, mode) {
      if (!BOUNDARIES.includes(mode as Boundary)) return void choice(name, mode, MODES);
      const rule = `is "${mode}", but must be "same", "full" or "valid"`;
      throw new ArgumentError(name, mode, rule, say`pass ${option("boundary", mode)}`);
    },
  }),
  /** Default "interpolate". */
  nanTreatment: oneOf(["interpolate", "renormalize", "fill", "propagate"], "what a missing sample contributes"),
  /** True divides the kernel by its sum; a function gives the divisor. Default false. */
  normalizeKernel: declared<boolean | ((kernel: NdArray<Float64Array>) => number)>({
    help: "divide the kernel by its sum",
    takes: ["boolean", "function"],
  }),
  /** Puts NaN back wherever a sample was missing. Default false. */
  preserveNan: yesOrNo("put NaN back wherever a sample was missing"),
  /** The data's axes that a lower-rank kernel runs along: [1, 2] smooths each plane of a cube. */
  axes: declared<readonly number[]>({
    help: "the axes that the kernel runs along",
    takes: ["number"],
    takesList: true,
  }),
  /** Default "auto", which picks the fastest. */
  method: oneOf(["auto", "direct", "separable", "fft"], "the algorithm; all give the same answer"),
  /** An array of the result's size and type to write into. It must not share memory with an input. */
  out: declared<NdArray | FloatArray>({ help: "an array to write the result into", takes: ["array"] }),
  ...SHARED_OPTIONS,
};

export const STOPPING_OPTIONS = {
  /** Aborting stops the work, and rejects the promise with the signal's reason. */
  signal: declared<AbortSignal>({
    help: "stops the work when aborted",
    takes: ["signal"],
    isForPrograms: true,
    check: must(
      "an AbortSignal, such as controller.signal",
      (signal) => typeof (signal as AbortSignal | null)?.throwIfAborted === "function",
    ),
  }),
};

export const CONVOLVE_ASYNC_OPTIONS = { ...CONVOLVE_OPTIONS, ...STOPPING_OPTIONS };

export interface ErrorOptions extends OptionsOf<typeof ERROR_OPTIONS> {}
export interface SharedOptions extends OptionsOf<typeof SHARED_OPTIONS, ErrorOptions> {}
export interface ConvolveOptions extends OptionsOf<typeof CONVOLVE_OPTIONS, SharedOptions> {}
export interface ConvolveAsyncOptions extends OptionsOf<typeof STOPPING_OPTIONS>, ConvolveOptions {}
