// Sky axes: ticks where round longitudes and latitudes cross the frame, and a graticule where they cross it aslant.
import { type Part, signal } from "../frame/figure.js";
import { angleText, formatAngle, type Notation, stepsOf } from "../frame/sexagesimal.js";
import { plainText } from "../input/plain-text.js";
import type { Range, Settings } from "../input/settings.js";
import type { Subject } from "../input/subject.js";
import { type Canvas, indexOf } from "./canvas.js";
import { type Line, traceLevel } from "./contours.js";
import { projectionOf } from "./projection.js";
import { meshOf, type ToSky } from "./sky-mesh.js";

export interface SkyFrame {
  /** The canvas, with the sky's titles and ticks. */
  canvas: Canvas;
  params: Part[];
  graticule: Line[];
  /** Signals of which `name_text` spells the longitude and the latitude at a column and row, and then their names. */
  signalsAt(name: string, column: string, row: string): Part[];
  describe(column: number, row: number): Record<string, string>;
}

/** The short and the long name of each coordinate. */
const NAMES: Record<string, string[]> = {
  RA: ["RA", "Right ascension"],
  DEC: ["Dec", "Declination"],
  GLON: ["l", "Galactic longitude"],
  GLAT: ["b", "Galactic latitude"],
  ELON: ["λ", "Ecliptic longitude"],
  ELAT: ["β", "Ecliptic latitude"],
};

/** The points at which a side is searched for crossings, and those along each side of the graticule's grid. */
const PROBES = 240;
const NODES = 49;

/** Where ticks stand in a zoomed view, as shares of it. They are not round, but their labels are true. */
const ZOOMED_TICKS = [0.2, 0.8];

const turnFrom = (from: number, to: number) => to - from - 360 * Math.round((to - from) / 360);

/** Undefined unless the canvas shows both axes of a sky image. */
export function skyFrameOf({ sky }: Subject, canvas: Canvas, { xLabel, yLabel }: Settings): SkyFrame | undefined {
  const { x, y } = canvas;
  if (!sky || x.axis.role !== "sky" || y.axis.role !== "sky") return undefined;
  const projection = projectionOf(sky, canvas);
  if (!projection?.toSky) return undefined;
  const { toSky, pixel } = projection;
  const names = sky.names.map((name) =>
    Object.hasOwn(NAMES, name) ? NAMES[name] : [plainText(name), plainText(name)],
  );
  const units = sky.names[0] === "RA" ? (["hours", "degrees"] as const) : (["decimal", "decimal"] as const);
  const notations = units.map((unit, i) => ({ unit, isLongitude: i === 0 }));
  const region = { start: [y.first, x.first], shape: [y.length, x.length] };
  const mesh = meshOf(toSky, region, pixel);
  const signalsAt = (name: string, column: string, row: string) => {
    const texts = notations.map(
      (notation, i) => `(isFinite(${name}[${i}]) ? ${angleText(`${name}[${i}]`, pixel / 2, notation)} : '')`,
    );
    return [
      ...mesh.at(name, column, row),
      signal(`${name}_text`, `[${[...texts, ...names.map(([short]) => JSON.stringify(short))]}]`),
    ];
  };

  // Shares of the canvas, from its bottom left corner.
  const along = (side: Canvas["x"], share: number) => side.domain[0] + share * (side.domain[1] - side.domain[0]);
  const at: ToSky = (u, v) => toSky(indexOf(x, along(x, u)), indexOf(y, along(y, v)));
  const paths = [0, 1].map((side) => pathAlong(at, side));
  const [eastward, northward] = travelOf(paths[0]);
  const order = northward > 1.2 * eastward ? [1, 0] : [0, 1];
  const ticks = order.map((coordinate, side) => crossingsOf(paths[side], coordinate, notations[coordinate], 5 + side));

  const params: Part[] = [mesh.param];
  const [bottom, left] = (["x", "y"] as const).map((channel, side) => {
    const { step, crossings } = ticks[side];
    const labels = crossings.map(({ angle }) => formatAngle(angle, step, notations[order[side]]));
    const values = crossings.map(({ share }) => along(canvas[channel], share));
    const zoomed = ZOOMED_TICKS.map((share) => `lerp(view_${channel}, ${share})`);
    const texts = zoomed.map((value, i) => {
      const [u, v] = side === 0 ? [value, "view_y[0]"] : ["view_x[0]", value];
      params.push(
        ...signalsAt(`sky_${channel}${i}`, `(${u} - ${x.zero}) / ${x.step}`, `(${v} - ${y.zero}) / ${y.step}`),
      );
      return `sky_${channel}${i}_text[${order[side]}]`;
    });
    params.push(
      signal(
        `sky_${channel}`,
        `zoom.${channel} ? [[${zoomed}], [${texts}]] : [[${values}], ${JSON.stringify(labels)}]`,
      ),
    );
    const labelExpr = `sky_${channel}[1][indexof(sky_${channel}[0], datum.value)] || ''`;
    const widest = labels.reduce((a, b) => (b.length > a.length ? b : a), "");
    // The long labels of a zoomed view have room only along the side.
    const turned = side === 1 && { labelAngle: { expr: "zoom.y ? 270 : 0" } };
    const properties = { ...turned, values: { expr: `sky_${channel}[0]` }, labelExpr, tickMinStep: 0 };
    const title = [xLabel, yLabel][side] ?? names[order[side]][1];
    return { ...canvas[channel], title, ticks: { properties, widest } };
  });

  const isAslant = paths.some((path) => Math.min(...travelOf(path)) > 0.03 * Math.max(...travelOf(path)));
  const isPartial = Number.isNaN(at(0, 0)[0] + at(1, 1)[0]);
  const steps = [0, 1].map((coordinate) => ticks[order.indexOf(coordinate)].step);
  const toSample = ([u, v]: Range): Range => [indexOf(x, along(x, u)), indexOf(y, along(y, v))];
  return {
    canvas: { x: bottom, y: left, aspect: (x.length / y.length) * projection.pixelAspect },
    params,
    graticule: isAslant || isPartial ? graticuleOf(at, steps).map((line) => line.map(toSample)) : [],
    signalsAt,
    describe(column, row) {
      const angles = toSky(column, row);
      const spell = (i: number) => formatAngle(angles[i], Math.min(pixel / 2, 1 / 3600), notations[i]);
      return Number.isNaN(angles[0]) ? {} : Object.fromEntries(names.map(([short], i) => [short, spell(i)]));
    },
  };
}

/** The sky along the bottom (0) or the left (1) side, with no jump in longitude. An all-sky map's middle lines serve it. */
function pathAlong(at: ToSky, side: number): Range[] {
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
function travelOf(path: Range[]): Range {
  const travel: Range = [0, 0];
  for (let i = 1; i < path.length; i++) {
    travel[0] += Math.abs((path[i][0] - path[i - 1][0]) * Math.cos((path[i][1] * Math.PI) / 180)) || 0;
    travel[1] += Math.abs(path[i][1] - path[i - 1][1]) || 0;
  }
  return travel;
}

/** Where a path crosses the multiples of the finest round step that gives no more than `most`. */
function crossingsOf(path: Range[], coordinate: number, notation: Notation, most: number) {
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
function graticuleOf(at: ToSky, steps: number[]): Line[] {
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
