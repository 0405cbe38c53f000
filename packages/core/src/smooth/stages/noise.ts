// What one call does about errors: which correlation it assumes, how it allows for that, and what its result remembers.
import type { View } from "../../arrays/input.js";
import { advance, positionOf, sizeOf, stridesOf } from "../../arrays/shape.js";
import type { NdArray } from "../../arrays/types.js";
import { trusted } from "../../convolve/array-arguments.js";
import type { SharedOptions } from "../../convolve/options.js";
import { lazily } from "../../engine/caches/once.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import { beamInDegrees } from "../../labels/beam.js";
import { correlationOfBeam, termsOfBeam } from "../../labels/correlation.js";
import { skyFrameOf } from "../../labels/projection.js";
import type { Labels } from "../../labels/types.js";
import type { Correlation, CorrelationTerm } from "../../noise/correlation.js";
import { FWHM_PER_SIGMA } from "../../noise/terms.js";
import { ArgumentError } from "../../validation/errors.js";
import { option, say } from "../../validation/messages.js";
import { bounded, errorsAt, formOf, hasGaps, interiorOf, isWide } from "../../variance/bound.js";
import { inflated } from "../../variance/inflation.js";
import type { Factor } from "../../variance/lags.js";
import { overlapsOf, type Summing, samplesReached } from "../../variance/overlap.js";
import { suitsFloat32, timesFactor, varianceScaleOf } from "../../variance/range.js";
import { spreadOf } from "../widths/spans.js";
import { planeAt, putPlane } from "./planes.js";
import { responseOf } from "./response.js";
import { viewOf } from "./stage.js";

/** A call's sums, as far as errors depend on them. */
export interface Sums {
  /** The axes that they mix, which a `correlation` in samples is along. */
  axes: readonly number[];
  /** Their kernel or blocks: for one plane of a stack of sky images, or else the typical ones. */
  summing(plane?: number): Summing;
  /** Whether that differs from plane to plane. */
  isByPlane?: boolean;
  wraps(axis: number): boolean;
  threads?: number;
}

export interface Noise {
  correlation: Correlation;
  /** Whether that is the beam's. */
  isOfBeam: boolean;
  /** For the history. */
  words: string;
  /** How many samples further than the sums themselves their variance reaches along an axis. */
  reach(axis: number): number;
  /** The block with a variance that may be propagated as if its samples were independent, and what to do with the result. */
  prepare(block: Inputs, first: readonly number[], sums?: PlainSums): Prepared;
}

/** A call's sums of other values, with zeros for any padding, and whether they fill gaps. */
export interface PlainSums {
  of(block: Inputs): ConvolveResult;
  fillsGaps: boolean;
}

export interface Prepared {
  block: Inputs;
  finish<Result extends ConvolveResult>(result: Result): Result;
}

