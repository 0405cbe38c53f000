import { positionChannel, type Ruler, xAxis, xAxisHeight } from "../frame/axes.js";
import { FRAME_COLOR, type Look, type Part } from "../frame/figure.js";
import { formatNumber, textWidth } from "../frame/text.js";
import type { Range } from "../input/settings.js";
import { LEVELS, type Palette } from "./palette.js";
import { type ColorScale, placeAll, roundest, valueAt } from "./scale.js";

const THICKNESS = 10;
const ARROW = 10;

export interface ColorBar {
  scale: ColorScale;
  palette: Palette;
  /** The bitmap of the whole scale. */
  url: string;
  title: string;
  /** Adds a key for the colour of gaps. */
  hasGaps: boolean;
  /** The least and the greatest value. An end of the scale that they pass is drawn as an arrow. */
  range: Range;
  /** The levels of contours, which are marked on the bar. */
  levels: number[];
}

const beyond = (pixels: number) => ({ expr: `item.mark.group.width + ${pixels}` });

export const colorBarHeight = (look: Look) => THICKNESS + xAxisHeight(true, look);

/** A horizontal bar with its labels and the key for gaps, `room` pixels wide in all. */
export function colorBarView(bar: ColorBar, room: number, look: Look): Part {
  const { scale, palette, url, title, hasGaps, range } = bar;
  const keyWidth = hasGaps ? 2 * THICKNESS + 4 + textWidth("gap", look.fontSize) : 0;
  const width = Math.max(10, room - keyWidth);
  const isLinear = scale.stretch === "linear";
  const ruler: Ruler = { domain: isLinear ? scale.limits : [0, 1], kind: "number", title };
  const axis = { ...xAxis(ruler, width, look), ...(!isLinear && stretchedTicks(scale, width)) };
  // The key's word is an axis label, because those take their colour from JupyterLab's theme and text marks do not.
  const keyAxis = { orient: "right", offset: 2 * THICKNESS, ticks: false, title: null };
  const key = {
    mark: { type: "rect", x: beyond(THICKNESS), x2: beyond(2 * THICKNESS), fill: palette.gapColor },
    encoding: { y: { datum: "gap", type: "nominal", axis: keyAxis } },
  };
  // Less than one colour's worth is not clipped.
  const slack = (scale.limits[1] - scale.limits[0]) / LEVELS / (isLinear ? 1 : 100);
  const isClipped = [range[0] < scale.limits[0] - slack, range[1] > scale.limits[1] + slack];
  const { axis: guide, ...channel } = positionChannel("from", ruler, width, look, axis);
  const [left, right] = isClipped.map((is) => (is && width > 4 * ARROW ? ARROW : 0));
  const x = { ...channel, scale: { ...(channel.scale as Part), range: [left, width - right] } };
  const ends = [0, 1]
    .filter((end) => isClipped[end])
    .map((end) => ({
      from: ruler.domain[end],
      shape: `M0,-1L${((2 * end - 1) * 2 * ARROW) / THICKNESS},0L0,1Z`,
      fill: `rgb(${palette.entries[end * (LEVELS - 1)]})`,
    }));
  const outline = { stroke: FRAME_COLOR, strokeWidth: 0.75, opacity: 1 };
  const arrow = {
    shape: { expr: "datum.shape" },
    fill: { expr: "datum.fill" },
    size: THICKNESS ** 2,
    y: THICKNESS / 2,
  };
  const places = Float64Array.from(bar.levels.filter((level) => level >= scale.limits[0] && level <= scale.limits[1]));
  if (!isLinear) placeAll(places, scale);
  const line = { type: "rule", stroke: scale.colormap === "redblue" ? "#000000" : "#ffffff", y: 0, y2: THICKNESS };
  return {
    width,
    height: THICKNESS,
    ...(ends.length > 0 && { view: { stroke: null } }),
    data: { values: [{ from: ruler.domain[0], to: ruler.domain[1] }] },
    layer: [
      {
        mark: { type: "image", url, aspect: false, smooth: false },
        encoding: { x: { ...x, axis: guide }, x2: { field: "to" }, y: { value: 0 }, y2: { value: THICKNESS } },
      },
      ...(ends.length > 0
        ? [{ data: { values: ends }, mark: { type: "point", ...arrow, ...outline }, encoding: { x } }]
        : []),
      ...(places.length > 0
        ? [{ data: { values: Array.from(places, (from) => ({ from })) }, mark: line, encoding: { x } }]
        : []),
      ...(hasGaps ? [key] : []),
    ],
  };
}

/** Ticks for an axis that runs from 0 to 1: in each of several equal stretches of it, the roundest value. */
function stretchedTicks(scale: ColorScale, width: number): Part {
  const count = Math.max(2, Math.round(width / 70));
  const ticks = Array.from({ length: count }, (_, i) =>
    roundest(
      valueAt(scale, i === 0 ? 0 : (i + 0.15) / count),
      valueAt(scale, i === count - 1 ? 1 : (i + 0.85) / count),
    ),
  );
  const labels = ticks.map((tick) => formatNumber(tick, 12));
  const places = Float64Array.from(ticks);
  placeAll(places, scale);
  const values = Array.from(places, (place) => Math.min(1, Math.max(0, Number(place.toFixed(4)))));
  return { values, tickCount: 20, labelExpr: `${JSON.stringify(labels)}[indexof([${values}], datum.value)]` };
}
