// The options that do not depend on the kernel, checked once.
import { boundariesOf } from "../../convolve/boundary-argument.js";
import type { Boundary } from "../../engine/problem/options.js";
import { goesAllTheWayRound, isLongitude } from "../../labels/axes.js";
import type { Labels } from "../../labels/types.js";
import { ArgumentError, describe } from "../../validation/errors.js";
import { choice, flag, numberWhere } from "../../validation/options.js";
import type { MeanOptions } from "./types.js";

export const KERNEL_OPTIONS = ["fwhm", "sigma", "box", "resolvingPower", "kernel"] as const;
export const ARRAY_OPTIONS = ["weights", "variance", "mask"] as const;
export const MEAN_OPTIONS = [
  ...["axes", "step", "gaps", "boundary", ...ARRAY_OPTIONS, "clip", "order", "derivative"],
  ...["minCoverage", "coverage", "threads", "onProgress"],
];
export const SMOOTH_OPTIONS = [...KERNEL_OPTIONS, ...MEAN_OPTIONS];

/** Past this a polynomial follows the noise, and its fit loses digits. */
const HIGHEST_ORDER = 12;

export interface Settings {
  gaps: "keep" | "fill" | "barrier";
  /** One rule for each of the data's axes. */
  boundary: Boundary[];
  /** Which of these options were given. Their samples come with each block. */
  has: Record<(typeof ARRAY_OPTIONS)[number], boolean>;
  clip?: number;
  /** 0 for a mean. */
  order: number;
  derivative: number;
  minCoverage: number;
  coverage: boolean;
  threads?: number;
}

/** `axes` are those that the kernel runs along, in the order in which the user listed them. */
export function settingsOf(labels: Labels, options: MeanOptions, axes: readonly number[]): Settings {
  const { clip, derivative = 0, order = derivative, minCoverage = 0, threads, onProgress } = options;
  const isOrder = (value: number) => Number.isInteger(value) && value >= 0 && value <= HIGHEST_ORDER;
  if (clip !== undefined)
    numberWhere("clip", clip, "a positive number of standard deviations, such as 3", (k) => k > 0);
  if (threads !== undefined)
    numberWhere("threads", threads, "a whole number, 1 or more", (count) => count >= 1 && count === Math.floor(count));
  if (onProgress !== undefined && typeof onProgress !== "function") {
    const rule = `is ${describe(onProgress)}, but must be a function that takes the share done`;
    throw new ArgumentError("onProgress", onProgress, rule);
  }
  const given = (name: (typeof ARRAY_OPTIONS)[number]) => options[name] !== undefined;
  const settings: Settings = {
    gaps: choice("gaps", options.gaps, ["keep", "fill", "barrier"] as const),
    boundary: boundaryOf(labels, options.boundary, axes),
    has: { weights: given("weights"), variance: given("variance"), mask: given("mask") },
    clip,
    derivative: numberWhere("derivative", derivative, `a whole number from 0 to ${HIGHEST_ORDER}`, isOrder),
    order: numberWhere("order", order, `a whole number from 0 to ${HIGHEST_ORDER}`, isOrder),
    minCoverage: numberWhere("minCoverage", minCoverage, "a share from 0 to 1", (share) => share >= 0 && share <= 1),
    coverage: flag("coverage", options.coverage),
    threads,
  };
  checkCombinations(settings, axes);
  return settings;
}

function boundaryOf(labels: Labels, given: unknown, axes: readonly number[]): Boundary[] {
  const { axisInfo } = labels;
  const rules = given === undefined ? undefined : boundariesOf(given, axes, axisInfo.length, 0);
  return axisInfo.map((info, axis) => {
    if (!axes.includes(axis)) return "ignore";
    return rules?.[axis] ?? (isLongitude(info) && goesAllTheWayRound(labels.coords[axis]) ? "wrap" : "ignore");
  });
}

function checkCombinations(settings: Settings, axes: readonly number[]): void {
  const { order, derivative, has, boundary, gaps, clip } = settings;
  if (derivative > order) {
    const rule = `is ${derivative}, but a polynomial of order ${order} has none; pass order: ${derivative} or more`;
    throw new ArgumentError("derivative", derivative, rule);
  }
  const fit = derivative > 0 ? "derivative" : "order";
  if (order > 0 && axes.length !== 1)
    throw new ArgumentError(fit, order, `works along one axis, but the kernel has ${axes.length}; name one in axes`);
  if (has.weights && boundary.includes("fill")) {
    const rule = 'is "fill", but padding has no weights; with weights use "ignore" or another boundary';
    throw new ArgumentError("boundary", "fill", rule);
  }
  if (clip !== undefined && boundary.includes("none"))
    throw new ArgumentError(
      "clip",
      clip,
      'cannot go with the boundary "none", whose zeros it would take for the trend',
    );
  if (gaps !== "barrier") return;
  const clash = order > 0 ? fit : has.variance ? "variance" : undefined;
  if (clash)
    throw new ArgumentError(clash, undefined, 'cannot go with gaps: "barrier"; leave it out, or use gaps: "keep"');
}