export function noiseOf(labels: Labels, given: SharedOptions["correlation"], sums: Sums): Noise {
  const { correlation, isOfBeam = false, words } = assumed(labels, given, sums.axes);
  const terms = correlation === "unknown" ? [] : correlation;
  const frame = terms.length > 0 && (sums.isByPlane || (isOfBeam && Array.isArray(labels.beam))) && skyFrameOf(labels);
  const sky = frame && sums.axes.every((axis) => frame.axes.includes(axis)) ? frame : undefined;
  const planes = labels.shape.map((length, axis) => (!sky || sky.axes.includes(axis) ? 1 : length));
  const typical = lazily(() => overlapsOf(labels, terms, sums.summing(), sums.wraps));
  const overlapsAt = (plane: number) => {
    if (!sky) return typical();
    const own = isOfBeam && Array.isArray(labels.beam) ? termsOfBeam(beamInDegrees(labels.beam[plane]), sky) : terms;
    return overlapsOf(labels, own, sums.summing(plane), sums.wraps);
  };
  const reaches = lazily(() => {
    const found = labels.shape.map(() => 0);
    for (let plane = 0; plane < sizeOf(planes) && terms.length > 0; plane++)
      for (const overlap of overlapsAt(plane))
        samplesReached(overlap).forEach((samples, own) => {
          found[overlap.axes[own]] = Math.max(found[overlap.axes[own]], samples);
        });
    return found;
  });

  function inflate(block: Inputs & { variance: View }, first: readonly number[]): View {
    if (!sky) return typical().length > 0 ? viewOf(inflated(block, first, typical(), sums.threads)) : block.variance;
    return viewOf(
      byPlane(block, sky.axes, (plane, index) => {
        const start = first.map((own, axis) => own + index[axis]);
        const number = positionOf(
          start.map((i, axis) => (planes[axis] > 1 ? i : 0)),
          stridesOf(planes),
        );
        return inflated(plane, start, overlapsAt(number), sums.threads);
      }),
    );
  }

  const kernel = () => (sums.summing() as { kernel?: Factor[] }).kernel ?? [];
  const form = lazily(() => formOf(kernel()));
  const interior = lazily(() => ({ ...(!sky && interiorOf(kernel(), typical(), labels.shape)) }));
  const isDoubtful = (block: Inputs, { fillsGaps }: PlainSums) =>
    terms.length > 0 &&
    !form().isSigned &&
    ((form().hasCorners && !isWide(interior())) || (fillsGaps && hasGaps(block)));
  const bound = <Result extends ConvolveResult>(result: Result, block: Inputs & { variance: View }, plain: PlainSums) =>
    bounded(result, plain.of({ ...block, values: errorsAt(block.values, block.variance) }), interior());

  return {
    correlation,
    isOfBeam,
    words,
    reach: (axis) => reaches()[axis],
    prepare(given, first, plain) {
      if (!given.variance) return { block: given, finish: (result) => result };
      const scale = varianceScaleOf(given);
      const block = { ...given, variance: scale === 1 ? given.variance : timesFactor(given.variance, scale) };
      return {
        block: terms.length > 0 ? { ...block, variance: trusted(inflate(block, first)) } : block,
        finish(found) {
          const result = plain && isDoubtful(given, plain) ? bound(found, block, plain) : found;
          return scale === 1 || !result.variance
            ? result
            : { ...result, variance: timesFactor(result.variance, 1 / scale) };
        },
      };
    },
  };
}

/** The history's words for a call that was given a variance and cannot propagate it. */
export const VARIANCE_DROPPED = "variance dropped";

function assumed(labels: Labels, given: SharedOptions["correlation"], axes: readonly number[]) {
  const wordsFor = (correlation: Correlation, how: string) =>
    correlation === "unknown"
      ? `${VARIANCE_DROPPED}, as its correlation is unknown`
      : `variance for ${correlation.length === 0 ? "independent noise" : `noise correlated ${how}`}`;
  const found = (correlation: Correlation, how = "", isOfBeam?: boolean) => ({
    correlation,
    isOfBeam,
    words: wordsFor(correlation, how),
  });
  if (given === "none") return found([]);
  if (given === undefined && labels.correlation) return found(labels.correlation, "by earlier steps");
  if (given !== undefined && given !== "beam") {
    const named =
      typeof given === "number" || (Array.isArray(given) && given.length === axes.length) ? axes : undefined;
    const { spans } = spreadOf(labels, { name: "correlation", width: given, axes: named, factor: 1 / FWHM_PER_SIGMA });
    const size = typeof given === "object" ? Object.values(given).join(", ") : given;
    return found(responseOf(labels, "gaussian", spans) as CorrelationTerm[], `over a FWHM of ${size}`);
  }
  const ofBeam = correlationOfBeam(labels);
  if (given === undefined || Array.isArray(ofBeam)) return found(ofBeam ?? [], "by the beam", Array.isArray(ofBeam));
  const rule = `is "beam", but the data has ${ofBeam ? "a stale beam" : "no beam on the sky"}`;
  throw new ArgumentError("correlation", given, rule, "give a width", say`pass ${option("correlation", "none")}`);
}

/** Puts together what `find` gives for each plane along the sky's axes. It is told the plane's index in the block. */
function byPlane<Block extends Inputs & { variance: View }>(
  block: Block,
  [y, x]: readonly number[],
  find: (plane: Block, index: readonly number[]) => NdArray,
): NdArray {
  const { shape } = block.values;
  const data = new (suitsFloat32(block.variance) ? Float32Array : Float64Array)(sizeOf(shape));
  const counts = shape.map((length, axis) => (axis === y || axis === x ? 1 : length));
  const index = shape.map(() => 0);
  do putPlane(find(planeAt(block, index, [y, x]), index).data, { data, shape }, index, [y, x]);
  while (advance(index, counts));
  return { data, shape };
}
