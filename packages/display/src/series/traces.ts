import type { Part } from "../frame/figure.js";
import { survey } from "../input/survey.js";
import { type Column, type Detail, tableOf } from "./table.js";
import { alignTo, holds, sharePositions, type Track } from "./track.js";

/** A track and how to draw it. */
export interface Curve extends Track {
  field: string;
  label: string;
  color: string;
  /** The line's width in pixels. 0 draws dots alone. */
  weight: number;
  /** These have no line in the tooltip or the description. */
  role?: "component" | "clipped" | "window";
}

/** A curve that is ready to draw. `data` refers to the dataset that holds it; curves that share one share the object. */
export interface Trace extends Curve, Column {
  data: Part;
  /** The samples that the dataset holds. */
  rows: number[];
}

export interface Traces {
  traces: Trace[];
  /** What the tooltip shows, all in one dataset. */
  readings: Trace[];
  datasets: Record<string, string>;
}

/** More gaps than this would shade a thinned series from end to end. */
const MOST_GAPS = 300;

/** Surveys the curves, and puts those that share their positions in one dataset. */
export function toTraces(curves: Curve[], detail: Detail): Traces {
  const all: Trace[] = [];
  const add = (curve: Curve) => {
    const data = all.find((trace) => sharePositions(trace, curve))?.data ?? { name: curve.field };
    const isThinned = curve.values.length > detail.resolution;
    // A thinned line zigzags in every column of pixels, so width would only swell it.
    const weight = isThinned ? Math.min(curve === curves[0] ? 1 : 1.5, curve.weight) : curve.weight;
    all.push({ ...curve, ...survey(curve.values, isThinned ? MOST_GAPS : Infinity), weight, data, rows: [] });
    return all[all.length - 1];
  };
  const traces = curves.map(add);
  const told = traces.filter(({ role }) => !role);
  const [first, last] = [told[0], told[told.length - 1]];
  const base = first.data === last.data || holds(first, last) ? first : last;
  const readings = told.map((trace) =>
    trace.data === base.data ? trace : add({ ...trace, ...alignTo(trace, base), field: `${trace.field}Here` }),
  );
  const datasets: Record<string, string> = {};
  for (const data of new Set(all.map((trace) => trace.data))) {
    const columns = all.filter((trace) => trace.data === data);
    const { csv, fields, rows } = tableOf(columns, detail);
    for (const column of columns) column.rows = rows;
    datasets[columns[0].field] = csv;
    data.format = { type: "csv", parse: Object.fromEntries(fields.map((field) => [field, "number"])) };
  }
  return { traces, readings, datasets };
}
