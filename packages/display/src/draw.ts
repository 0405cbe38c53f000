import type { ArrayInput } from "@nanvolve/core";
import { checkOptions, withInterruption } from "@nanvolve/core/internal";
import { OPTIONS } from "./input/settings.js";
import type {
  CompareOptions,
  FigureSpec,
  PlotFitOptions,
  PlotOptions,
  PlottableFit,
  PlottableModel,
  Positions,
} from "./input/types.js";
import { newOutput } from "./notebook/kernel.js";
import { fitToWindow } from "./notebook/window.js";
import { toPreview } from "./render/png.js";
import { SAVE_OPTIONS, type SaveOptions, saverOf } from "./render/save.js";
import { toSvg } from "./render/svg.js";
import { compareSpec, plotFitSpec, plotSpec } from "./specs.js";

/**
 * Draws an array before and after, with the difference: series overlaid, images side by side, cubes by slices.
 * Coordinates, unit and origin come from `before`. Scroll to zoom, drag to pan, and double-click to reset.
 * @example
 * await compare(map, smooth, { stretch: "asinh", save: "smooth.png" });
 */
export function compare(
  before: ArrayInput,
  after: ArrayInput,
  options: CompareOptions & SaveOptions = {},
): Promise<void> {
  return draw("compare", options, (rest) => compareSpec(before, after, rest));
}

/**
 * Draws one series, image, cube or kernel. A result has no coordinates of its own; `like` lends it its source's.
 * @example
 * await plot(smooth, { like: map, title: "Smoothed" });
 */
export function plot(array: ArrayInput, options: PlotOptions & SaveOptions = {}): Promise<void> {
  return draw("plot", options, (rest) => plotSpec(array, rest));
}

/**
 * Draws data with a model, its window if it has one, and the residuals. `fit` is a fit's result, or a model.
 * @example
 * await plotFit(x, y, fit(model, x, y), { xLabel: "Wavelength (Å)" });
 */
export function plotFit(
  x: Positions,
  y: ArrayInput,
  fit: PlottableFit | PlottableModel,
  options: PlotFitOptions & SaveOptions = {},
): Promise<void> {
  return draw("plotFit", options, (rest) => plotFitSpec(x, y, fit, rest));
}

/** All is done before this returns, so a forgotten `await` loses neither the figure nor an error. */
function draw<Options>(
  owner: keyof typeof OPTIONS,
  options: Options & SaveOptions,
  specOf: (options: Options) => FigureSpec,
): Promise<void> {
  checkOptions(owner, options, [...OPTIONS[owner], ...SAVE_OPTIONS]);
  const { save, overwrite, pixelRatio, ...rest } = options;
  withInterruption()?.throwIfAborted();
  const saver = saverOf({ save, overwrite, pixelRatio });
  const spec = specOf(rest as Options);
  const output = newOutput();
  if (output || saver) {
    const drawing = toSvg(spec);
    const { width, thumbnail } = rest as PlotOptions;
    const isSized = width !== undefined || thumbnail;
    // No text/html: JupyterLab would prefer it to Vega-Lite. The PNG is for viewers that run no scripts.
    output?.({
      "application/vnd.vegalite.v5+json": isSized ? spec : fitToWindow(spec, drawing.width),
      "image/png": toPreview(drawing),
      "text/plain": spec.description,
    });
    saver?.(drawing);
  } else {
    console.log(`${spec.description}\nTo see this figure outside a notebook, pass { save: "figure.png" }.`);
  }
  // tslab prints a cell's last value, which without `await` would put "Promise { undefined }" under the figure.
  return Object.assign(Promise.resolve(), { [Symbol.for("nodejs.util.inspect.custom")]: () => "" });
}
