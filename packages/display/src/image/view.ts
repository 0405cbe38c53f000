// The layers of one panel.
import { positionChannel } from "../frame/axes.js";
import type { Look, Part } from "../frame/figure.js";
import { ZOOMING_FRAME, zooming } from "../frame/zoom.js";
import { type Canvas, edgeOf } from "./canvas.js";
import type { Line } from "./contours.js";
import type { Binned } from "./plane.js";

/** How one image is framed: its size in pixels, and the properties of its axes, or null for none. */
export interface Framing {
  width: number;
  height: number;
  xAxis: Part | null;
  yAxis: Part | null;
  isZoomable: boolean;
}

/** A bitmap, and the plane that it shows. */
export interface Print {
  url: string;
  plane: Binned;
}

/** A layer that lies over a panel's bitmap, given the encodings of the fields x and y. */
export type Overlay = (position: { x: Part; y: Part }, look: Look) => Part;

/** A view of bitmaps, each at its plane's place on the canvas. */
export function imageView(prints: Print[], overlays: Overlay[], canvas: Canvas, framing: Framing, look: Look): Part {
  const { width, height } = framing;
  const fixed = {
    x: positionChannel("x", canvas.x, width, look, framing.xAxis),
    y: positionChannel("y", canvas.y, height, look, framing.yAxis),
  };
  const position = framing.isZoomable
    ? { x: zooming(fixed.x, "x", canvas.x), y: zooming(fixed.y, "y", canvas.y) }
    : fixed;
  // The first layer's axes serve all.
  const [x, y] = [position.x, position.y].map(({ axis, ...channel }) => (axis ? channel : { ...channel, axis }));
  const images = prints.map(({ url, plane }, i) => ({
    data: { values: [cornersOf(plane, canvas)] },
    mark: { type: "image", url, aspect: false, smooth: false, clip: true },
    encoding: { ...(i === 0 ? position : { x, y }), x2: { field: "x2" }, y2: { field: "y2" } },
  }));
  const layer = [...images, ...overlays.map((overlay) => overlay({ x, y }, look))];
  return {
    width,
    height,
    ...(framing.isZoomable && { view: ZOOMING_FRAME }),
    ...(layer.length > 1 ? { layer } : layer[0]),
  };
}

/** (x, y) is the bottom left corner. The last block of a binned plane is drawn whole, and what overhangs is clipped. */
function cornersOf({ start, rows, columns, factors }: Binned, canvas: Canvas): Part {
  const [[y, y2], [x, x2]] = [canvas.y, canvas.x].map((side, i) => {
    const edges = [start[i], start[i] + [rows, columns][i] * factors[i]].map((index) => edgeOf(side, index) || 0);
    return side.isReversed ? edges.reverse() : edges;
  });
  return { x, x2, y, y2, isPanel: true };
}

/** Lines whose points are counted in samples, as one mark. */
export function linesOverlay(lines: Line[], { x, y }: Canvas, style: Part): Overlay {
  const spell = (point: number[]) => point.map((index) => Number(index.toFixed(2))).join();
  // An empty row breaks the line.
  const values = `column,row\n${lines.map((line) => line.map(spell).join("\n")).join("\n,\n")}`;
  return (position) => ({
    data: { values, format: { type: "csv", parse: { column: "number", row: "number" } } },
    transform: [
      { calculate: `isValid(datum.column) ? ${x.zero} + ${x.step} * datum.column : null`, as: "x" },
      { calculate: `isValid(datum.row) ? ${y.zero} + ${y.step} * datum.row : null`, as: "y" },
    ],
    mark: { type: "line", order: false, strokeJoin: "round", clip: true, ...style },
    encoding: position,
  });
}
