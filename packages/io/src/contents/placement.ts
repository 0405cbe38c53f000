// Where an array to write lies on the axes that its labels describe.
import type { Mode } from "@nanvolve/core";
import {
  ArgumentError,
  type AxisChange,
  coordinateAt,
  defaultAxisName,
  formatShape,
  type Labels,
  onOneGrid,
  regrid,
  sameShape,
  sizeOf,
  startOfResult,
  toFloat64,
} from "@nanvolve/core/internal";
import { type Axis, indexAxes, tabulate } from "./labels.js";

export interface Placement {
  axes: Axis[];
  beam: Labels["beam"];
  sky: Labels["sky"];
  crs: Labels["crs"];
  provenance: Labels["provenance"];
  start: number[] | undefined;
}

/** `ownX` is the x that a series brings with it. `owner` names the labels' argument in errors. */
export function place(
  labels: Partial<Labels>,
  shape: number[],
  mode: Mode,
  ownX: Float64Array | undefined,
  owner: string,
): Placement {
  const given = labels.coords?.map((values, axis) => toFloat64(values, `${owner}.coords[${axis}]`).data);
  const sourceShape = given?.map((values) => values.length) ?? labels.shape ?? shape;
  // On another grid, x may be in other units, such as years for dates, so the source's axis does not describe it.
  const isSourceAxis = ownX && given?.length === 1 && onOneGrid(ownX, given[0]);
  if (ownX && !(isSourceAxis && ownX.length === sourceShape[0])) {
    const info = labels.axisInfo?.[0];
    const named =
      isSourceAxis && info && info.kind !== "index" ? info : ({ name: "x", unit: "", kind: "number" } as const);
    const beam = Array.isArray(labels.beam) ? undefined : labels.beam;
    const axes = [{ ...named, values: () => ownX }];
    return { axes, beam, sky: undefined, crs: undefined, provenance: undefined, start: undefined };
  }
  const start = startOf(shape, sourceShape, mode, owner);
  const axes = indexAxes(shape).map((counted, axis): Axis => {
    // A plane that was taken from a cube by hand may still have the cube's list, whose last entries are its own.
    const info = labels.axisInfo?.[axis + Math.max(0, labels.axisInfo.length - shape.length)];
    if (info?.kind === "index") return { ...counted, ...info };
    if (!given?.[axis]) return info?.role === "sky" ? { ...counted, role: "sky" } : counted;
    const values = tabulate(shape[axis], (i) => coordinateAt(given[axis], start[axis] + i));
    return { ...(info ?? { name: defaultAxisName(axis, shape.length), unit: "", kind: "number" }), values };
  });
  const changes = shape.map((length, axis): AxisChange => {
    // Counts that no longer run 0, 1, 2 say which samples were kept when the array was cut by hand.
    const { first, step } = axes[axis].kind === "index" && given?.[axis] ? progressionOf(given[axis]) : WHOLE;
    const indexAt = (i: number) => Math.max(0, Math.min(sourceShape[axis] - 1, start[axis] + i));
    // Only the length of these coordinates is used.
    return { first: first + start[axis] * step, step, coords: { length } as Float64Array, isDropped: false, indexAt };
  });
  const axisInfo = axes.map(({ role }) => ({ name: "", unit: "", kind: "number" as const, role }));
  // A list that no longer has a beam for each plane cannot be cut. It is passed on, for a writer of beams to refuse.
  const planes = sizeOf(sourceShape.filter((_, axis) => axes[axis].role !== "sky"));
  const fitting = Array.isArray(labels.beam) && labels.beam.length !== planes ? undefined : labels.beam;
  const {
    beam = labels.beam,
    sky,
    crs,
    provenance,
  } = regrid(
    { ...labels, beam: fitting, name: "", unit: "", origin: "top", shape: sourceShape, coords: [], axisInfo },
    changes,
  );
  const hasSameAxes = (labels.provenance?.cuts.filter(({ axis }) => axis !== null) ?? shape).length === shape.length;
  return { axes, beam, sky, crs, provenance: hasSameAxes ? provenance : undefined, start };
}

const WHOLE = { first: 0, step: 1 };

/** The first value and the step, where the values are evenly spaced to within `slack` steps. Otherwise `first` is NaN. */
export function progressionOf(values: Float64Array, slack = 1e-6): { first: number; step: number } {
  const first = values[0];
  const step = (values[values.length - 1] - first) / (values.length - 1) || 1;
  for (let i = 0; i < values.length; i++)
    if (!(Math.abs(first + i * step - values[i]) <= slack * Math.abs(step))) return { first: Number.NaN, step: 1 };
  return { first, step };
}

/** A crop can have the same shape as a "valid" result, so the mode is never guessed. */
function startOf(shape: readonly number[], sourceShape: readonly number[], mode: Mode, owner: string): number[] {
  if (sameShape(shape, sourceShape)) return shape.map(() => 0);
  const growth = shape.map((length, axis) => length - sourceShape[axis]);
  const sameRank = shape.length === sourceShape.length;
  const fitting = !sameRank
    ? undefined
    : growth.every((n) => n >= 0)
      ? "full"
      : growth.every((n) => n <= 0)
        ? "valid"
        : undefined;
  if (mode === fitting) return growth.map(startOfResult);
  const bare = owner === "like" ? "leave out like" : "pass { data, shape } alone";
  const remedy = fitting
    ? `if it came from convolve with mode "${fitting}", pass mode: "${fitting}" here too; otherwise ${bare}`
    : bare;
  const rule = `has coordinates for shape ${formatShape(sourceShape)}, but the data has shape ${formatShape(shape)}; ${remedy}`;
  throw new ArgumentError(owner, sourceShape, rule);
}
