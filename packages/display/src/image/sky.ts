// Sky axes: ticks where round longitudes and latitudes cross the frame, and a graticule where they cross it aslant.
import { type Part, signal } from "../frame/figure.js";
import { angleText, formatAngle } from "../frame/sexagesimal.js";
import { plainText } from "../input/plain-text.js";
import type { Range, Settings } from "../input/settings.js";
import type { Subject } from "../input/subject.js";
import { type Canvas, indexOf } from "./canvas.js";
import type { Line } from "./contours.js";
import { crossingsOf, graticuleOf, pathAlong, travelOf } from "./graticule.js";
import { projectionOf } from "./projection.js";
import { meshOf, type ToSky } from "./sky-mesh.js";
import { zoomedTicks } from "./sky-ticks.js";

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
    const zoomed = `sky_${channel}_zoomed`;
    const angleAt = (name: string, share: string) => {
      const along = `lerp(view_${channel}, ${share})`;
      const [u, v] = side === 0 ? [along, "view_y[0]"] : ["view_x[0]", along];
      return mesh.at(name, `(${u} - ${x.zero}) / ${x.step}`, `(${v} - ${y.zero}) / ${y.step}`);
    };
    // Ticks off the side are put where Vega leaves them out.
    const places = [0, 1, 2].map(
      (i) => `lerp(view_${channel}, isValid(${zoomed}[0][${i}]) ? ${zoomed}[0][${i}] : ${-1 - i})`,
    );
    params.push(
      ...zoomedTicks(zoomed, order[side], notations[order[side]], angleAt),
      signal(
        `sky_${channel}`,
        `zoom.${channel} ? [[${places}], ${zoomed}[1]] : [[${values}], ${JSON.stringify(labels)}]`,
      ),
    );
    const labelExpr = `sky_${channel}[1][indexof(sky_${channel}[0], datum.value)] || ''`;
    const widest = labels.reduce((a, b) => (b.length > a.length ? b : a), "");
    // The long labels of a zoomed view have room only along the side.
    const ifZoomed = (then: unknown, otherwise: unknown) => ({ expr: `zoom.y ? ${then} : ${otherwise}` });
    const turned = side === 1 && {
      labelAngle: ifZoomed(270, 0),
      labelAlign: ifZoomed("'center'", "'right'"),
      labelBaseline: ifZoomed("'bottom'", "'middle'"),
      labelBound: 8,
    };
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

let latest: { key: string; frame?: SkyFrame } | undefined;

/** For a figure that is redrawn live: the frame is made again only when the sky or the canvas has changed. */
export function recentSkyFrameOf(subject: Subject, canvas: Canvas, settings: Settings): SkyFrame | undefined {
  if (!subject.sky) return undefined;
  const sides = [canvas.x, canvas.y].map(({ axis, ...side }) => [side, axis.role, axis.length]);
  const key = JSON.stringify([subject.sky, sides, settings.xLabel, settings.yLabel]);
  if (latest?.key !== key) latest = { key, frame: skyFrameOf(subject, canvas, settings) };
  return latest.frame;
}
