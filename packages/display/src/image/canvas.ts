import { positionChannel, type Ruler, zoom } from "../frame/axes.js";
import type { Look, Part } from "../frame/figure.js";
import { axisTitle } from "../frame/text.js";
import type { Range, Settings } from "../input/settings.js";
import type { Axis } from "../input/subject.js";
import type { Binned, Footprint } from "./plane.js";

/** One direction of the canvas. */
interface Side extends Ruler {
  /** How many samples it spans. */
  length: number;
  /** The coordinate of the edge between samples `index - 1` and `index`. */
  edge(index: number): number;
}

/** The rectangle that every image of a figure is drawn in, so that all can zoom together. */
export interface Canvas {
  x: Side;
  y: Side;
}

/** The canvas that holds all of `footprints`. `axes` are the rows and columns of `before`. */
export function canvasOf(axes: Axis[], footprints: Footprint[], origin: "bottom" | "top", settings: Settings): Canvas {
  const [y, x] = axes.map((axis, i) => {
    const first = Math.min(...footprints.map(({ start }) => start[i]));
    const end = Math.max(...footprints.map(({ start, shape }) => start[i] + shape[i]));
    return sideOf(axis, [first, end], ["Row", "Column"][i], [settings.yLabel, settings.xLabel][i]);
  });
  if (origin === "top") y.domain.reverse();
  return { x, y };
}

/** Pixels are equal in size, so coordinates serve only where they are evenly spaced. Elsewhere samples are counted. */
function sideOf(axis: Axis, [first, end]: Range, fallback: string, label?: string): Side {
  const { coords = [], length } = axis;
  const spacing = (coords[length - 1] - coords[0]) / (length - 1);
  const isEven =
    Number.isFinite(spacing) &&
    spacing !== 0 &&
    axis.coords?.every((position, i) => Math.abs(position - coords[0] - i * spacing) <= 0.1 * Math.abs(spacing));
  const edge = (index: number) => (isEven ? coords[0] + (index - 0.5) * spacing : index - 0.5);
  const title = label ?? (isEven || !axis.coords ? axisTitle(axis, fallback) : fallback);
  return { domain: [edge(first), edge(end)], kind: isEven ? axis.kind : "index", title, length: end - first, edge };
}

/** How one image is framed: its size in pixels, and the properties of its axes, or null for none. */
export interface Framing {
  width: number;
  height: number;
  xAxis: Part | null;
  yAxis: Part | null;
  isZoomable: boolean;
}

/** A view of one bitmap, at its plane's place on the canvas. */
export function imageView(url: string, plane: Binned, { x, y }: Canvas, framing: Framing, look: Look): Part {
  const { start, rows, columns, factors } = plane;
  // The last block of a binned plane may be a partial one. It is drawn whole, and what overhangs is clipped.
  const corners = {
    x: x.edge(start[1]),
    x2: x.edge(start[1] + columns * factors[1]),
    y: y.edge(start[0]),
    y2: y.edge(start[0] + rows * factors[0]),
  };
  return {
    width: framing.width,
    height: framing.height,
    data: { values: [corners] },
    ...(framing.isZoomable && { params: zoom(["x", "y"]) }),
    mark: { type: "image", url, aspect: false, smooth: false, clip: true },
    encoding: {
      x: positionChannel("x", x, framing.width, look, framing.xAxis),
      x2: { field: "x2" },
      y: positionChannel("y", y, framing.height, look, framing.yAxis),
      y2: { field: "y2" },
    },
  };
}
