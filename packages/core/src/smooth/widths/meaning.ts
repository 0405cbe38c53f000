// What a width means on given labels, for people: the panel shows it, and so does a dry run.

import { valueOfRank } from "../../arrays/rank.js";
import { medianStep } from "../../arrays/spacing/median-step.js";
import { isLogWavelength } from "../../labels/axes.js";
import type { Labels } from "../../labels/types.js";
import { convert, parseUnit, type Quantity, SPEED_OF_LIGHT, unitOf } from "../../labels/units.js";
import type { MeanOptions } from "../options/table.js";
import { measuredBy } from "./auxiliary.js";
import { monthsOf, sizeOn, unitAlong } from "./measure.js";
import { type Span, typicalSpansOf } from "./shapes.js";
import { spreadOf } from "./spans.js";
import { pixelSizesOf, surfaceOf } from "./surface.js";

export interface WidthOnAxis {
  axis: number;
  name: string;
  /** The width in samples. Where that varies it is a typical one; on the sphere, that at the equator. */
  samples: number;
  /** The same in the axis's natural unit, which is empty if it has none. */
  value: number;
  unit: string;
}

/** What a width comes to along each axis that it smooths. It throws what `smooth` would, but never warns. */
export function meaningOfWidth(
  labels: Labels,
  width: unknown,
  options: Pick<MeanOptions, "axes" | "step"> & { name?: string; isPlain?: boolean } = {},
): WidthOnAxis[] {
  const { name = "fwhm" } = options;
  const [measured, axes] = measuredBy(labels, width, options.axes);
  return meaningOfSpans(measured, spreadOf(measured, { ...options, axes, name, width, isBox: name === "box" }).spans);
}

export function meaningOfSpans(labels: Labels, spans: readonly Span[]): WidthOnAxis[] {
  return spans
    .flatMap((span) =>
      samplesOf(labels, span).map((samples, own) => {
        const axis = span.axes[own];
        const { value, unit } = naturalStepOf(labels, axis);
        return { axis, name: labels.axisInfo[axis].name, samples, value: samples * value, unit };
      }),
    )
    .sort((a, b) => a.axis - b.axis);
}

/** A span's typical width in samples, along each of its axes. */
export function samplesOf(labels: Labels, span: Span): number[] {
  if (span.kind === "tilted") return [Math.sqrt(span.squares[0]), Math.sqrt(span.squares[2])];
  if (span.kind === "grid") {
    const typical = typicalSpansOf(span).flatMap((own) =>
      samplesOf(labels, own).map((samples, i) => [own.axes[i], samples]),
    );
    return span.axes.map((axis) => typical.find(([own]) => own === axis)?.[1] ?? 0);
  }
  const { width, ruler } = span;
  if (typeof width === "number") return [width / ruler.step];
  const known = width.filter(Number.isFinite);
  return [known.length > 0 ? valueOfRank(known, known.length >> 1) / ruler.step : 0];
}

/** The units to offer, smallest first. The largest in which a step is not much under 1 is taken. */
const OFFERED: Record<string, string[]> = {
  angle: ["mas", "arcsec", "arcmin", "deg"],
  length: ["m", "km"],
  time: ["ms", "s", "min", "h", "d"],
  frequency: ["Hz", "kHz", "MHz", "GHz"],
  velocity: ["m/s", "km/s"],
};

/** One step along an axis, in the unit that people would give a width in. The unit is empty where only samples will do. */
export function naturalStepOf(labels: Labels, axis: number): Quantity {
  const info = labels.axisInfo[axis];
  const surface = surfaceOf(labels);
  if (surface?.axes.includes(axis)) {
    const value = pixelSizesOf(surface.matrix)[surface.axes.indexOf(axis)];
    const metres = surface.grid?.metresPerDegree;
    if (metres && surface.kind === "globe") return { value: (value * metres) / 1000, unit: "km" };
    return tidy(metres ? { value: value * metres, unit: "m" } : { value, unit: surface.unit });
  }
  if (info.kind !== "number" && info.kind !== "date") return { value: 1, unit: "" };
  const coords = labels.coords[axis];
  const step = medianStep(coords);
  if (isLogWavelength(info)) return { value: (step * Math.LN10 * SPEED_OF_LIGHT) / 1000, unit: "km/s" };
  const months = step > 0 ? monthsOf(coords, info) : undefined;
  const count = months ? medianStep(months) : 0;
  if (count > 0) return count % 12 === 0 ? { value: count / 12, unit: "years" } : { value: count, unit: "months" };
  const unit = unitAlong(info);
  return tidy({ value: step / (sizeOn(info, { value: 1, unit }) ?? 1), unit });
}

function tidy(step: Quantity): Quantity {
  const { dimension, months, size } = unitOf(step.unit) ?? {};
  const isScaled = parseUnit(step.unit).factor !== 1;
  if (!dimension || !OFFERED[dimension] || months || (dimension === "length" && size !== 1 && !isScaled)) return step;
  const isWavelength = dimension === "length" && step.value < 1e-4;
  const offers = (isWavelength ? ["Angstrom", "nm", "um"] : OFFERED[dimension]).map((unit) => ({
    value: convert(step, unit) as number,
    unit,
  }));
  const least = dimension === "velocity" ? 0.01 : dimension === "angle" ? 0.9 : 0.2;
  return offers.filter(({ value }) => value >= least).pop() ?? offers[0];
}
