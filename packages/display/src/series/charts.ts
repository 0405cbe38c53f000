import { ArgumentError, describe, isScattered, option, say } from "@nanvolve/core/internal";
import { count, formatNumber, formatPosition } from "../frame/text.js";
import { rangeOn } from "../input/places.js";
import type { Range, Settings } from "../input/settings.js";
import type { Subject } from "../input/subject.js";
import { survey } from "../input/survey.js";
import type { PlottableFit, PlottableModel } from "../input/types.js";
import { componentCurves } from "./components.js";
import type { Chart } from "./figure.js";
import type { Curve } from "./traces.js";
import { positionAt, spanOf, subtract, type Track, trackOf, validOf } from "./track.js";

/** Colours that differ for colour-blind readers too, and read on white and on black. */
const COLORS = {
  data: "#8d96a3",
  result: "#1b7fe0",
  residual: "#d1603d",
  window: "#2aa583",
  component: "#b06fd8",
  clipped: "#e5484d",
};

/** A model is drawn through at least so many points, so that it looks smooth between sparse samples. */
const MODEL_POINTS = 600;

/** Data that a model is fitted to are drawn as dots up to this number, and past it as a line. */
const MOST_DOTS = 500;

/** A window that takes less than this share of the x axis is too narrow to read. */
const NARROW_WINDOW = 0.05;

export function plotChart(subject: Subject, settings: Settings): Chart {
  const frame = frameOf(subject, settings);
  const track = trackOf(subject, frame.part);
  const weight = weightOf(track, settings, 1.5);
  const curve = { ...track, field: "data", label: subject.name || "Data", color: COLORS.result, weight };
  return { ...frame, curves: [curve, ...clippedOf(subject, subject, frame.part)] };
}

export function compareChart([source, result]: Subject[], settings: Settings, hasOwnScales = false): Chart {
  const { labels, panels } = settings;
  const frame = frameOf(source, settings);
  const [before, after] = [source, result].map((subject) => trackOf(subject, frame.part));
  const weight = weightOf(before, settings, 1);
  const smooth = { ...after, field: "after", label: labels[1], color: COLORS.result, weight: 1.75 };
  if (!panels.includes("before") && panels.includes("after") && result.unit !== source.unit) {
    return { ...frame, subject: result, curves: [smooth] };
  }
  const curves: Curve[] = panels.includes("before")
    ? [
        { ...before, field: "before", label: labels[0], color: COLORS.data, weight },
        ...clippedOf(source, result, frame.part),
      ]
    : [];
  if (result.unit !== source.unit) {
    return { ...frame, curves, apart: panels.includes("after") ? { subject: result, curve: smooth } : undefined };
  }
  const residual = panels.includes("difference")
    ? residualOf(
        subtract(before, result.perFirstBeam ? trackOf({ ...result, data: result.perFirstBeam }, frame.part) : after),
        labels.join(" − "),
        weight,
      )
    : undefined;
  if (!panels.includes("after")) return { ...frame, curves, residual };
  if (hasOwnScales && curves.length > 0)
    return { ...frame, curves, apart: { subject: result, curve: smooth }, residual };
  return { ...frame, curves: [...curves, smooth], residual };
}

export function fitChart(subject: Subject, fit: PlottableFit, settings: Settings): Chart {
  const { model, reducedChiSquare, converged } = fit;
  const frame = frameOf(subject, settings);
  const crop = frame.part ? undefined : aroundWindow(subject, model);
  const data = trackOf(subject, frame.part ?? crop);
  const weight = weightOf(data, settings, data.values.length > MOST_DOTS || settings.style ? 1 : 0);
  const fine = refine(data, Math.ceil(MODEL_POINTS / data.values.length));
  const curves: Curve[] = [
    { ...data, field: "data", label: "Data", color: COLORS.data, weight },
    ...componentCurves(model, fine, COLORS.component),
    { ...evaluate(model, fine), field: "model", label: "Model", color: COLORS.result, weight: 2 },
  ];
  const residual = subtract(data, evaluate(model, refine(data, 1)));
  if (model.window) {
    curves.splice(1, 0, windowCurve(evaluate(model.window, fine), data));
    // The fit leaves out what the window does.
    evaluate(model.window, refine(data, 1)).values.forEach((value, i) => {
      if (value === 0) residual.values[i] = NaN;
    });
  }
  const quality = Number.isFinite(reducedChiSquare) && `reduced χ² = ${formatNumber(Number(reducedChiSquare), 3)}`;
  const note = [quality, converged === false && "the fit did not converge"].filter(Boolean).join("; ");
  const whole = spanOf(trackOf(subject)).map((end) => formatPosition(subject.axes[0], end));
  const cropping = crop && `cropped to the window; the data run from ${whole.join(" to ")}`;
  const parameters = Object.entries(model.parameters ?? {}).map(
    ([name, value]) => `${name} = ${formatNumber(value, 6)}`,
  );
  const facts = [...parameters, note].filter(Boolean).join(", ");
  return {
    ...frame,
    part: frame.part ?? crop,
    curves,
    residual: residualOf(residual, "Data − model", weight),
    note: [note, cropping].filter(Boolean).join("; "),
    remarks: [...(facts ? [`Fit: ${facts}.`] : []), ...(cropping ? [`The x axis is ${cropping}.`] : [])],
  };
}

