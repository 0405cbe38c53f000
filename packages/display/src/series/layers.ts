import { FRAME_COLOR, type Part } from "../frame/figure.js";
import type { Range } from "../input/settings.js";
import type { Trace } from "./traces.js";
import { positionAt } from "./track.js";

/** The encodings that the layers of one view share. `color` gives a legend's entry its colour. */
export interface Channels {
  x: Part;
  y: Part;
  color(label: string, color: string): Part;
}

/** A series this short shows each of its samples as a dot. */
const FEW_SAMPLES = 60;

const MANY_SAMPLES = 1500;

export const GAP_LABEL = "Gap";
export const GAP_COLOR = "#e8b04a";

/** The band, the line and the dots of one trace. */
export function traceLayers(trace: Trace, { x, y, color }: Channels): Part[] {
  const { field, weight, label, data } = trace;
  const valid = { filter: `isValid(datum.${field})` };
  const detail = { field: `${field}Run`, type: "nominal" };
  const encoding = { x, y: { ...y, field }, color: color(label, trace.color) };
  const band = {
    data,
    transform: [
      valid,
      { calculate: `isValid(datum.${field}Sigma) ? datum.${field} - datum.${field}Sigma : null`, as: "low" },
      { calculate: `datum.${field} + datum.${field}Sigma`, as: "high" },
    ],
    mark: { type: "area", opacity: 0.3, clip: true },
    encoding: { ...encoding, y: { ...y, field: "low", stack: null }, y2: { field: "high" }, detail },
  };
  if (trace.role === "clipped") {
    const mark = { type: "point", shape: "cross", angle: 45, filled: true, size: 42, opacity: 1, clip: true };
    return [{ data, mark, encoding }];
  }
  const dash = trace.role === "component" && { strokeDash: [5, 3] };
  const line = {
    data,
    transform: [valid],
    mark: { type: "line", strokeWidth: weight, strokeJoin: "bevel", ...dash, clip: true },
    encoding: { ...encoding, detail },
  };
  // A sample between two gaps has no line to be part of.
  const alone = [
    { joinaggregate: [{ op: "count", as: "run" }], groupby: [detail.field] },
    { filter: "datum.run == 1" },
  ];
  // A component is a curve, however few its points.
  const isFew = trace.values.length <= FEW_SAMPLES && trace.role !== "component";
  const dots = {
    data,
    transform: [valid, ...(weight === 0 || isFew ? [] : alone)],
    mark: { type: "circle", size: isFew ? 36 : trace.values.length > MANY_SAMPLES ? 7 : 14, opacity: 1, clip: true },
    encoding,
  };
  return [...(trace.variance ? [band] : []), ...(weight > 0 ? [line] : []), dots];
}

/** Shades the trace's gaps, from halfway to the sample before each to halfway to the sample after. */
export function gapLayer(trace: Trace, domain: Range, { x, color }: Channels): Part {
  const edge = (index: number) => {
    if (index === 0) return Math.min(domain[0], positionAt(trace, 0));
    if (index === trace.values.length) return Math.max(domain[1], positionAt(trace, index - 1));
    return (positionAt(trace, index - 1) + positionAt(trace, index)) / 2;
  };
  const values = ["x,x2", ...trace.gaps.map((gap) => gap.map(edge))].join("\n");
  return {
    data: { values, format: { type: "csv", parse: { x: "number", x2: "number" } } },
    // The outline keeps a gap in sight where it is narrower than a pixel.
    mark: { type: "rect", opacity: 0.3, stroke: GAP_COLOR, strokeWidth: 0.75, clip: true },
    encoding: { x, x2: { field: "x2" }, color: color(GAP_LABEL, GAP_COLOR) },
  };
}

export function zeroLayer({ y }: Channels): Part {
  return {
    data: { values: [{ zero: 0 }] },
    mark: { type: "rule", color: FRAME_COLOR, clip: true },
    encoding: { y: { ...y, field: "zero" } },
  };
}
