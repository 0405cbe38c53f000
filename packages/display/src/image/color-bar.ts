import { positionChannel, type Ruler, xAxis, xAxisHeight } from "../frame/axes.js";
import type { Look, Part } from "../frame/figure.js";
import { formatNumber, textWidth } from "../frame/text.js";
import type { Palette } from "./palette.js";
import { type ColorScale, placeAll, valueAt } from "./scale.js";

const THICKNESS = 10;

export interface ColorBar {
  scale: ColorScale;
  palette: Palette;
  /** The bitmap of the whole scale. */
  url: string;
  title: string;
  /** Adds a key for the colour of gaps. */
  hasGaps: boolean;
}

export const colorBarHeight = (look: Look) => THICKNESS + xAxisHeight(true, look);

/** A horizontal bar with its labels and the key for gaps, `room` pixels wide in all. */
export function colorBarView({ scale, palette, url, title, hasGaps }: ColorBar, room: number, look: Look): Part {
  const keyWidth = hasGaps ? 2 * THICKNESS + 4 + textWidth("gap", look.fontSize) : 0;
  const width = Math.max(10, room - keyWidth);
  const isLinear = scale.stretch === "linear";
  const ruler: Ruler = { domain: isLinear ? scale.limits : [0, 1], kind: "number", title };
  const axis = { ...xAxis(ruler, width, look), ...(!isLinear && stretchedTicks(scale, width)) };
  // The key's word is an axis label, because those take their colour from JupyterLab's theme and text marks do not.
  const keyAxis = { orient: "right", offset: 2 * THICKNESS, ticks: false, title: null };
  const key = {
    mark: { type: "rect", x: width + THICKNESS, x2: width + 2 * THICKNESS, fill: palette.gapColor },
    encoding: { y: { datum: "gap", type: "nominal", axis: keyAxis } },
  };
  return {
    width,
    height: THICKNESS,
    data: { values: [{ from: ruler.domain[0], to: ruler.domain[1] }] },
    layer: [
      {
        mark: { type: "image", url, aspect: false, smooth: false },
        encoding: {
          x: positionChannel("from", ruler, width, look, axis),
          x2: { field: "to" },
          y: { value: 0 },
          y2: { value: THICKNESS },
        },
      },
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

/** The number from `low` to `high` with the fewest digits, ending in 5 or an even digit where it can. */
function roundest(low: number, high: number): number {
  if (low <= 0 && high >= 0) return 0;
  const top = Math.floor(Math.log10(Math.max(-low, high)));
  for (let exponent = top; exponent > top - 16; exponent--) {
    for (const step of [1, 0.5, 0.2].map((share) => share * 10 ** exponent)) {
      const multiple = Math.ceil(low / step) * step;
      if (multiple <= high) return multiple;
    }
  }
  return low;
}