function frameOf(subject: Subject, { xLimits, yLimits, limits }: Settings): Pick<Chart, "subject" | "part" | "limits"> {
  if (yLimits && limits) {
    throw new ArgumentError(
      "yLimits",
      yLimits,
      say`is ${describe(yLimits)}, but ${option("limits")} sets a series' y axis too`,
      "pass only one",
    );
  }
  const values = { name: "", unit: subject.unit, kind: "number", length: 0, start: 0 } as const;
  const part = xLimits && rangeOn(subject.axes[0], xLimits, "xLimits");
  return { subject, part, limits: yLimits ? rangeOn(values, yLimits, "yLimits") : limits };
}

/** The width of the data's line, or 0 for points. A line would join uneven readings as if all between were known. */
function weightOf(track: Track, { style }: Settings, width: number): number {
  return (style ? style === "points" : track.coords && isScattered(track.coords)) ? 0 : width;
}

/** The samples of `source` that were left out in making `result`. */
function clippedOf(source: Subject, { clipped }: Subject, part?: Range): Curve[] {
  if (clipped?.length !== source.data.length) return [];
  const data = Float64Array.from(source.data, (value, i) => (clipped[i] > 0 ? value : NaN));
  const track = validOf(trackOf({ ...source, data, variance: undefined }, part));
  const label = `Clipped (${count(track.values.length, "sample")})`;
  if (track.values.length === 0) return [];
  return [{ ...track, field: "clipped", label, color: COLORS.clipped, weight: 0, role: "clipped" }];
}

/** The part of a long series around a boxed model's window: two of its widths to each side. Undefined for all of it. */
function aroundWindow(subject: Subject, { window }: PlottableModel): Range | undefined {
  if (!window) return undefined;
  const positions = refine(trackOf(subject), 1);
  const { values } = evaluate(window, positions);
  const inside = positions.filter((_, i) => values[i] !== 0);
  const [first, last] = [positions[0], positions[positions.length - 1]];
  const [low, high] = [inside[0], inside[inside.length - 1]];
  const width = high - low;
  if (!(width > 0 && width < NARROW_WINDOW * (last - first))) return undefined;
  return [Math.max(first, low - 2 * width), Math.min(last, high + 2 * width)];
}

function residualOf(track: Track, label: string, weight: number): Curve {
  return { ...track, field: "residual", label, color: COLORS.residual, weight };
}

/** The track's positions, with each step between them cut in `parts`. */
function refine(track: Track, parts: number): Float64Array {
  if (parts === 1 && track.coords) return track.coords;
  return Float64Array.from({ length: (track.values.length - 1) * parts + 1 }, (_, i) => {
    const from = positionAt(track, Math.floor(i / parts));
    return from + ((i % parts) / parts) * (positionAt(track, Math.ceil(i / parts)) - from);
  });
}

function evaluate(model: PlottableModel, coords: Float64Array): Track {
  return { values: Float64Array.from(model.evaluate(coords)), coords, start: 0 };
}

/** The window has no unit, so it is drawn from the foot of the data to their top. */
function windowCurve(window: Track, data: Track): Curve {
  const [low, high] = survey(data.values, 0).range;
  const peak = survey(window.values, 0).range[1] || 1;
  const values = window.values.map((value) => low + (value / peak) * (high - low));
  return {
    ...window,
    values,
    field: "window",
    label: "Window (scaled)",
    color: COLORS.window,
    weight: 1,
    role: "window",
  };
}
