import type { AxisInfo } from "@nanvolve/core";
import {
  ArgumentError,
  convert,
  describe,
  isLogWavelength,
  medianStep,
  option,
  say,
  unitOf,
} from "@nanvolve/core/internal";
import { formatNumber, formatPosition } from "../frame/text.js";
import { type Axis, axisOf, positionOf, withDates } from "../input/axis.js";
import { periodAt } from "../input/places.js";
import type { Settings } from "../input/settings.js";
import type { Subject } from "../input/subject.js";
import type { Place } from "../input/types.js";
import { typesetUnit } from "../input/units.js";
import { type Plane, planeOf } from "./plane.js";

/** What one panel shows of an array. */
export interface Cut {
  /** Empty where the panel shows the whole array. */
  label: string;
  /** Which plane of a cube it is. */
  place?: { axis: number; index: number };
  /** One plane, or the red, green and blue of a picture. */
  planesOf(subject: Subject): Plane[];
}

/** The cuts that a figure shows, and the row and column axes that they leave. */
export function chooseCuts(subject: Subject, settings: Settings): { cuts: Cut[]; axes: Axis[] } {
  const { cuts, axes } = cutsOf(subject, settings);
  if (axes[0].role !== "longitude" || axes[1].role !== "latitude") return { cuts, axes };
  // East is to the right, whatever the order of the axes.
  const swapped = <Item>([a, b]: Item[]) => [b, a];
  const turn = (plane: Plane) => ({
    ...plane,
    start: swapped(plane.start),
    shape: swapped(plane.shape),
    stride: swapped(plane.stride),
  });
  return {
    cuts: cuts.map((cut) => ({ ...cut, planesOf: (each) => cut.planesOf(each).map(turn) })),
    axes: swapped(axes),
  };
}

const isOnMap = ({ role }: Axis) => role === "sky" || role === "latitude" || role === "longitude";

function cutsOf({ axes, dropped }: Subject, settings: Settings): { cuts: Cut[]; axes: Axis[] } {
  const { slices, sliceAxis, thumbnail } = settings;
  if (axes.length === 2) {
    const label = dropped.map((axis) => labelOf(axis, 0)).join(", ");
    return { cuts: [{ label, planesOf: (subject) => [planeOf(subject)] }], axes };
  }
  const channels = axes.findIndex(({ kind }) => kind === "channel");
  const crossing = axes.filter(isOnMap).length === 2 ? axes.findIndex((axis) => !isOnMap(axis)) : 0;
  const along = sliceAxis ?? (channels < 0 ? crossing : channels);
  const axis = axes[along];
  const kept = axes.filter((_, i) => i !== along);
  if (along === channels && !slices && axis.length === 3) {
    const planesOf = (subject: Subject) => [0, 1, 2].map((channel) => planeOf(subject, along, channel));
    return { cuts: [{ label: "", planesOf }], axes: kept };
  }
  const chosen = slices?.map((place) => (typeof place === "number" ? place : nearestTo(axis, place)));
  if (slices && chosen?.some((index) => index >= axis.length)) {
    const rule = `is ${describe(slices.length > 1 ? slices : slices[0])}, but axis ${along} has planes 0 to ${axis.length - 1}`;
    throw new ArgumentError("slice", slices, rule, "choose among those", say`pass another ${option("sliceAxis")}`);
  }
  const quarters = thumbnail ? [2] : [1, 2, 3];
  const indices = chosen ?? [...new Set(quarters.map((quarter) => Math.floor((axis.length * quarter) / 4)))];
  const cuts = indices.map((index) => ({
    label: labelOf(axis, index),
    place: { axis: along, index },
    planesOf: (subject: Subject) => [planeOf(subject, along, index)],
  }));
  return { cuts, axes: kept };
}

/** The plane at a coordinate, or the first within a period such as a month. */
function nearestTo(axis: Axis, place: Place): number {
  const [start, end] = periodAt(place, axis, "slice");
  const positions = Float64Array.from({ length: axis.length }, (_, i) => positionOf(axis, i));
  const distances = positions.map((position) => (position >= start && position < end ? 0 : Math.abs(position - start)));
  const index = distances.reduce((best, distance, i) => (distance < distances[best] ? i : best), 0);
  const [first, last] = [positions[0], positions[axis.length - 1]];
  if ((start - first) * (start - last) <= 0 || distances[index] <= 0.501 * medianStep(positions)) return index;
  const rule = `is ${describe(place)}, but the planes run from ${labelOf(axis, 0)} to ${labelOf(axis, axis.length - 1)}`;
  throw new ArgumentError("slice", place, rule, "choose among those");
}

/** A plane's coordinate, such as "4.52 km/s" or "1990-03-01"; or its number, if it has none. */
function labelOf(axis: Axis, index: number): string {
  if (axis.labels) return axis.labels[index];
  if (!axis.coords) return `${axis.kind === "channel" ? "channel" : "slice"} ${index}`;
  const position = positionOf(axis, index);
  if (axis.kind === "date")
    return formatPosition(axis, position)
      .replace(/T(\d\d:\d\d)(:00)?/, " $1")
      .replace(/Z$/, "");
  if (isLogWavelength(axis)) return `${formatPosition(axis, position)} Å`;
  return quantityInWords(axis.name, position, axis.unit, medianStep(axis.coords));
}

/** The same from an array's labels, for a control that picks a plane. */
export function planeInWords(info: AxisInfo, coords: Float64Array, index: number): string {
  return labelOf(withDates(axisOf(coords.length, info, coords)), index);
}

/** Speeds and frequencies go in the units that people use, and need no name. `step` is what the digits must tell apart. */
function quantityInWords(name: string, value: number, unit: string, step: number): string {
  const { dimension, size = 0 } = unitOf(unit) ?? {};
  const frequency = Math.abs(value) * size >= 1e9 ? "GHz" : Math.abs(value) * size >= 1e6 ? "MHz" : undefined;
  const usual = dimension === "velocity" ? "km/s" : dimension === "frequency" ? frequency : undefined;
  const digits = step
    ? Math.min(12, Math.max(4, Math.ceil(Math.log10(Math.abs(value) / step)) + 2))
    : dimension === "frequency"
      ? 8
      : 5;
  if (usual) return `${formatNumber(convert({ value, unit }, usual) ?? value, digits)} ${usual}`;
  return `${name} ${formatNumber(value, digits)} ${typesetUnit(unit)}`.trim();
}
