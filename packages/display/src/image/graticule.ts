// Where round longitudes and latitudes lie. Places are shares of the canvas, from its bottom left corner.
import { type Notation, stepsOf } from "../frame/sexagesimal.js";
import type { Range } from "../input/settings.js";
import { type Line, traceLevel } from "./contours.js";
import type { ToSky } from "./sky-mesh.js";

/** The points at which a side is searched for crossings, and those along each side of the graticule's grid. */
const PROBES = 240;
const NODES = 49;

const turnFrom = (from: number, to: number) => to - from - 360 * Math.round((to - from) / 360);

/** The sky along the bottom (0) or the left (1) side, with no jump in longitude. An all-sky map's middle lines serve it. */
export function pathAlong(at: ToSky, side: number): Range[] {
  const [edge, middle] = [0, 0.5].map((offset) =>
    Array.from({ length: PROBES + 1 }, (_, i) => (side === 0 ? at(i / PROBES, offset) : at(offset, i / PROBES))),
  );
  const path = edge.filter(([longitude]) => Number.isFinite(longitude)).length > PROBES / 2 ? edge : middle;
  for (let i = 1; i <= PROBES; i++) {
    if (Number.isFinite(path[i - 1][0])) path[i] = [path[i - 1][0] + turnFrom(path[i - 1][0], path[i][0]), path[i][1]];
  }
  return path;
}

/** The degrees of arc that a path covers eastward or westward, and northward or southward. */
export function travelOf(path: Range[]): Range {
  const travel: Range = [0, 0];
  for (let i = 1; i < path.length; i++) {
    travel[0] += Math.abs((path[i][0] - path[i - 1][0]) * Math.cos((path[i][1] * Math.PI) / 180)) || 0;
    travel[1] += Math.abs(path[i][1] - path[i - 1][1]) || 0;
  }
  return travel;
}

/** Where a path crosses the multiples of the finest round step that gives no more than `most`. */
export function crossingsOf(path: Range[], coordinate: number, notation: Notation, most: number) {
  const angles = path.map((point) => point[coordinate]);
  const travel = angles.reduce((sum, angle, i) => sum + (Math.abs(angle - angles[i - 1]) || 0), 0);
  const steps = stepsOf(notation);
  const step = steps.find((each) => travel / each <= most) ?? steps[steps.length - 1];
  const crossings = angles.flatMap((to, i) => {
    const from = angles[i - 1];
    const angle = step * Math.floor(Math.max(from, to) / step);
    return angle > Math.min(from, to) ? { angle, share: (i - 1 + (angle - from) / (to - from)) / PROBES } : [];
  });
  return { step, crossings };
}

/** Meridians and parallels at multiples of `steps`, in shares of the canvas. */
export function graticuleOf(at: ToSky, steps: number[]): Line[] {
  const points = Array.from({ length: NODES ** 2 }, (_, i) =>
    at((i % NODES) / (NODES - 1), Math.floor(i / NODES) / (NODES - 1)),
  );
  const centre = at(0.5, 0.5)[0];
  return steps.flatMap((step, coordinate) => {
    const angles = points.map((point) => (coordinate ? point[1] : centre + turnFrom(centre, point[0])));
    const known = angles.filter(Number.isFinite);
    const [first, last] = [Math.ceil(Math.min(...known) / step), Math.floor(Math.max(...known) / step)];
    const levels = Array.from({ length: Math.max(0, Math.min(72, last - first + 1)) }, (_, i) => (first + i) * step);
    return levels.flatMap((level) => {
      // A longitude is traced by the turn from it, which jumps only on the far side of the sphere.
      const offsets = Float64Array.from(angles, (angle) => turnFrom(level, angle));
      const values = offsets.map((offset) => (Math.abs(offset) < 90 ? offset : NaN));
      const lines = traceLevel({ values, rows: NODES, columns: NODES }, 0);
      return lines.map((line) => line.map(([u, v]): Range => [u / (NODES - 1), v / (NODES - 1)]));
    });
  });
}
