import { ArgumentError, describe } from "@nanvolve/core/internal";
import { formatPosition } from "../frame/text.js";
import type { Settings } from "../input/settings.js";
import { type Axis, positionOf, type Subject } from "../input/subject.js";
import { type Plane, planeOf } from "./plane.js";

/** What one panel shows of an array. */
export interface Cut {
  /** Empty where the panel shows the whole array. */
  label: string;
  /** One plane, or the red, green and blue of a picture. */
  planesOf(subject: Subject): Plane[];
}

/** The cuts that a figure shows, and the row and column axes that they leave. */
export function chooseCuts(
  { axes }: Subject,
  { slices, sliceAxis, thumbnail }: Settings,
): { cuts: Cut[]; axes: Axis[] } {
  if (axes.length === 2) return { cuts: [{ label: "", planesOf: (subject) => [planeOf(subject)] }], axes };
  const channels = axes.findIndex(({ kind }) => kind === "channel");
  const along = sliceAxis ?? Math.max(0, channels);
  const axis = axes[along];
  const kept = axes.filter((_, i) => i !== along);
  if (along === channels && !slices && axis.length === 3) {
    const planesOf = (subject: Subject) => [0, 1, 2].map((channel) => planeOf(subject, along, channel));
    return { cuts: [{ label: "", planesOf }], axes: kept };
  }
  if (slices?.some((index) => index >= axis.length)) {
    const rule = `is ${describe(slices.length > 1 ? slices : slices[0])}, but axis ${along} has planes 0 to ${axis.length - 1}; choose among those, or pass another sliceAxis`;
    throw new ArgumentError("slice", slices, rule);
  }
  const quarters = thumbnail ? [2] : [1, 2, 3];
  const indices = slices ?? [...new Set(quarters.map((quarter) => Math.floor((axis.length * quarter) / 4)))];
  const cuts = indices.map((index) => ({
    label: labelOf(axis, index),
    planesOf: (subject: Subject) => [planeOf(subject, along, index)],
  }));
  return { cuts, axes: kept };
}

function labelOf(axis: Axis, index: number): string {
  const name = `${axis.kind === "channel" ? "channel" : "slice"} ${index}`;
  if (!axis.coords) return name;
  return `${name} at ${formatPosition(axis, positionOf(axis, index))} ${axis.unit}`.trimEnd();
}
