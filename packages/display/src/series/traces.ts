import type { Part } from "../frame/figure.js";
import { survey } from "../input/survey.js";
import { type Column, tableOf } from "./table.js";
import { sharePositions, type Track } from "./track.js";

/** A track and how to draw it. */
export interface Curve extends Track {
  field: string;
  label: string;
  color: string;
  /** The line's width in pixels. 0 draws dots alone. */
  weight: number;
}

/** A curve that is ready to draw. `data` refers to the dataset that holds it; curves that share one share the object. */
export interface Trace extends Curve, Column {
  data: Part;
}

/** More gaps than this would shade a thinned series from end to end. */
const MOST_GAPS = 300;

/** Surveys the curves, and puts those that share their positions in one dataset. */
export function toTraces(curves: Curve[], resolution: number): { traces: Trace[]; datasets: Record<string, string> } {
  const traces: Trace[] = [];
  for (const curve of curves) {
    const data = traces.find((trace) => sharePositions(trace, curve))?.data ?? { name: curve.field };
    const isThinned = curve.values.length > resolution;
    // A thinned line zigzags in every column of pixels, so width would only swell it.
    const weight = isThinned ? 1 : curve.weight;
    traces.push({ ...curve, ...survey(curve.values, isThinned ? MOST_GAPS : Infinity), weight, data });
  }
  const datasets: Record<string, string> = {};
  for (const data of new Set(traces.map((trace) => trace.data))) {
    const columns = traces.filter((trace) => trace.data === data);
    const { csv, fields } = tableOf(columns, resolution);
    datasets[columns[0].field] = csv;
    data.format = { type: "csv", parse: Object.fromEntries(fields.map((field) => [field, "number"])) };
  }
  return { traces, datasets };
}
