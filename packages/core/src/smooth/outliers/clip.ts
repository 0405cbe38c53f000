// Smooths without the samples that lie far from a running median.
import { sizeOf, stridesOf } from "../../arrays/shape.js";
import type { FloatArray, NdArray } from "../../arrays/types.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import { warn } from "../../validation/errors.js";
import { option, say } from "../../validation/messages.js";
import type { Settings } from "../options/settings.js";
import {
  finish,
  flat,
  resultTypeOf,
  type Stage,
  type StageOptions,
  viewOf,
  WHOLE_AXIS,
  workingBytesOf,
} from "../stages/stage.js";
import { unitVectorsOf } from "../statistics/angles.js";
import type { Extent, KernelForm } from "../statistics/extents.js";
import { planesOf } from "../statistics/planes.js";
import { statisticOf, type Window, withGapsAsNan } from "../statistics/window.js";
import { judge, type Verdict } from "./judge.js";
import { Neighbours } from "./neighbours.js";

/** The share of the work that the median takes, roughly. */
const MEDIAN_SHARE = 0.8;

/** The result gains `clipped`. `extents` are those of the median's window. */
export function clippingStage(
  stage: Stage,
  extents: Extent[],
  limit: number,
  settings: Settings,
  form?: KernelForm,
): Stage {
  const { period, statistic, derivative } = settings;
  const window: Window = { extents, boundary: settings.boundary.map((rule) => (rule === "wrap" ? rule : "ignore")) };
  // A stage with no form may scale its values, and then no median can stand for one.
  const isLevel = form !== undefined && statistic !== "sum" && statistic !== "std" && derivative === 0 && !period;
  // Whether a sample that is kept is enough to give its own output a value.
  const hasOwnTap = !(form && "taps" in form) && settings.order === 0 && statistic !== "std";

  function verdictOn({ data: values, shape }: NdArray, medians: FloatArray): Verdict {
    const strides = stridesOf(shape);
    const neighbours = extents.map((extent) => new Neighbours(values, medians, extent, strides[extent.axis], period));
    neighbours.sort((a, b) => b.radius - a.radius);
    const verdict = judge({ values, medians, planes: planesOf(shape, stage.axes) }, neighbours, limit);
    if (verdict.hasNoScatter)
      warn(
        "no-scatter",
        say`${option("clip")} left nothing out where over half of the residuals are equal, since their deviation (MAD) is 0`,
      );
    return verdict;
  }

  return {
    ...stage,
    // The deviation is that of a whole series or plane.
    halo: () => stage.axes.map(() => WHOLE_AXIS),
    workingBytes: (shape) => 28 * sizeOf(shape) + workingBytesOf(stage, shape),
    run(block, first, options) {
      const { threads, onProgress, preserveNan } = options;
      const samples = { data: flat(withGapsAsNan(block)), shape: [...block.values.shape] };
      const report = onProgress && ((done: number) => onProgress(MEDIAN_SHARE * done));
      const medians = mediansOf(samples, window, first, period, { threads, onProgress: report });
      const { outliers, gaps } = verdictOn(samples, medians);
      const levels = outliers.map((at) => medians[at]);

      // Fresh memory costs more than a pass over it, so the medians' array holds the samples that are kept, and then the marks.
      const kept = period ? new (resultTypeOf(block.values))(medians.length) : medians;
      const { mask: _, ...others } = block;
      const smoothWith = (standIn: (outlier: number) => number, coverage: boolean) => {
        for (let i = 0; i < outliers.length; i++) kept[outliers[i]] = standIn(i);
        const values = viewOf({ ...samples, data: kept });
        return stage.run({ ...others, values }, first, { preserveNan: false, minCoverage: 0, coverage, threads });
      };
      kept.set(samples.data);
      const result = smoothWith(() => Number.NaN, false);
      const atRisk = hasOwnTap ? gaps?.concat(outliers) : undefined;
      const isEmptied = restoreGaps(result, samples.data, preserveNan, atRisk) && outliers.length > 0;
      const coverage = options.coverage || options.minCoverage > 0;
      if (isEmptied || coverage) {
        // With their medians in place of the outliers, the samples have the gaps that they came with and no others.
        const whole = smoothWith((outlier) => levels[outlier], coverage);
        restoreGaps(whole, samples.data, preserveNan);
        if (isEmptied)
          refill(result, whole, () => (isLevel ? mediansOf(samples, window, first, 0, { threads }) : whole.data));
        if (coverage) result.coverage = whole.coverage;
      }
      kept.fill(0);
      for (const at of outliers) kept[at] = 1;
      onProgress?.(1);
      return { ...finish(result, block, { ...options, preserveNan: false }), clipped: { ...samples, data: kept } };
    },
  };
}

/** Makes gaps NaN again if they are kept, and tells whether any other output is NaN. It may be told where to look. */
function restoreGaps(
  { data, variance }: ConvolveResult,
  values: FloatArray,
  keepsGaps: boolean,
  places?: number[],
): boolean {
  let hasOthers = false;
  for (let k = 0, count = (places ?? data).length; k < count; k++) {
    const i = places ? places[k] : k;
    if (!Number.isNaN(values[i] + data[i])) continue;
    if (keepsGaps && Number.isNaN(values[i])) {
      data[i] = Number.NaN;
      if (variance) variance.data[i] = Number.NaN;
    } else if (Number.isNaN(data[i])) hasOthers = true;
  }
  return hasOthers;
}

/** An output that is NaN only for want of the outliers takes its median, or else its value in the `whole` result. */
function refill({ data, variance }: ConvolveResult, whole: ConvolveResult, findMedians: () => FloatArray): void {
  let medians: FloatArray | undefined;
  for (let i = 0; i < data.length; i++) {
    if (!Number.isNaN(data[i]) || Number.isNaN(whole.data[i])) continue;
    medians ??= findMedians();
    data[i] = Number.isNaN(medians[i]) ? whole.data[i] : medians[i];
    if (variance && whole.variance) variance.data[i] = (whole.variance.data[i] * Math.PI) / 2;
  }
}

/** An angle's median is that of each part of its unit vector, and is given on the turn nearest to the sample. */
function mediansOf(
  samples: NdArray,
  window: Window,
  first: readonly number[],
  period: number,
  options: Partial<StageOptions>,
): FloatArray {
  if (!period) return statisticOf(0.5, window, viewOf(samples), first, options);
  const [x, y] = unitVectorsOf(viewOf(samples), period).map((part) =>
    statisticOf(0.5, window, part, first, { threads: options.threads }),
  );
  return x.map((own, i) => {
    const angle = (Math.atan2(y[i], own) * period) / (2 * Math.PI);
    return angle + period * (Math.round((samples.data[i] - angle) / period) || 0);
  });
}
