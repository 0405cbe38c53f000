// How the figure is drawn, as plain data.
import type { Colormap, CompareOptions, Stretch } from "@nanvolve/display";
import type { Summary } from "./source.js";

export const STRETCHES: readonly Display["stretch"][] = ["auto", "linear", "asinh", "log"];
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
  stretch: Stretch | "auto";
  colormap: Colormap;
  /** The plane along each of a cube's extra axes; null or absent for the middle one. */
  slices: (number | null)[];
  /** The ends of the colour scale, or of a series' y axis. A null follows the data. */
  limits: [number | null, number | null];
  panels: (typeof SELECTIONS)[number];
}

export const DEFAULT_DISPLAY: Display = {
  stretch: "auto",
  colormap: "viridis",
  slices: [],
  limits: [null, null],
  panels: "all",
};

export type Place = "panel" | "large";

/** The room, in pixels, that a visible widget has for the figure. */
export interface Viewport {
  width: number;
  height: number;
  theme: "light" | "dark";
}

/** The least width and height that the display package draws in. */
export const LEAST_PIXELS = 120;

/** The ranges that a zoomed figure shows, in the coordinates of its axes. */
export type Zoom = Partial<Record<"x" | "y", [number, number]>>;

/** The index that is shown along each of a cube's extra axes. */
export function slicesOf({ slices }: Display, { extras, shape }: Summary): number[] {
  return extras.map(({ axis }, i) => Math.min(slices[i] ?? shape[axis] >> 1, shape[axis] - 1));
}

/** How `compare` gives this display. Options at their default are left undefined. */
export interface FigureCall {
  options: CompareOptions;
  /** `compare` takes three axes at most, so those beyond are first dropped by `select`. */
  selection?: Record<number, { index: number }>;
}

export function figureCall(display: Display, summary: Summary): FigureCall {
  const [low, high] = display.limits;
  const limits = low !== null && high !== null && low < high ? ([low, high] as const) : undefined;
  if (summary.layout === "series") return { options: { limits } };
  const [slice, ...further] = slicesOf(display, summary);
  const options = {
    stretch: display.stretch === "auto" ? undefined : display.stretch,
    colormap: display.colormap === "viridis" ? undefined : display.colormap,
    limits,
    slice,
    sliceAxis: summary.extras[0]?.axis || undefined,
  };
  if (further.length === 0) return { options };
  return { options, selection: Object.fromEntries(further.map((index, i) => [summary.extras[i + 1].axis, { index }])) };
}
