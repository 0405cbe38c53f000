// The options that do not depend on the kernel, checked once.
import { boundariesOf } from "../../convolve/boundary-argument.js";
import type { Boundary } from "../../engine/problem/options.js";
import { goesAllTheWayRound, isLongitude } from "../../labels/axes.js";
import type { Labels } from "../../labels/types.js";
import { ArgumentError } from "../../validation/errors.js";
import { option, say } from "../../validation/messages.js";
import type { MeanOptions } from "./types.js";

export const ARRAY_OPTIONS = ["weights", "variance", "mask"] as const;

export interface Settings {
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
export function settingsOf(labels: Labels, options: MeanOptions, axes: readonly number[]): Settings {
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
  if (gaps === "barrier" && order > 0) {
    const rule = say`cannot go with ${option("gaps", "barrier")}`;
    throw new ArgumentError(fit, undefined, rule, "leave it out", say`use ${option("gaps", "keep")}`);
  }
}
