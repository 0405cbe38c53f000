// Which stage takes a statistic. It is chosen before a kernel is split by axis, since a median of medians is no median.

import { flatten, type View } from "../arrays/input.js";
import { outerSum, sizeOf, stridesOf } from "../arrays/shape.js";
import type { NdArray } from "../arrays/types.js";
import type { ConvolveResult } from "../engine/problem/request.js";
import type { Labels } from "../labels/types.js";
import { ArgumentError } from "../validation/errors.js";
import { option, say, type Words } from "../validation/messages.js";
import { varyingOn } from "./grid-kinds.js";
import { alongLine, stageOf } from "./kinds.js";
import type { Settings } from "./options/settings.js";
import { convolutionStage } from "./stages/convolution.js";
import { finish, resultTypeOf, type Stage, viewOf, workingBytesOf } from "./stages/stage.js";
import { deviationStage } from "./statistics/deviation.js";
import { isEven, type KernelForm } from "./statistics/extents.js";
import { directionOf, trailingStage } from "./statistics/trailing.js";
import { countOf, statisticOf, type Window, withGapsAsNan } from "./statistics/window.js";
import { evenSpan, type LineSpan, type Span } from "./widths/shapes.js";

/** Whether the settings ask for more than a centred mean or polynomial. */
export const isStatistic = ({ statistic, isTrailing }: Settings) => statistic !== "mean" || isTrailing;

export function statisticStage(labels: Labels, form: KernelForm, settings: Settings): Stage {
  const { statistic, isTrailing, period, has, boundary } = settings;
  const refuse = (rule: Words, ...remedies: Words[]) =>
    isTrailing
      ? new ArgumentError("align", "trailing", say`is "trailing", which ${rule}`, ...remedies)
      : new ArgumentError("statistic", statistic, say`is ${JSON.stringify(statistic)}, which ${rule}`, ...remedies);
  const isWeighted = (statistic === "std" || statistic === "mean") && !isTrailing;
  if ("taps" in form) {
    if (isTrailing)
      throw refuse(say`needs a ${option("box")}`, say`pass ${option("box")} in place of ${option("kernel")}`);
    if (!isWeighted) return footprintStage(labels, form.taps, form.axes, settings);
    if (form.taps.data.some((tap) => tap < 0)) throw refuse("needs a kernel with no negative tap");
    const mean = convolutionStage(form.taps, form.axes, boundary);
    return period ? mean : deviationStage(mean, boundary, true);
  }

  const { axes, profile, spans } = form;
  const lines = spans.filter((span): span is LineSpan => span.kind === "line");
  const isBox = profile === "box" && lines.length === spans.length;
  if (isWeighted && (!isBox || period || has.weights || lines.some(({ ruler }) => ruler.cells))) {
    const mean = stageOf(labels, profile, spans, axes, settings);
    return period
      ? mean
      : deviationStage(
          mean,
          boundary,
          spans.every((span) => span.kind === "tilted" || (span.kind === "line" && isEven(span))),
        );
  }
  if (profile !== "box") {
    const kernel = isTrailing ? [] : [say`a ${option("kernel")} whose non-zero taps are the window`];
    throw refuse("needs a window with edges, and a Gaussian has none", say`pass ${option("box")}`, ...kernel);
  }
  const onGrid = spans.find((span) => span.kind === "grid");
  if (onGrid) {
    const withFlat = (flat: Span[]) => statisticStage(labels, { ...form, spans: [...lines, ...flat] }, settings);
    const varying = varyingOn(onGrid, withFlat, true);
    if (varying) return varying;
  }
  if (!isBox) throw refuse("does not take distances on the sphere", say`give ${option("box")} in samples`);
  if (isTrailing && lines.length !== 1)
    throw refuse(`works along one axis, but the box has ${lines.length}`, say`name one in ${option("axes")}`);

  // Only a mean counts samples by their cells.
  const plain =
    statistic === "mean" ? lines : lines.map((span) => ({ ...span, ruler: { ...span.ruler, cells: undefined } }));
  const window = windowOver(labels, plain, settings);
  const centred = stageOf(labels, "box", plain, axes, settings);
  const mean = isTrailing
    ? trailingStage(window, centred, settings, (weighting) =>
        alongLine(labels, plain[0].axes[0], plain[0].ruler, weighting, settings),
      )
    : centred;
  if (statistic === "mean" || period) return mean;
  return statistic === "std" && has.weights
    ? deviationStage(mean, boundary, lines.every(isEven))
    : windowStage(window, mean, settings);
}

function windowOver(labels: Labels, spans: LineSpan[], { isTrailing, boundary }: Settings): Window {
  const extents = spans.map((span) => {
    const {
      axes: [axis],
      ruler,
      width,
    } = span;
    return {
      axis,
      length: labels.shape[axis],
      ruler,
      width,
      trailing: isTrailing ? directionOf(labels, span) : undefined,
    };
  });
  return { extents, boundary };
}

