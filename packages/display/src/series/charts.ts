import { formatNumber } from "../frame/text.js";
import type { Range, Settings } from "../input/settings.js";
import type { Subject } from "../input/subject.js";
import { survey } from "../input/survey.js";
import type { PlottableFit, PlottableModel } from "../input/types.js";
import type { Chart } from "./figure.js";
import type { Curve } from "./traces.js";
import { positionAt, subtract, type Track, trackOf } from "./track.js";

/** Colours that differ for colour-blind readers too, and read on white and on black. */
const COLORS = { data: "#8d96a3", result: "#1b7fe0", residual: "#d1603d", window: "#2aa583" };

/** A model is drawn through at least so many points, so that it looks smooth between sparse samples. */
const MODEL_POINTS = 600;

/** Data that a model is fitted to are drawn as dots up to this number, and past it as a line. */
const MOST_DOTS = 500;

/** A window that takes less than this share of the x axis is too narrow to read. */
const NARROW_WINDOW = 0.05;

export function plotChart(subject: Subject, { xLimits }: Settings): Chart {
  const label = subject.name || "Data";
  return {
    subject,
    curves: [{ ...trackOf(subject, xLimits), field: "data", label, color: COLORS.result, weight: 1.5 }],
  };
}

export function compareChart(subjects: Subject[], { xLimits, labels, panels }: Settings): Chart {
  const [before, after] = subjects.map((subject) => trackOf(subject, xLimits));
  const curves: Curve[] = [
    { ...before, field: "before", label: labels[0], color: COLORS.data, weight: 1 },
    { ...after, field: "after", label: labels[1], color: COLORS.result, weight: 1.75 },
  ];
  return {
    subject: subjects[0],
    curves: curves.filter(({ field }) => panels.some((panel) => panel === field)),
    residual: panels.includes("difference") ? residualOf(subtract(before, after), labels.join(" − "), 1) : undefined,
  };
}

export function fitChart(subject: Subject, fit: PlottableFit, { xLimits }: Settings): Chart {
  const { model, reducedChiSquare, converged } = fit;
  const data = trackOf(subject, xLimits);
  const weight = data.values.length > MOST_DOTS ? 1 : 0;
  const fine = refine(data, Math.ceil(MODEL_POINTS / data.values.length));
  const curves: Curve[] = [
    { ...data, field: "data", label: "Data", color: COLORS.data, weight },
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
  const parameters = Object.entries(model.parameters ?? {}).map(
    ([name, value]) => `${name} = ${formatNumber(value, 6)}`,
  );
  const facts = [...parameters, note].filter(Boolean).join(", ");
  return {
    subject,
    curves,
    residual: residualOf(residual, "Data − model", weight),
    note,
    remarks: facts ? [`Fit: ${facts}.`] : [],
  };
}

/** The part of a long series around a boxed model's window: two of its widths to each side. Undefined for all of it. */
export function aroundWindow(subject: Subject, { window }: PlottableModel): Range | undefined {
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
  return { ...window, values, field: "window", label: "Window (scaled)", color: COLORS.window, weight: 1 };
}
