// Where the taps of a kernel that the user gives lie among the data's samples.

import { linearThrough } from "../../arrays/interpolate.js";
import { evenAxisOf } from "../../arrays/spacing/even.js";
import { medianStep } from "../../arrays/spacing/median-step.js";
import { directionOf } from "../../arrays/spacing/order.js";
import { totalsOf } from "../../engine/problem/taps.js";
import { pixelScaleOf, statedScaleOf } from "../../kernels/pixel-scale.js";
import { centresOf, type Placing } from "../../kernels/resample.js";
import type { Kernel } from "../../kernels/sampling.js";
import { describeAxes, isLogWavelength, listedAxes, roleOf } from "../../labels/axes.js";
import { isLabelled, labelsOf } from "../../labels/input.js";
import { skyFrameOf } from "../../labels/projection.js";
import type { Labels } from "../../labels/types.js";
import { type Quantity, unitOf } from "../../labels/units.js";
import { ArgumentError } from "../../validation/errors.js";
import { option, say } from "../../validation/messages.js";
import type { MeanOptions } from "../options/table.js";
import { axesFitting, axesInSamples } from "../widths/axes.js";
import { fitsAxis, measureOf, sizeOn, unitAlong } from "../widths/measure.js";
import type { LineSpan } from "../widths/shapes.js";
import { spreadOf } from "../widths/spans.js";

export interface Placed {
  taps: Kernel;
  /** The data's axes, in the order of the kernel's. */
  axes: number[];
  placings: Placing[];
  /** Whether the kernel has no scale of its own, and so counts samples. */
  isInSamples: boolean;
  /** Where no one row of taps serves the whole axis: the distance between taps, whose direction is that of the placing. */
  span?: LineSpan;
}

/** `name` is the argument's name in errors. */
export function placed(
  labels: Labels,
  given: unknown,
  taps: Kernel,
  named: MeanOptions["axes"],
  isPlain: boolean,
  name: string,
): Placed {
  const own = isLabelled(given) ? labelsOf(given, taps.shape, name) : undefined;
  const scale = statedScaleOf(given, taps.shape, name);
  const hasUnits = labels.axisInfo.some(({ kind, unit }) => kind === "date" || kind === "number" || unit !== "");
  const steps = own && !scale && hasUnits ? stepsOf(own, labels, name) : undefined;
  const axes = axesOf(labels, taps.shape, named, isPlain, name, steps?.[0]);
  if (own && steps) return byCoordinates(labels, own, taps, axes, steps, name);
  const frame = skyFrameOf(labels);
  // A kernel that was cut from the map, or given its header, has the map's pixels wherever the projection puts them.
  const isAlike = own?.sky?.matrix.flat().every((entry, i) => entry === labels.sky?.matrix.flat()[i]);
  const pixels = scale && (isAlike ? scale : pixelScaleOf(labels));
  const ratios = scale && pixels && axes.map((axis, k) => scale[k] / pixels[frame ? frame.axes.indexOf(axis) : k]);
  const isScaled = ratios?.every(Number.isFinite) === true;
  const placings = centresOf(taps).map((centre, k) => ({ centre, step: ratios && isScaled ? ratios[k] : 1 }));
  return { taps, axes, placings, isInSamples: !isScaled };
}

function axesOf(
  labels: Labels,
  shape: number[],
  named: MeanOptions["axes"],
  isPlain: boolean,
  name: string,
  step?: Quantity,
): number[] {
  const rank = shape.length;
  const mixesText = labels.axisInfo.some((info, axis) => info.kind === "text" && shape[axis] > 1);
  const choices =
    named !== undefined
      ? [listedAxes(labels, named)]
      : [
          rank === labels.shape.length && !mixesText ? [...labels.shape.keys()] : [],
          step ? axesFitting(labels, step) : [],
          skyFrameOf(labels)?.axes ?? [],
          axesInSamples(labels, isPlain),
        ];
  const axes = choices.find(({ length }) => length === rank);
  if (axes) return [...axes];
  const remedy = say`name as many in ${option("axes")}, from ${describeAxes(labels)}`;
  throw new ArgumentError(name, shape, `has ${rank} ${rank === 1 ? "axis" : "axes"}`, remedy);
}

