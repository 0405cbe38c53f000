import type { ArrayInput } from "../arrays/types.js";
import type { ErrorOptions } from "../convolve/options.js";
import type { BoxOptions } from "../models/box-convolve.js";
import type { Model, ParameterValues } from "../models/types.js";

/** A labelled series is weighted by its own variance, unless `weights`, another `variance` or `variance: false` is given. */
export interface FitOptions extends ErrorOptions {
  /** Each sample's inverse variance, 1 / σ². (astropy's weights are 1 / σ: square them.) 0 marks a gap. */
  weights?: ArrayInput;
  /** Non-zero means missing. */
  mask?: ArrayInput;
  /** The most steps in one pass. Default 200. */
  maxIterations?: number;
}

export interface FitResult {
  /** The model with its best values, and the constraints it came with. */
  model: Model;
  /** Each parameter's standard error: 0 if it is fixed, and Infinity if the data do not determine it. */
  errors: ParameterValues;
  /** By two names: `covariance.amplitude.stddev`. Its diagonal is the errors squared. NaN beside an undetermined parameter. */
  covariance: Record<string, ParameterValues>;
  /** Σ weight · residual², over the number of samples used less the number of free parameters. */
  reducedChiSquare: number;
  /** False if the steps ran out, if a window lost its samples, or if a free parameter has no effect on the samples used. */
  converged: boolean;
}

export interface FitPeaksOptions extends FitOptions {
  /** How many peaks to fit. Default 1, or the length of `guess`. */
  npeaks?: number;
  /** Where peaks start: for each, its centre or some of its parameters. Any further peaks are searched for. */
  guess?: readonly (number | ParameterValues)[] | Float64Array | Float32Array;
  /** Which peaks to look for. Default "both". */
  kind?: "both" | "emission" | "absorption";
  /** The shape of each peak, with any constraints. Default `models.gaussian()`. */
  peak?: Model;
  /** A model, the degree of a polynomial, or null for none. Default `models.constant()`. */
  background?: Model | number | null;
  /** The window used in the search. Default `models.box()`. */
  box?: Model;
  /** As in `boxConvolve`. Default: 6 times the peak's width parameter. */
  boxWidth?: BoxOptions["boxWidth"];
  /** Leaves out samples that lie more than this many robust standard deviations from the fit. Default: keep all. */
  outlierSigma?: number;
}

export interface Peak {
  /** The values of the parameters that the peak's model declares for these roles. */
  center: number;
  width: number;
  amplitude: number;
  /** This peak alone. */
  model: Model;
  /** Standard errors, under the names of `model`. */
  errors: ParameterValues;
}

export interface FitPeaksResult extends FitResult {
  /** Those of `guess` in its order, then the others by ascending centre. `model` is their sum, then the background. */
  peaks: Peak[];
  background: Model | null;
  /** The indices of the samples left out as outliers. */
  rejected: number[];
}
