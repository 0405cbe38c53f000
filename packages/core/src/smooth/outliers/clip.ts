// Smooths without the samples that lie far from a running median.
import { sizeOf, stridesOf } from "../../arrays/shape.js";
import type { FloatArray, NdArray } from "../../arrays/types.js";
import type { Inputs } from "../../engine/problem/inputs.js";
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
import { angleOf, unitVectorsOf } from "../statistics/angles.js";
import type { Extent, KernelForm } from "../statistics/extents.js";
import { planesOf } from "../statistics/planes.js";
import { statisticOf, type Window, withGapsAsNan } from "../statistics/window.js";
import { judge } from "./judge.js";
import { Neighbours } from "./neighbours.js";

/** The share of the work that the median takes, roughly. */
const MEDIAN_SHARE = 0.8;

/** The result gains `clipped`. `extents` are those of the median's window. A stage with no `form` may scale its values, so no median can stand for them. */
export function clippingStage(
  stage: Stage,
  extents: Extent[],
  limit: number,
  settings: Settings,
  form?: KernelForm,
): Stage {
  const { period, statistic, derivative } = settings;
  const window: Window = { extents, boundary: settings.boundary.map((rule) => (rule === "wrap" ? rule : "ignore")) };
  const isLevel = form !== undefined && statistic !== "sum" && statistic !== "std" && derivative === 0 && !period;
  // Whether a sample that is kept is enough to give its own output a value.
  const hasOwnTap = !(form && "taps" in form) && settings.order === 0 && statistic !== "std";
  let hasWarned = false;
  return {
    ...stage,
    // The deviation is that of a whole series or plane.
    halo: () => stage.axes.map(() => WHOLE_AXIS),
    workingBytes: (shape) => 28 * sizeOf(shape) + workingBytesOf(stage, shape),
    run(block, first, options) {
      const { shape } = block.values;
      const { threads, onProgress, preserveNan } = options;
      const values = flat(withGapsAsNan(block));
      const report = onProgress && ((done: number) => onProgress(MEDIAN_SHARE * done));
      const findMedians = (onProgress?: typeof report) =>
        mediansOf({ data: values, shape }, window, first, period, { threads, onProgress });
      const medians = findMedians(report);
      const strides = stridesOf(shape);
      const neighbours = extents.map((extent) => new Neighbours(values, medians, extent, strides[extent.axis], period));
      neighbours.sort((a, b) => b.radius - a.radius);
      const { outliers, gaps, hasNoScatter } = judge(
        { values, medians, planes: planesOf(shape, stage.axes) },
        neighbours,
        limit,
      );
      if (hasNoScatter && !hasWarned) {
        const fact = say`${option("clip")} left nothing out where over half of the residuals are equal, since their deviation (MAD) is 0`;
        warn("no-scatter", fact);
        hasWarned = true;
      }

      // Fresh memory costs more than a pass over it, so the medians' array holds the samples that are kept, and then the marks.
      const levels = outliers.map((at) => medians[at]);
      const kept = medians instanceof resultTypeOf(block.values) ? medians : values.slice();
      kept.set(values);
      for (const at of outliers) kept[at] = Number.NaN;
      const { mask: _, ...others } = block;
      const rest: Inputs = { ...others, values: viewOf({ data: kept, shape }) };
      const plain = { preserveNan: false, minCoverage: 0, coverage: false, threads };
      const result = stage.run(rest, first, plain);
      const coverage = options.coverage || options.minCoverage > 0;
      const atRisk = hasOwnTap ? [outliers, preserveNan ? [] : gaps] : [result.data.keys()];
      const emptied: number[] = [];
      for (const list of outliers.length > 0 ? atRisk : [])
        for (const at of list)
          if (Number.isNaN(result.data[at]) && !(preserveNan && Number.isNaN(values[at]))) emptied.push(at);
      if (emptied.length > 0 || coverage) {
        // With their medians in place of the outliers, the samples have the gaps that they came with and no others.
        outliers.forEach((at, i) => {
          kept[at] = levels[i];
        });
        const whole = stage.run(rest, first, { ...plain, coverage });
        const restored = emptied.filter((at) => !Number.isNaN(whole.data[at]));
        const again = isLevel && restored.length > 0 ? findMedians() : whole.data;
        for (const at of restored) {
          result.data[at] = Number.isNaN(again[at]) ? whole.data[at] : again[at];
          if (result.variance && whole.variance) result.variance.data[at] = (whole.variance.data[at] * Math.PI) / 2;
        }
        if (coverage) result.coverage = whole.coverage;
      }
      for (const data of preserveNan ? [result.data, result.variance?.data] : [])
        if (data) for (const at of gaps) data[at] = Number.NaN;
      kept.fill(0);
      for (const at of outliers) kept[at] = 1;
      onProgress?.(1);
      return {
        ...finish(result, block, { ...options, preserveNan: false }),
        clipped: { data: kept, shape: [...shape] },
      };
    },
  };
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
    const angle = angleOf(own, y[i], period);
    return angle + period * (Math.round((samples.data[i] - angle) / period) || 0);
  });
}
