// The labels of a result of `convolve` or its kin, which count samples and know no widths on the sky.
import { coordinateAt, startOfResult } from "../arrays/coordinates.js";
import { sizeOf } from "../arrays/shape.js";
import { axesWithRole, roleOf } from "./axes.js";
import type { LabelChange } from "./derive.js";
import { regrid } from "./regrid.js";
import type { AxisChange, Labels } from "./types.js";

/** Whether mixing samples along these axes changes the resolution on the sky. */
export function mixesSky(labels: Labels, axes: readonly number[]): boolean {
  // Without a pair of sky axes, any axis of unknown meaning may run across the sky, as a slice's offset does.
  const hasPair = axesWithRole(labels, "sky").length === 2;
  return axes.map((axis) => roleOf(labels.axisInfo[axis])).some((role) => role === "sky" || (!role && !hasPair));
}

/** A kernel for the history: "kernel of 5 x 5 taps along y, x". */
function describeTaps({ axisInfo }: Labels, shape: readonly number[], axes: readonly number[]): string {
  const names = axes.map((axis) => axisInfo[axis].name || `axis ${axis}`).join(", ");
  return `kernel of ${shape.join(" x ")} ${sizeOf(shape) === 1 ? "tap" : "taps"} along ${names}`;
}

/** What a kernel of this `shape` does along these `axes`. `treatment` ends its line in the history. */
export function changeByTaps(
  call: string,
  labels: Labels,
  shape: readonly number[],
  axes: readonly number[],
  treatment: readonly string[] = [],
): LabelChange {
  const mixed = axes.filter((_, own) => shape[own] > 1);
  const isBlurred = mixesSky(labels, mixed) || (Array.isArray(labels.beam) && mixed.length > 0);
  const history = `${call}: ${[describeTaps(labels, shape, axes), ...treatment].join("; ")}`;
  return { history, beam: isBlurred ? "stale" : undefined };
}

/** The options that say how gaps and edges were treated, where they were given, for the history. */
export function treatmentIn<Options extends object>(options: Options, names: readonly (keyof Options & string)[]) {
  return names.flatMap((name) => {
    const value: unknown = options[name];
    if (value === undefined || value === false) return [];
    const isShown = ["string", "number"].includes(typeof (Array.isArray(value) ? value[0] : value));
    return isShown && name !== "mask" && name !== "weights" ? `${name} ${[value].flat().join(", ")}` : name;
  });
}

/** An axis of `length` samples that starts at the old index `first`. Past either end it goes on at that end's spacing. */
export function shiftedAxis(coords: Float64Array, first: number, length: number): AxisChange {
  const indexAt = (sample: number) => first + sample;
  const moved = new Float64Array(length).map((_, sample) => coordinateAt(coords, indexAt(sample)));
  return { first, step: 1, coords: moved, isDropped: false, indexAt };
}

/** The labels of a result of this shape, which mode "full" has made longer, or "valid" shorter. */
export function resized(labels: Labels, shape: readonly number[]): Labels {
  const changes = shape.map((length, axis) => {
    const growth = length - labels.shape[axis];
    return growth === 0 ? undefined : shiftedAxis(labels.coords[axis], startOfResult(growth), length);
  });
  return changes.some(Boolean) ? regrid(labels, changes) : labels;
}
