// How the figure is drawn, as plain data.
import type { Colormap, CompareOptions, Stretch } from "@nanvolve/display";
import type { Summary } from "./source.js";

export const STRETCHES: readonly Stretch[] = ["linear", "asinh", "log"];
export const COLORMAPS: readonly Colormap[] = [
  "viridis",
  "magma",
  "inferno",
  "plasma",
  "cividis",
  "turbo",
  "gray",
  "redblue",
];

/** What the large view shows. */
export const SELECTIONS = ["all", "pair", "before", "after", "difference"] as const;

export interface Display {
  stretch: Stretch;
  colormap: Colormap;
  /** A cube's plane; null for the middle one. */
  slice: number | null;
  panels: (typeof SELECTIONS)[number];
}

export const DEFAULT_DISPLAY: Display = { stretch: "linear", colormap: "viridis", slice: null, panels: "all" };

export type Place = "panel" | "large";

/** The room, in pixels, that a visible widget has for the figure. */
export interface Viewport {
  width: number;
  height: number;
  theme: "light" | "dark";
}

/** The least width and height that the display package draws in. */
export const LEAST_PIXELS = 120;

export function sliceOf({ slice }: Display, [planes]: readonly number[]): number {
  return Math.min(slice ?? planes >> 1, planes - 1);
}

/** The options of `compare` that give this display, with those at their default left undefined. */
export function figureOptions(display: Display, { layout, shape }: Summary): CompareOptions {
  if (layout === "series") return {};
  return {
    stretch: display.stretch === "linear" ? undefined : display.stretch,
    colormap: display.colormap === "viridis" ? undefined : display.colormap,
    slice: layout === "cube" ? sliceOf(display, shape) : undefined,
  };
}
