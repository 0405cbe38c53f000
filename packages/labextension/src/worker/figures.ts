// The display package's figures, compiled to Vega here so that the page has only to paint them.
import { type NdArray, select } from "@nanvolve/core";
import { type CompareOptions, compareSpecOn, type FigureSpec, LivePress, plotSpecOn } from "@nanvolve/display/internal";
import type { Mark } from "vega";
import { compile, type TopLevelSpec } from "vega-lite";
import { type Display, figureCall, type Viewport } from "../model/display.js";
import type { Summary } from "../model/source.js";
import type { Convolved } from "./convolving.js";
import type { Dataset } from "./opening.js";
import type { Drawing, PreviewJob } from "./protocol.js";

const THUMBNAIL_PIXELS = 64;

/** An image is binned to about this many samples a pixel, since finer ones cost time and cannot be seen. */
const SAMPLES_PER_PIXEL = { panel: 2, large: 1.5 };

const PANELS: Record<Display["panels"], NonNullable<CompareOptions["panels"]>> = {
  all: ["before", "after", "difference"],
  pair: ["before", "after"],
  before: ["before"],
  after: ["after"],
  difference: ["difference"],
};

function toDrawing(figure: FigureSpec, { bitmaps }: LivePress): Drawing {
  // The widget's own background shows through, whatever the theme.
  const { spec } = compile({ ...figure, background: "transparent" } as unknown as TopLevelSpec);
  spec.signals = [...(spec.signals ?? []), ...bitmaps.map(({ name }) => ({ name }))];
  spec.marks?.forEach(takeImagesFromSignals);
  return { spec, bitmaps };
}

/** Vega can draw a canvas that a signal holds, with nothing to load or decode, but Vega-Lite knows only URLs. */
function takeImagesFromSignals(mark: Mark): void {
  if (mark.type === "group") mark.marks?.forEach(takeImagesFromSignals);
  if (mark.type !== "image" || !mark.encode?.update) return;
  const { url, ...channels } = mark.encode.update;
  mark.encode.update = { ...channels, image: { signal: (url as { value: string }).value } };
}

export function figureOf(
  { data: { array, summary }, result, keepsLevel }: Convolved,
  job: PreviewJob,
  press: LivePress,
): Drawing {
  const { display, place, viewport } = job;
  const compact = place === "panel";
  const panels = PANELS[compact ? "pair" : display.panels];
  const resolution =
    summary.layout === "series" ? undefined : SAMPLES_PER_PIXEL[place] * longestSide(summary, panels.length, viewport);
  const { options, selection } = figureCall(display, summary);
  const [before, after] = [array, result].map((each) => (selection ? select(each, selection) : each));
  // On a shared scale, a result of another level would look blank.
  press.hasOwnScales = !keepsLevel;
  return toDrawing(
    compareSpecOn(press, before, after, { ...options, ...viewport, compact, panels, resolution }),
    press,
  );
}

/** The most pixels that the longer side of an image can get, when `count` of them stand in a row or in a column. */
function longestSide({ shape, imageAxes }: Summary, count: number, { width, height }: Viewport): number {
  const [rows, columns] = imageAxes.map((axis) => shape[axis]);
  const inRow = Math.min(width / count / columns, height / rows);
  const inColumn = Math.min(width / columns, height / count / rows);
  return Math.max(inRow, inColumn) * Math.max(rows, columns);
}

/** The kernel as it lies on the data, so with the data's origin. */
export function thumbnailOf({ data, shape }: NdArray, { array }: Dataset): Drawing {
  const size = { width: THUMBNAIL_PIXELS, height: THUMBNAIL_PIXELS };
  const press = new LivePress();
  return toDrawing(plotSpecOn(press, { data, shape }, { thumbnail: true, ...size, origin: array.origin }), press);
}
