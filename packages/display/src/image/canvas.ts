import { evenAxisOf, isLongitude } from "@nanvolve/core/internal";
import { type Ruler, wordTicks } from "../frame/axes.js";
import { dateText } from "../frame/dates.js";
import { degreeText, degreeTicks } from "../frame/degrees.js";
import type { Part } from "../frame/figure.js";
import { axisTitle } from "../frame/text.js";
import { zoomSignals } from "../frame/zoom.js";
import type { Axis } from "../input/axis.js";
import type { Range, Settings } from "../input/settings.js";
import type { Subject } from "../input/subject.js";
import type { Footprint } from "./plane.js";

/** One direction of the canvas. Its coordinates are linear in the index of the samples. */
export interface Side extends Ruler {
  axis: Axis;
  /** The first sample that it spans, and how many. */
  first: number;
  length: number;
  /** The coordinate of sample 0, and the step to the next. */
  zero: number;
  step: number;
  /** Whether samples run leftwards or downwards. */
  isReversed: boolean;
  /** Whether the axis has coordinates that are not evenly spaced, so that the side counts samples. */
  isUneven: boolean;
}

/** The rectangle that every image of a figure is drawn in, so that all can zoom together. */
export interface Canvas {
  x: Side;
  y: Side;
  /** Its width over its height. */
  aspect: number;
}

export const coordinateOf = ({ zero, step }: Side, index: number) => zero + index * step;
export const indexOf = ({ zero, step }: Side, coordinate: number) => (coordinate - zero) / step;

/** The coordinate of the edge between samples `index - 1` and `index`. */
export const edgeOf = (side: Side, index: number) => coordinateOf(side, index - 0.5);

const DOWNWARD = /^(depth|deptht|pres|pressure|plev)$/i;

/** The canvas over `region`. `axes` are the rows and columns of `before`. */
export function canvasOf(axes: Axis[], { start, shape }: Footprint, subject: Subject, settings: Settings): Canvas {
  const [rows, columns] = axes;
  const descends = ({ coords }: Axis) => coords !== undefined && coords[coords.length - 1] < coords[0];
  const isOriented = !settings.origin && rows.coords !== undefined && rows.length > 1;
  let isDownward = subject.origin === "top";
  if (isOriented && rows.isNorthing) isDownward = descends(rows);
  else if (isOriented && rows.role === "vertical") isDownward = descends(rows) !== DOWNWARD.test(rows.name);
  // Across the seam longitudes drop by a turn, so the first step tells their direction.
  const isLeftward = columns.role === "longitude" && Number(columns.coords?.[1]) < Number(columns.coords?.[0]);
  const y = sideOf("y", rows, [start[0], shape[0]], isDownward, settings.yLabel);
  const x = sideOf("x", columns, [start[1], shape[1]], isLeftward, settings.xLabel);
  const isMap = rows.isNorthing && !x.isUneven && !y.isUneven && x.kind === "number" && y.kind === "number";
  const isToScale = isMap && (columns.role === "longitude" || columns.unit === rows.unit);
  return { x, y, aspect: (x.length / y.length) * (isToScale ? Math.abs(x.step / y.step) : 1) };
}

/** A sample that is drawn this many steps from its place does not show it. */
const UNSEEN = 0.1;

/** Pixels are equal in size, so uneven coordinates serve only as the labels of samples. */
function sideOf(channel: "x" | "y", axis: Axis, [first, length]: Range, isReversed: boolean, label?: string): Side {
  const even = axis.coords && evenAxisOf(axis.coords, UNSEEN);
  const { first: zero, step } = even ?? { first: 0, step: 1 };
  const domain = [first, first + length].map((index) => zero + (index - 0.5) * step) as Range;
  if (isReversed) domain.reverse();
  const isUneven = !even && axis.coords !== undefined;
  const isDegrees = degreesOf(axis) !== undefined;
  const globe = { latitude: "Latitude", longitude: "Longitude" }[String(axis.role)];
  const title = label ?? ((isDegrees && globe) || axisTitle(axis, channel === "x" ? "Column" : "Row"));
  const kind = even ? axis.kind : "index";
  const side: Side = { axis, domain, kind, title, first, length, zero, step, isReversed, isUneven };
  if (kind === "date") side.calendar = axis.calendar;
  if (isUneven) {
    const isKnown = `datum.value % 1 == 0 && isValid(coords_${channel}[datum.value])`;
    const labelExpr = `${isKnown} ? ${coordinateText(axis, `coords_${channel}[datum.value]`, 4)} : ''`;
    side.ticks = { properties: { labelExpr }, widest: axis.kind === "date" ? "2000-00-00" : "−000.0" };
  } else if (isDegrees) side.ticks = degreeTicks(`view_${channel}`, domain, degreesOf(axis) ?? "sky", channel);
  return axis.labels ? { ...side, ...wordTicks(axis.labels) } : side;
}

export function degreesOf({ kind, name, unit, role }: Axis): "latitude" | "longitude" | "sky" | undefined {
  if (kind !== "number") return undefined;
  if (isLongitude({ kind, name, unit, role })) return role === "sky" ? "sky" : "longitude";
  return role === "latitude" && /^(deg|°|$)/i.test(unit) ? "latitude" : undefined;
}

/** A Vega expression that spells a coordinate of the axis. */
export function coordinateText(axis: Axis, value: string, digits: number): string {
  const degrees = degreesOf(axis);
  if (degrees) return degreeText(value, degrees, digits);
  if (axis.kind !== "date") return `format(${value}, '.${digits}~g')`;
  const hasTime = !axis.calendar && digits > 4 && axis.coords?.some((time) => time % 86_400_000 !== 0);
  return dateText(`round(${value})`, Boolean(hasTime), axis.calendar);
}

/** A zoom stops where the longer side shows so few samples. */
const FEWEST_SAMPLES = 4;

/** The signals of the zoom, and the coordinates of uneven axes. */
export function canvasSignals({ x, y }: Canvas): Part[] {
  const coords = Object.entries({ x, y }).flatMap(([channel, { isUneven, axis }]) => {
    const value = isUneven && Array.from(axis.coords ?? [], (at) => (Number.isFinite(at) ? at || 0 : null));
    return value ? { name: `coords_${channel}`, value } : [];
  });
  return [...zoomSignals({ x, y }, Math.min(1, FEWEST_SAMPLES / Math.max(x.length, y.length))), ...coords];
}