/** The values are the window's statistic. Their coverage is that of its `mean`, and their variance follows from that too. */
function windowStage(window: Window, mean: Stage, { statistic }: Settings): Stage {
  const own = statistic === "median" ? 0.5 : statistic;
  const extreme = window.footprint
    ? { min: 0, max: 1 }[own as string]
    : { 0: "min" as const, 1: "max" as const }[own as number];
  const dropsVariance = own !== 0.5 && own !== "sum";
  return {
    ...mean,
    dropsVariance,
    workingBytes: (shape) => 16 * sizeOf(shape) + workingBytesOf(mean, shape),
    run(block, first, options) {
      const values = withGapsAsNan(block);
      const data = statisticOf(extreme ?? own, window, values, first, options);
      const result: ConvolveResult = { data, shape: [...values.shape] };
      const variance = dropsVariance ? undefined : block.variance;
      const coverage = options.coverage || options.minCoverage > 0;
      if (!variance && !coverage) return result;
      const { threads, preserveNan } = options;
      const ofMean = mean.run({ values, variance }, first, { preserveNan, minCoverage: 0, coverage, threads });
      if (ofMean.variance) {
        const counts = own === "sum" ? countWithPadding(window, values, first, threads) : undefined;
        const spread = ofMean.variance.data;
        for (let i = 0; i < data.length; i++)
          spread[i] *= Number.isNaN(data[i]) ? data[i] : counts ? counts[i] ** 2 : Math.PI / 2;
      }
      return finish({ ...ofMean, data }, block, { ...options, preserveNan: false });
    },
  };
}

/** What a mean divides by. Filled padding is zeros, so its samples are counted as those that a window of ones gains by it. */
function countWithPadding(window: Window, values: View, first: readonly number[], threads?: number) {
  const counts = countOf(window, { values }, first, threads);
  if (!window.boundary.includes("fill")) return counts;
  const ones = { values: { ...values, data: Uint8Array.of(1), stride: values.shape.map(() => 0), offset: 0 } };
  const extended = window.boundary.map((rule) => (rule === "fill" ? "extend" : rule));
  const [inside, all] = [window.boundary, extended].map((boundary) =>
    countOf({ ...window, boundary }, ones, first, threads),
  );
  return counts.map((count, i) => count + all[i] - inside[i]);
}

/** A kernel's non-zero taps as a window. One of even size lies half on each of two places, as a box of even width does. */
function footprintStage(labels: Labels, taps: NdArray<Float64Array>, axes: number[], settings: Settings): Stage {
  if (taps.data.every((tap) => tap !== 0))
    return statisticStage(
      labels,
      { axes, profile: "box", spans: axes.map((axis, own) => evenSpan(axis, taps.shape[own])) },
      settings,
    );
  const shape = taps.shape.map((size) => size | 1);
  const strides = stridesOf(shape);
  const places = outerSum(taps.shape.map((size, own) => Array.from({ length: size }, (_, i) => i * strides[own])));
  const shifts = outerSum(taps.shape.map((size, own) => (size % 2 === 0 ? [0, strides[own]] : [0])));
  const members = places.filter((_, tap) => taps.data[tap] !== 0);
  const shares = new Float64Array(sizeOf(shape));
  for (const place of members) for (const shift of shifts) shares[place + shift] += 1 / shifts.length / members.length;
  const mean = convolutionStage({ data: shares, shape }, axes, settings.boundary);
  if (settings.statistic === "sum") return sumStage(mean, members.length);

  const order = [...axes.keys()].sort((a, b) => axes[a] - axes[b]);
  const turned = {
    data: shares,
    shape: order.map((own) => shape[own]),
    stride: order.map((own) => strides[own]),
    offset: 0,
  };
  // A kernel is flipped, as in a convolution.
  const footprint = Uint8Array.from(flatten(turned, Float64Array), (share) => Number(share > 0)).reverse();
  const window = windowOver(
    labels,
    axes.map((axis, own) => evenSpan(axis, shape[own])),
    settings,
  );
  return windowStage({ ...window, footprint }, mean, settings);
}

/** The sum over a window of `size` samples, from their mean. */
function sumStage(mean: Stage, size: number): Stage {
  return {
    ...mean,
    workingBytes: (shape) => 32 * sizeOf(shape),
    run(block, first, options) {
      const values = viewOf({ data: flatten(block.values, Float64Array), shape: block.values.shape });
      const { data, shape, variance, coverage } = mean.run({ ...block, values }, first, { ...options, coverage: true });
      const Type = resultTypeOf(block.values);
      const shares = (coverage as NdArray).data;
      const scaled = (part: NdArray["data"], power: number) => {
        const product = new Type(part.length);
        for (let i = 0; i < part.length; i++) product[i] = part[i] * (size * shares[i]) ** power;
        return { data: product, shape };
      };
      return {
        ...scaled(data, 1),
        ...(variance && { variance: scaled(variance.data, 2) }),
        ...(options.coverage && { coverage: { data: flatten(viewOf({ data: shares, shape }), Type), shape } }),
      };
    },
  };
}
