// The figures' options, from which Python's keywords come too. settings.ts checks their values.
import { anArray, declared, type Form, oneOf, yesOrNo } from "@nanvolve/core/internal";
import { COLORMAPS } from "./colormaps.js";

const one = (help: string, ...takes: Form[]) => declared({ help, takes });
const list = (help: string, ...takes: Form[]) => declared({ help, takes, takesList: true });

const FIGURE_OPTIONS = {
  title: one("the figure's title", "text"),
  xLabel: one("the x axis's title", "text"),
  yLabel: one("the y axis's title", "text"),
  name: one("what the values are", "text"),
  unit: one("the values' unit", "text"),
  width: one("the most pixels across the figure", "number"),
  height: one("the most pixels down the figure", "number"),
  theme: oneOf(["auto", "light", "dark"], "by default the notebook's, and light in a file"),
  compact: yesOrNo("leave out the axes of images, and the axis titles of series"),
  limits: list("the ends of the colour scale, or of a series' y axis", "number"),
  xLimits: list("the part of the x axis to draw", "number", "text"),
  yLimits: list("the part of the y axis to draw", "number", "text"),
  style: oneOf(["line", "points"], "how a series is drawn"),
  resolution: one("the most samples kept along an axis", "number"),
};

export const IMAGE_OPTIONS = {
  stretch: oneOf(["linear", "log", "asinh"], "how values are spread over the colours"),
  colormap: oneOf(COLORMAPS, "the colours"),
  percentiles: list("the percentiles at the ends of the colour scale", "number"),
  contours: list("the levels of contour lines, or about how many to draw", "number"),
  origin: oneOf(["bottom", "top"], "where row 0 is drawn"),
  slice: list("the planes of a cube to draw, by index or by coordinate", "number", "text"),
  sliceAxis: one("the axis that the planes lie across", "number"),
  layout: oneOf(["auto", "row", "column"], "images side by side, or stacked"),
};

const ARRAY_OPTIONS = { ...FIGURE_OPTIONS, ...IMAGE_OPTIONS, x: anArray("the position of each sample of a series") };

export const PANELS = ["before", "after", "difference"] as const;

/** The options of each public function. */
export const OPTIONS = {
  compare: {
    ...ARRAY_OPTIONS,
    labels: list("what to call the two arrays", "text"),
    panels: { ...list("which parts to draw", "text"), choices: PANELS },
  },
  plot: { ...ARRAY_OPTIONS, thumbnail: yesOrNo("draw the data alone, with no axes, text or zoom") },
  plotFit: { ...FIGURE_OPTIONS, variance: anArray("each sample's variance") },
};

export const SAVE_OPTIONS = {
  save: { ...one("a file to save the figure in, ending in .png or .svg", "text"), placeholder: "path" },
  overwrite: yesOrNo("let that replace a file"),
  pixelRatio: one("a saved PNG's pixels to each of the figure's", "number"),
};
