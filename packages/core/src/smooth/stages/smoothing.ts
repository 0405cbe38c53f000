// A smoothing is planned from labels and options alone, and can then be applied to the whole array or to any block of it.
import { sizeOf } from "../../arrays/shape.js";
import type { NdArray } from "../../arrays/types.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import type { Companions } from "../../labels/companions.js";
import type { LabelChange } from "../../labels/derive.js";
import type { Beam, Labels } from "../../labels/types.js";
import { warn } from "../../validation/errors.js";
import { option, say } from "../../validation/messages.js";
import type { Settings } from "../options/settings.js";
import type { WidthOnAxis } from "../widths/meaning.js";
import { clipOutliers } from "./clip.js";
import { errorsOf } from "./errors.js";
import { finish, type Halo, NO_HALO, type Stage, type StageOptions, WHOLE_AXIS, workingBytesOf } from "./stage.js";

export type Smoothed = NdArray & Companions;

export interface Smoothing {
  /** The kernel in words: "Gaussian of FWHM 60 arcsec along DEC, RA". */
  kernel: string;
  /** Its width along each axis, where it has one. */
  widths: WidthOnAxis[];
  settings: Settings;
  change: LabelChange;
  /** One for each of the data's axes. */
  halo(): Halo[];
  /** The memory that it takes for a block of this shape, besides the inputs and results. */
  workingBytes(shape: readonly number[]): number;
  /** Smooths a block, on the terms of {@link Stage.run}. */
  run(block: Inputs, first: readonly number[], onProgress?: (done: number) => void): Smoothed;
}

/** What a kind of kernel supplies. Gaps, clipping and the history are the same for all. */
export interface Recipe {
  stage: Stage;
  /** The stage whose residuals `clip` judges, where the result is not in the data's unit. */
  trend?: Stage;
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
  const { trend = recipe.stage, kernel, widths = [] } = recipe;
  const errors = errorsOf(labels, recipe, given);
  const { stage } = errors;
  const settings = { ...given, has: { ...given.has, variance: errors.givesVariance } };
  const { clip, gaps, minCoverage, coverage, threads } = settings;
  const options: StageOptions = { preserveNan: gaps !== "fill", minCoverage, coverage, threads };
  let hasWarned = false;

  function runClipped(block: Inputs, first: readonly number[], limit: number, onProgress?: (done: number) => void) {
    const { inputs, clipped, hasNoScatter } = clipOutliers(trend, block, first, limit, { threads, onProgress });
    if (hasNoScatter && !hasWarned)
      warn(
        "no-scatter",
        say`${option("clip")} left nothing out where over half of the residuals are equal, since their deviation (MAD) is 0`,
      );
    hasWarned ||= hasNoScatter;
    // Clipped samples take the smooth value, whatever becomes of the gaps.
    const filled = stage.run(inputs, first, { ...options, preserveNan: false });
    onProgress?.(1);
    return {
      ...finish(filled, block, { ...options, minCoverage: 0 }),
      clipped: { data: clipped, shape: [...filled.shape] },
    };
  }

  return {
    kernel,
    widths,
    settings,
    change: errors.changeWith({
      ...recipe.change,
      history: `${call}: ${[kernel, ...treatmentOf(settings, stage.axes)].join("; ")}`,
    }),
    halo() {
      const halos = clip === undefined ? stage.halo() : stage.axes.map(() => WHOLE_AXIS);
      return labels.shape.map((_, axis) => halos[stage.axes.indexOf(axis)] ?? NO_HALO);
    },
    workingBytes(shape) {
      const clipping = 20 * sizeOf(shape) + 24 * sizeOf(stage.axes.map((axis) => shape[axis]));
      return workingBytesOf(stage, shape) + (clip === undefined ? 0 : clipping);
    },
    run(block, first, onProgress) {
      const result =
        clip === undefined
          ? stage.run(block, first, { ...options, onProgress })
          : runClipped(block, first, clip, onProgress);
      // Samples that crowd more closely than the step can cover a window more than once.
      const shares = result.coverage?.data ?? [];
      for (let i = 0; i < shares.length; i++) if (shares[i] > 1) shares[i] = 1;
      recipe.rescale?.(result, first);
      return result;
    },
  };
}

function treatmentOf(settings: Settings, axes: readonly number[]): string[] {
  const { boundary, gaps, has, clip, order, derivative, minCoverage } = settings;
  const rules = [...axes].sort((a, b) => a - b).map((axis) => boundary[axis]);
  return [
    order > 0 && `order ${order}`,
    derivative > 0 && `derivative ${derivative}`,
    `boundary ${new Set(rules).size > 1 ? rules.join(", ") : rules[0]}`,
    `gaps ${gaps}`,
    has.weights && "weighted",
    has.mask && "masked",
    clip !== undefined && `clip ${clip}`,
    minCoverage > 0 && `minCoverage ${minCoverage}`,
  ].filter((part): part is string => part !== false);
}
