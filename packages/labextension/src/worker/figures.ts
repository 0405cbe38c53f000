// The display package's figures, compiled to Vega here so that the page has only to paint them.
import type { NdArray } from "@nanvolve/core";
import { type CompareOptions, compareSpec, type FigureSpec, plotSpec } from "@nanvolve/display";
import type { Spec } from "vega";
import { compile, type TopLevelSpec } from "vega-lite";
import { figureOptions } from "../model/display.js";
import type { Dataset } from "./opening.js";
import type { PreviewJob, PreviewOutcome } from "./protocol.js";

const THUMBNAIL_PIXELS = 64;

/** The samples kept along an axis once the user zooms in. More would make panning sluggish. */
const ZOOMED_RESOLUTION = { series: 20_000, image: 2048 };

function toVega(figure: FigureSpec): Spec {
  // The widget's own background shows through, whatever the theme.
  return compile({ ...figure, background: "transparent" } as unknown as TopLevelSpec).spec;
}

export function figuresOf({ array, summary }: Dataset, result: NdArray, job: PreviewJob): PreviewOutcome["figures"] {
  const { display, viewports, isZoomed } = job;
  const draw = (options: CompareOptions) =>
    toVega(compareSpec(array, result, { ...figureOptions(display, summary), ...options }));
  const pair = ["before", "after"] as const;
  const panels = display.panels === "all" ? undefined : display.panels === "pair" ? pair : [display.panels];
  const isSeries = summary.layout === "series";
  const zoomed = isZoomed ? ZOOMED_RESOLUTION[isSeries ? "series" : "image"] : undefined;
  // Two images share the panel's width, so this is two samples to a pixel, which a dense screen can show.
  const small = isSeries ? undefined : viewports.panel?.width;
  return {
    panel: viewports.panel && draw({ ...viewports.panel, panels: pair, compact: true, resolution: small }),
    large: viewports.large && draw({ ...viewports.large, panels, resolution: zoomed }),
  };
}

/** The kernel as it lies on the data, so with the data's origin. */
export function thumbnailOf(kernel: NdArray, { array }: Dataset): Spec {
  const size = { width: THUMBNAIL_PIXELS, height: THUMBNAIL_PIXELS };
  const { data, shape } = kernel;
  return toVega(plotSpec({ data, shape }, { thumbnail: true, ...size, origin: array.origin }));
}
