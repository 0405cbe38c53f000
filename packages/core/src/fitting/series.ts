// A labelled series as a fit sees it: its x, its errors as weights, and how its noise is correlated.
import { toFloat64 } from "../arrays/input.js";
import { formatShape } from "../arrays/shape.js";
import type { ArrayInput } from "../arrays/types.js";
import { isLogWavelength } from "../labels/axes.js";
import { isLabelled } from "../labels/input.js";
import type { Labels } from "../labels/types.js";
import { noiseOf } from "../smooth/stages/noise.js";
import { ArgumentError } from "../validation/errors.js";
import { call, option, say } from "../validation/messages.js";
import { measurementOf } from "../variance/arguments.js";
import { correlated } from "../variance/inflation.js";
import { overlapsOf } from "../variance/overlap.js";
import type { FitOptions } from "./types.js";

/** Multiplies a value for each of the caller's samples by their matrix of correlations. */
export type Correlate = (values: Float64Array) => ArrayLike<number>;

export interface FitData<Options> {
  x: ArrayInput;
  y: ArrayInput;
  /** With any variance as `weights`. */
  options: Options;
  correlate?: Correlate;
}

/** The x that models are fitted in: the coordinates, but Ångströms for their logarithms. */
export function abscissaOf({ coords: [x], axisInfo: [info] }: Labels): Float64Array {
  return isLogWavelength(info) ? x.map((log) => 10 ** log) : x;
}

const isArray = (given: unknown) =>
  Array.isArray(given) || ArrayBuffer.isView(given) || (typeof given === "object" && given !== null && "data" in given);

/** The arguments (x, y, options) or (series, options). Only the second takes y's own errors. `check` sees the options first. */
export function fitDataOf<Options extends FitOptions>(
  given: readonly unknown[],
  check: (options: Options) => void,
): FitData<Options> {
  const isSeries = !isArray(given[1]) && given[2] === undefined;
  const [x, y, options = {} as Options] = (isSeries ? [undefined, ...given] : given) as [
    ArrayInput,
    ArrayInput,
    Options?,
  ];
  check(options);
  const { variance, correlation, weights } = options;
  if (isSeries && !isLabelled(y)) {
    const rule = say`is missing, and ${option("y")} has no coordinates of its own`;
    throw new ArgumentError("x", undefined, rule, say`pass ${option("x")} and then ${option("y")}`);
  }
  if (!isSeries && (variance ?? correlation) === undefined) return { x, y, options };
  if (variance && weights)
    throw new ArgumentError("variance", variance, say`and ${option("weights")} both weight the fit`, "pass only one");
  const isOwn = isSeries && !weights;
  const { inputs, labels } = measurementOf(y, { variance: variance ?? (isOwn ? undefined : false), correlation }, "y");
  const { shape } = labels;
  if (shape.length > 1) {
    const remedy = say`take one with ${call("select")} or ${call("collapse")}`;
    throw new ArgumentError("y", shape, `has shape ${formatShape(shape)}, but must be a series`, remedy);
  }
  const summing = { blocks: shape, starts: [] };
  const noise = noiseOf(labels, correlation, { axes: [0], summing: () => summing, wraps: () => false });
  const overlaps = noise.correlation === "unknown" ? [] : overlapsOf(labels, noise.correlation, summing, () => false);
  // An error of 0 is one that nobody estimated.
  const inverse = inputs.variance && toFloat64(inputs.variance, "variance").data.map((own) => (own > 0 ? 1 / own : 0));
  return {
    x: isSeries ? abscissaOf(labels) : x,
    y,
    options: { ...options, weights: inverse ?? weights },
    correlate: overlaps.length > 0 ? (data) => correlated({ data, shape }, [0], overlaps).data : undefined,
  };
}