/** The distance between a kernel's taps along each of its axes. Undefined if its coordinates only count them. */
function stepsOf(kernel: Labels, data: Labels, name: string): Quantity[] | undefined {
  const steps = kernel.axisInfo.map((info, k): Quantity | undefined => {
    const isPixels = /^(pix(el)?s?|px|samples?|channels?)$/i.test(info.unit || info.name);
    if ((info.kind !== "number" && info.kind !== "date") || kernel.shape[k] < 2) return undefined;
    const step = Math.abs(evenAxisOf(kernel.coords[k])?.step ?? medianStep(kernel.coords[k]) / 4);
    if (isPixels) return step === 1 ? undefined : { value: step, unit: "pixel" };
    const twin = data.axisInfo.find(
      (other) => other.kind === "number" && other.name.toLowerCase() === info.name.toLowerCase(),
    );
    const unit = unitAlong(info);
    if (unit !== "") return { value: step / (sizeOn(info, { value: 1, unit }) ?? 1), unit };
    if (twin && roleOf(twin)) return { value: step, unit: unitAlong(twin) };
    if (step === 1) return undefined;
    if (data.axisInfo.some((other) => other.kind === "number" && other.unit === "")) return { value: step, unit };
    const rule = `has taps ${Number(step.toPrecision(4))} apart along ${info.name}, in no known unit`;
    throw new ArgumentError(
      name,
      undefined,
      rule,
      "give that axis its unit",
      "give its values alone, to count samples",
    );
  });
  return steps.every((step) => step !== undefined) ? (steps as Quantity[]) : undefined;
}

function byCoordinates(
  labels: Labels,
  kernel: Labels,
  given: Kernel,
  axes: number[],
  steps: Quantity[],
  name: string,
): Placed {
  const [taps, lines] = evenlySpaced(kernel, given, name);
  const middles = centresOf(taps);
  let uneven: LineSpan | undefined;
  const placings = axes.map((axis, k): Placing => {
    const { first, step } = lines[k];
    const centre = originOf(taps, -first / step, k) ?? middles[k];
    if (steps[k].unit === "pixel") return { centre, step };
    const info = labels.axisInfo[axis];
    const width = `${steps[k].value} ${steps[k].unit}`;
    const [span] =
      fitsAxis(info, steps[k]) || info.role === "sky"
        ? spreadOf(labels, { name, width, axes: axis, isBox: true }).spans
        : [];
    if (span?.kind !== "line" || (axes.length > 1 && (span.ruler.positions || typeof span.width !== "number"))) {
      const rule = `has taps ${width} apart, which cannot be laid along ${info.name}, one of the axes ${describeAxes(labels)}`;
      throw new ArgumentError(name, undefined, rule, "give its values alone, to count samples");
    }
    const sign = info.role === "sky" ? 1 : Math.sign(step) * directionAlong(labels, axis, steps[k], span);
    if (!span.ruler.positions && typeof span.width === "number") return { centre, step: sign * span.width };
    uneven = span;
    return { centre, step: sign };
  });
  return { taps, axes, placings, isInSamples: false, span: uneven };
}

/** A table of a line's profile may be dense in its core. It is interpolated onto a finer, even axis. */
function evenlySpaced({ coords }: Labels, taps: Kernel, name: string): [Kernel, { first: number; step: number }[]] {
  const lines = coords.flatMap((own) => evenAxisOf(own) ?? []);
  if (lines.length === coords.length) return [taps, lines];
  const [x] = coords;
  const step = (directionOf(x) * medianStep(x)) / 4;
  const count = Math.floor((x[x.length - 1] - x[0]) / step) + 1;
  if (coords.length > 1 || !(count < 2 ** 20))
    throw new ArgumentError(name, undefined, "has coordinates that are uneven or out of order", "give it an even grid");
  const profile = linearThrough(x, taps.data);
  const heights = new Float64Array(count).map((_, i) => profile(x[0] + i * step));
  const factor = totalsOf(taps.data).sum / totalsOf(heights).sum;
  const data = heights.map((height) => height * factor);
  return [{ data, shape: [count] }, [{ first: x[0], step }]];
}

/** Coordinates are offsets if they include 0, unless they only count from there across a profile that is centred among them. */
function originOf({ data, shape }: Kernel, zero: number, axis: number): number | undefined {
  const place = Math.abs(zero - Math.round(zero)) < 1e-6 ? Math.round(zero) + 0 : zero;
  const last = shape[axis] - 1;
  if (place >= 1 && place <= last - 1) return place;
  if (shape.length > 1 || place < 0 || place > last) return undefined;
  const centroid = data.reduce((sum, tap, i) => sum + Math.abs(tap) * i, 0) / totalsOf(data).magnitude;
  const isCentred =
    Math.abs(centroid - last / 2) < 0.03 * last &&
    data.some((tap) => Math.abs(tap) >= 2 * Math.max(Math.abs(data[0]), Math.abs(data[last])));
  return isCentred ? undefined : place;
}

/** 1 if a positive offset in the kernel's unit is towards the ruler's greater positions, and −1 if not. */
function directionAlong(labels: Labels, axis: number, step: Quantity, { ruler }: LineSpan): number {
  const info = labels.axisInfo[axis];
  const { coords } = measureOf(labels, axis, step);
  const dimension = isLogWavelength(info) ? "length" : unitOf(info.unit)?.dimension;
  const isRedward =
    unitOf(step.unit)?.dimension !== "velocity" || [undefined, "length", "velocity"].includes(dimension);
  const { positions } = ruler;
  const order =
    (coords[coords.length - 1] - coords[0]) * (positions ? positions[positions.length - 1] - positions[0] : 1);
  return (order < 0 ? -1 : 1) * (isRedward ? 1 : -1);
}
