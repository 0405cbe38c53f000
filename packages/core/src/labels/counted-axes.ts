// Which axes a number of samples runs along, when the user names none.
import { roleOf } from "./axes.js";
import type { AxisInfo, Labels } from "./types.js";
import { unitOf } from "./units.js";

/** The axes along which samples have neighbours: not colours, stations or bands, nor one with a single sample. */
export function mixableAxes({ axisInfo, shape }: Labels): number[] {
  const ordered = [...axisInfo.keys()].filter((axis) => roleOf(axisInfo[axis]) !== "band");
  const long = ordered.filter((axis) => shape[axis] > 1);
  return long.length > 0 ? long : ordered.slice(-1);
}

/** The one mixable axis, or the two of an image or a map. None where the meaning is open, as in (member, time). */
export function countedAxes(labels: Labels): number[] {
  const axes = mixableAxes(labels);
  return axes.length === 1 || (axes.length === 2 && isImage(labels, axes)) ? axes : [];
}

/** What files call the rows and columns of a grid, and what an axis is called that has no name of its own. */
const GRID_NAME =
  /^(n?[xyij]|n?[xy]\d|[xy]c|.*[_ -][xyij]|[xyij]_.*|n?(row|col|column|line|sample|scan|pixel)s?|height|width|[rn]?l(at|on).*|(eta|xi)_.*|south_north.*|west_east.*|(phony_)?dim_?\d+|axis \d+|)$/i;

function isImage({ axisInfo, crs, auxCoords = [], agreed }: Labels, axes: number[]): boolean {
  const spansBoth = (own: readonly number[]) => axes.every((axis) => own.includes(axis));
  if ((crs && spansBoth(crs.axes)) || auxCoords.some((aux) => aux.role === "latitude" && spansBoth(aux.axes)))
    return true;
  const [a, b] = axes.map((axis) => axisInfo[axis]);
  const roles = [a, b].map(roleOf);
  if (roles.every((role) => role === "sky") || (roles.includes("latitude") && roles.includes("longitude"))) return true;
  if (roles.some(Boolean)) return false;
  const measure = ({ unit }: AxisInfo) => unitOf(unit)?.dimension ?? unit;
  if (measure(a) !== measure(b)) return false;
  return a.unit !== "" || agreed?.of === "image" || [a, b].every(({ name }) => GRID_NAME.test(name));
}
