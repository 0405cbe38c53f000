import type { ArrayInput } from "@nanvolve/core";

/** A Vega-Lite 5 specification: plain JSON with its data inside. `description` says in words what it shows. */
export interface FigureSpec {
  $schema: string;
  description: string;
  [property: string]: unknown;
}

/** How values are spread over the colours. "log" and "asinh" bring out faint structure beside bright peaks. */
export type Stretch = "linear" | "log" | "asinh";

export type Colormap = "viridis" | "magma" | "inferno" | "plasma" | "cividis" | "turbo" | "gray" | "redblue";

export type PanelName = "before" | "after" | "difference";

/** Positions along a series: numbers or dates. */
export type Positions = ArrayInput | readonly Date[];

/** A place on an axis: a number in its unit, text with a unit, or a date. On dates, a number up to 9999 is a year. */
export type Place = number | string | Date;

/** What every figure takes. */
interface FigureOptions {
  title?: string;
  /** Axis titles. By default they come from the data. */
  xLabel?: string;
  yLabel?: string;
  /** What the values are, and their unit. By default they come from the data. */
  name?: string;
  unit?: string;
  /** The most pixels that the whole figure may take. */
  width?: number;
  height?: number;
  /** Default "auto": JupyterLab's theme in a notebook, and light in a file. */
  theme?: "auto" | "light" | "dark";
  /** True saves room, by leaving out the axes of images and the axis titles of series. Default false. */
  compact?: boolean;
  /** The values at the ends of the colour scale, or of a series' y axis. */
  limits?: readonly [number, number];
  /** The part of the x axis to draw, at full detail. */
  xLimits?: readonly [Place, Place];
  /** The part of an image's y axis to draw. For a series it is the same as `limits`. */
  yLimits?: readonly [Place, Place];
  /** How a series' data are drawn. Default "line", or "points" where they are unevenly sampled. */
  style?: "line" | "points";
  /** The most samples kept along an axis: a longer series is thinned, and a larger image binned. */
  resolution?: number;
}

interface ArrayOptions extends FigureOptions {
  /** The position of each sample of a series. By default it comes from the data. */
  x?: Positions;
  /** Default "linear", or "asinh" over the full range where peaks stand far above the rest. */
  stretch?: Stretch;
  /** Default "viridis"; for a kernel with taps of both signs, "redblue", which is white at zero. */
  colormap?: Colormap;
  /** The percentiles at the ends of the colour scale. Default [0.5, 99.5]; a kernel gets its full range. */
  percentiles?: readonly [number, number];
  /** The levels of contour lines, or about how many to draw. */
  contours?: number | readonly number[];
  /** Where row 0 is drawn. By default at the bottom for FITS, with north up for a map, and at the top for all else. */
  origin?: "bottom" | "top";
  /** The plane of a cube to draw, or a list of them: an index, or a coordinate such as "4 km/s". By default three. */
  slice?: Place | readonly Place[];
  /** The axis that `slice` counts along. Default 0, or the one that crosses a map, or a picture's colour axis. */
  sliceAxis?: number;
  /** Images side by side or stacked. Default "auto", which goes by the figure's width and the image's shape. */
  layout?: "auto" | "row" | "column";
}

export interface CompareOptions extends ArrayOptions {
  /** What to call the two arrays. Default ["Before", "After"]. */
  labels?: readonly [string, string];
  /** Which parts to draw. Default ["before", "after", "difference"]. */
  panels?: readonly PanelName[];
}

export interface PlotOptions extends ArrayOptions {
  /** True draws the data alone, with no axes, text or zoom. Default false. */
  thumbnail?: boolean;
}

export interface PlotFitOptions extends FigureOptions {
  /** Each sample's variance, drawn as a band of ±1σ about the data. */
  variance?: ArrayInput;
}

/** As much of a model as a figure needs. */
export interface PlottableModel {
  evaluate(x: Float64Array): ArrayLike<number>;
  readonly parameters?: Readonly<Record<string, number>>;
  readonly window?: PlottableModel;
}

/** As much of the result of a fit as a figure needs. */
export interface PlottableFit {
  readonly model: PlottableModel;
  readonly reducedChiSquare?: number;
  readonly converged?: boolean;
}
