// The options that do not depend on the kernel, checked once.

import { boundariesOf } from "../../convolve/boundary-argument.js";
import type { Boundary } from "../../engine/problem/options.js";
import { completesCycle } from "../../labels/cycles.js";
import { periodOfValues } from "../../labels/directions.js";
import type { Labels } from "../../labels/types.js";
import { ArgumentError } from "../../validation/errors.js";
import { option, say } from "../../validation/messages.js";
import type { MeanOptions, SmoothOptions, Statistic } from "./table.js";

export const ARRAY_OPTIONS = ["weights", "variance", "mask"] as const;

export interface Settings {
  /** Those that the kernel runs along, in the order in which the user listed them. */
  axes: readonly number[];
  statistic: Statistic;
  isTrailing: boolean;
  /** 0 for values that are no angles. */
  period: number;
  maxGap: MeanOptions["maxGap"];
  gaps: "keep" | "fill" | "barrier";
  /** One rule for each of the data's axes. */
  boundary: Boundary[];
  /** Which of these options were given. Their samples come with each block. */
  has: Record<(typeof ARRAY_OPTIONS)[number], boolean>;
  correlation: MeanOptions["correlation"];
  clip?: number;
  /** 0 for a mean. */
  order: number;
  derivative: number;
  minCoverage: number;
  coverage: boolean;
  threads?: number;
}

/** `axes` are those that the kernel runs along, in the order in which the user listed them. */
export function settingsOf(
  labels: Labels,
  options: MeanOptions & Pick<SmoothOptions, "statistic" | "align">,
  axes: readonly number[],
): Settings {
  const {
    gaps = "keep",
    clip,
    derivative = 0,
    order = derivative,
    minCoverage = 0,
    coverage = false,
    threads,
  } = options;
  const given = (name: (typeof ARRAY_OPTIONS)[number]) => options[name] !== undefined && options[name] !== false;
  const settings: Settings = {
    axes,
    statistic: options.statistic ?? "mean",
    isTrailing: options.align === "trailing",
    period: options.period ?? periodOfValues(labels),
    maxGap: options.maxGap,
    gaps,
    boundary: boundaryOf(labels, options.boundary, axes),
    has: { weights: given("weights"), variance: given("variance"), mask: given("mask") },
    correlation: options.correlation,
    clip,
    derivative,
    order,
    minCoverage,
    coverage,
    threads,
  };
  checkStatistic(settings);
  checkCombinations(settings, axes);
  return settings;
}

function boundaryOf(labels: Labels, given: unknown, axes: readonly number[]): Boundary[] {
  const { axisInfo } = labels;
  const rules = given === undefined ? undefined : boundariesOf(given, axes, axisInfo.length, 0);
  return axisInfo.map((info, axis) => {
    if (!axes.includes(axis)) return "ignore";
    return rules?.[axis] ?? (info.kind === "number" && completesCycle(labels.coords[axis], info) ? "wrap" : "ignore");
  });
}

/** Whether a statistic takes a window's samples alike, and not by weights. */
export const takesWindow = (statistic: Statistic = "mean") => statistic !== "mean" && statistic !== "std";

function checkStatistic({ statistic, isTrailing, period, maxGap, gaps, order, derivative, has }: Settings): void {
  const chosen = option("statistic", statistic);
  const fit = derivative > 0 ? "derivative" : "order";
  if (maxGap !== undefined && gaps !== "fill")
    throw new ArgumentError(
      "maxGap",
      maxGap,
      "limits the gaps that are filled, but none is",
      say`pass ${option("gaps", "fill")}`,
    );
  if (statistic !== "mean" && order > 0)
    throw new ArgumentError(fit, order, say`fits a polynomial, which cannot go with ${chosen}`, "leave one out");
  if (statistic !== "mean" && gaps === "barrier")
    throw new ArgumentError(
      "gaps",
      gaps,
      say`is "barrier", which cannot go with ${chosen}`,
      say`pass ${option("gaps", "keep")}`,
    );
  if (isTrailing && gaps === "barrier")
    throw new ArgumentError(
      "gaps",
      gaps,
      say`is "barrier", which cannot go with ${option("align", "trailing")}`,
      say`pass ${option("gaps", "keep")}`,
    );
  if (takesWindow(statistic) && has.weights)
    throw new ArgumentError(
      "weights",
      undefined,
      say`cannot go with ${chosen}, in which samples count alike`,
      say`leave samples out with ${option("mask")}`,
    );
  if (period === 0 || !(takesWindow(statistic) || derivative > 0)) return;
  const [name, value] = derivative > 0 ? ["derivative", derivative] : ["statistic", statistic];
  const rule = `is ${JSON.stringify(value)}, but the values are angles with a period of ${period}, which have only a mean and a deviation`;
  throw new ArgumentError(name, value, rule, say`pass ${option("period", 0)} to take them as plain numbers`);
}

function checkCombinations(settings: Settings, axes: readonly number[]): void {
  const { order, derivative, has, boundary, gaps, clip } = settings;
  if (derivative > order) {
    const rule = `is ${derivative}, but a polynomial of order ${order} has none`;
    throw new ArgumentError("derivative", derivative, rule, say`pass ${option("order", derivative)} or more`);
  }
  const fit = derivative > 0 ? "derivative" : "order";
  if (order > 0 && axes.length !== 1)
    throw new ArgumentError(
      fit,
      order,
      `works along one axis, but the kernel has ${axes.length}`,
      say`name one in ${option("axes")}`,
    );
  if (has.weights && boundary.includes("fill")) {
    const rule = 'is "fill", but padding has no weights';
    throw new ArgumentError("boundary", "fill", rule, say`with ${option("weights")} use "ignore" or another boundary`);
  }
  if (clip !== undefined && boundary.includes("none"))
    throw new ArgumentError(
      "clip",
      clip,
      say`cannot go with ${option("boundary", "none")}, whose zeros it would take for the trend`,
    );
  if (gaps === "barrier" && order > 0) {
    const rule = say`cannot go with ${option("gaps", "barrier")}`;
    throw new ArgumentError(fit, undefined, rule, "leave it out", say`use ${option("gaps", "keep")}`);
  }
}
