// Smooths without the samples that lie far from a running median.
import { sizeOf, stridesOf } from "../../arrays/shape.js";
import type { FloatArray, NdArray } from "../../arrays/types.js";
import type { Inputs } from "../../engine/problem/inputs.js";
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
import { angleOf, unitVectorsOf } from "../statistics/angles.js";
import type { Extent } from "../statistics/extents.js";
import { planesOf } from "../statistics/planes.js";
import { statisticOf, type Window, withGapsAsNan } from "../statistics/window.js";
import { outliersOf } from "./judge.js";
import { Neighbours } from "./neighbours.js";

/** The share of the work that the median takes, roughly. */
const MEDIAN_SHARE = 0.8;

/** The result gains `clipped`. `extents` are those of the median's window. Unless the stage `keepsScale`, no median can stand for its output. */
export function clippingStage(
  stage: Stage,
  extents: Extent[],
  limit: number,
  settings: Settings,
  keepsScale: boolean,
): Stage {
  const { period, statistic, derivative } = settings;
  const window: Window = { extents, boundary: settings.boundary.map((rule) => (rule === "wrap" ? rule : "ignore")) };
  const isLevel = keepsScale && statistic !== "sum" && statistic !== "std" && derivative === 0 && !period;
  let hasWarned = false;
  return {
    ...stage,
    // The deviation is that of a whole series or plane.
    halo: () => stage.axes.map(() => WHOLE_AXIS),
    workingBytes: (shape) => 36 * sizeOf(shape) + workingBytesOf(stage, shape),
    run(block, first, options) {
      const { shape } = block.values;
      const { threads, onProgress, preserveNan } = options;
      const values = flat(withGapsAsNan(block));
      const report = onProgress && ((done: number) => onProgress(MEDIAN_SHARE * done));
      const medians = mediansOf({ data: values, shape }, window, first, period, { threads, onProgress: report });
      const neighbours = extents.map((extent) => new Neighbours(values, extent, stridesOf(shape)[extent.axis], period));
      neighbours.sort((a, b) => b.radius - a.radius);
      const { outliers, hasNoScatter } = outliersOf(
        { values, medians, planes: planesOf(shape, stage.axes), neighbours },
        limit,
      );
      if (hasNoScatter && !hasWarned) {
        const fact = say`${option("clip")} left nothing out where over half of the residuals are equal, since their deviation (MAD) is 0`;
        warn("no-scatter", fact);
        hasWarned = true;
      }

      const clipped = new (resultTypeOf(block.values))(values.length);
      const kept = values.slice();
      for (const at of outliers) {
        clipped[at] = 1;
        kept[at] = Number.NaN;
      }
      const { mask: _, ...others } = block;
      const rest: Inputs = { ...others, values: viewOf({ data: kept, shape }) };
      const plain = { preserveNan: false, minCoverage: 0, coverage: false, threads };
      const result = stage.run(rest, first, plain);
      const emptied = restoreGaps(result, values, medians, preserveNan);
      const coverage = options.coverage || options.minCoverage > 0;
      if (emptied.length > 0 || coverage) {
        // With their medians in place of the outliers, the samples have the gaps that they came with and no others.
        for (const at of outliers) kept[at] = medians[at];
        const whole = stage.run(rest, first, { ...plain, coverage });
        for (const at of emptied) {
          result.data[at] = isLevel && !Number.isNaN(whole.data[at]) ? medians[at] : whole.data[at];
          if (result.variance && whole.variance) result.variance.data[at] = (whole.variance.data[at] * Math.PI) / 2;
        }
        if (coverage) result.coverage = whole.coverage;
      }
      onProgress?.(1);
      return {
        ...finish(result, block, { ...options, preserveNan: false }),
        clipped: { data: clipped, shape: [...shape] },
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

/** Makes gaps NaN again if they are kept, and lists the other outputs that are NaN although their window has samples. */
function restoreGaps(
  { data, variance }: ConvolveResult,
  values: FloatArray,
  medians: FloatArray,
  keepsGaps: boolean,
): number[] {
  const emptied: number[] = [];
  for (let i = 0; i < data.length; i++) {
    if (!Number.isNaN(values[i] + data[i])) continue;
    if (keepsGaps && Number.isNaN(values[i])) {
      data[i] = Number.NaN;
      if (variance) variance.data[i] = Number.NaN;
    } else if (Number.isNaN(data[i]) && !Number.isNaN(medians[i])) emptied.push(i);
  }
  return emptied;
}
