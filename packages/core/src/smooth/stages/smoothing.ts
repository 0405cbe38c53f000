// A smoothing is planned from labels and options alone, and can then be applied to the whole array or to any block of it.
import type { NdArray } from "../../arrays/types.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import { COMPANION_NAMES, type CompanionName, type Companions } from "../../labels/companions.js";
import type { LabelChange } from "../../labels/derive.js";
import type { Beam, Labels } from "../../labels/types.js";
import type { Settings } from "../options/settings.js";
import type { WidthOnAxis } from "../widths/meaning.js";
import type { RowLayout } from "./counted.js";
import { errorsOf } from "./errors.js";
import { type Halo, NO_HALO, type Stage, workingBytesOf } from "./stage.js";

export type Smoothed = NdArray & Companions;

export interface Smoothing {
  /** The kernel in words: "Gaussian of FWHM 60 arcsec along DEC, RA". */
  kernel: string;
  /** Its width along each axis, where it has one. */
  widths: WidthOnAxis[];
  /** The axes that it mixes. */
  axes: readonly number[];
  /** What its results have besides their values. */
  gives: CompanionName[];
  settings: Settings;
  change: LabelChange;
  /** One for each of the data's axes. */
  halo(): Halo[];
  /** The memory that it takes for a block of this shape, besides the inputs and results. */
  workingBytes(shape: readonly number[]): number;
  /** Smooths a block, on the terms of {@link Stage.run}. */
  run(block: Inputs, first: readonly number[], onProgress?: (done: number) => void): Smoothed;
}

/** What a kind of kernel supplies. Gaps and the history are the same for all. */
export interface Recipe {
  stage: Stage;
  /** Present where that stage is for a longer array, which has the rows that are absent from the data. */
  layout?: RowLayout;
  kernel: string;
  widths?: WidthOnAxis[];
  change?: Omit<LabelChange, "history">;
  /** The beams that the data has, where the call was told of them. */
  beams?: Beam[];
  /** Scales a block's values and variance in place, once it is smoothed. */
  rescale?(result: Smoothed, first: readonly number[]): void;
}

/** `call` is the function's name in the history. */
export function smoothingOf(call: string, labels: Labels, recipe: Recipe, given: Settings): Smoothing {
  const { kernel, widths = [] } = recipe;
  const errors = errorsOf(labels, recipe, given);
  const { stage } = errors;
  const settings = { ...given, has: { ...given.has, variance: errors.givesVariance } };
  const { gaps, minCoverage, coverage, threads } = settings;
  const preserveNan = gaps !== "fill";
  return {
    kernel,
    widths,
    axes: stage.axes,
    gives: COMPANION_NAMES.filter(
      (name) => ({ variance: settings.has.variance, coverage, clipped: settings.clip !== undefined })[name],
    ),
    settings,
    change: errors.changeWith({
      ...recipe.change,
      method: {
        along: [...stage.axes].sort((a, b) => a - b).map((axis) => labels.axisInfo[axis].name),
        statistic: settings.derivative > 0 ? "derivative" : String(settings.statistic),
        isRunning: true,
      },
      history: `${call}: ${[kernel, ...treatmentOf(settings, recipe)].join("; ")}`,
    }),
    halo() {
      const halos = stage.halo();
      return labels.shape.map((_, axis) => halos[stage.axes.indexOf(axis)] ?? NO_HALO);
    },
    workingBytes: (shape) => workingBytesOf(stage, shape),
    run(block, first, onProgress) {
      const result: Smoothed = stage.run(block, first, { preserveNan, minCoverage, coverage, threads, onProgress });
      // Samples that crowd more closely than the step can cover a window more than once.
      const shares = result.coverage?.data ?? [];
      for (let i = 0; i < shares.length; i++) if (shares[i] > 1) shares[i] = 1;
      recipe.rescale?.(result, first);
      return result;
    },
  };
}

function treatmentOf(settings: Settings, { stage: { axes, edges }, layout }: Recipe): string[] {
  const { boundary, gaps, has, clip, order, derivative, minCoverage, statistic, isTrailing, period, maxGap } = settings;
  const rules = [...axes].sort((a, b) => a - b).map((axis) => boundary[axis]);
  return [
    statistic !== "mean" && (typeof statistic === "number" ? `quantile ${statistic}` : statistic),
    isTrailing && "trailing",
    period > 0 && `period ${period}`,
    order > 0 && `order ${order}`,
    derivative > 0 && `derivative ${derivative}`,
    layout?.hasAbsentRows === true && "absent rows count as gaps",
    edges ?? `boundary ${new Set(rules).size > 1 ? rules.join(", ") : rules[0]}`,
    `gaps ${gaps}`,
    maxGap !== undefined && `maxGap ${maxGap}`,
    has.weights && "weighted",
    has.mask && "masked",
    clip !== undefined && `clip ${clip}`,
    minCoverage > 0 && `minCoverage ${minCoverage}`,
  ].filter((part): part is string => part !== false);
}
