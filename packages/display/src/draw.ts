import type { ArrayInput, LabelledArray } from "@nanvolve/core";
import { withInterruption } from "@nanvolve/core/internal";
import type { OPTIONS } from "./input/options.js";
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
import { present } from "./notebook/present.js";
import { NODE_HOST } from "./render/node-host.js";
import type { SaveOptions } from "./render/save.js";
import { compareSpec, fitArguments, plotFitSpec, plotSpec } from "./specs.js";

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
 * Draws one series, image, cube or kernel.
 * @example
 * await plot(smooth, { title: "Smoothed" });
 */
export function plot(array: ArrayInput, options: PlotOptions & SaveOptions = {}): Promise<void> {
  return draw("plot", options, (rest) => plotSpec(array, rest));
}

/**
 * Draws data with a model, its window if it has one, and the residuals. `fit` is a fit's result, or a model.
 * @example
 * await plotFit(spectrum, fit(model, spectrum));
 */
export function plotFit(
  series: LabelledArray,
  fit: PlottableFit | PlottableModel,
  options?: PlotFitOptions & SaveOptions,
): Promise<void>;
/**
 * The same for y(x).
 * @example
 * await plotFit(x, y, fit(model, x, y), { xLabel: "Wavelength (Å)" });
 */
export function plotFit(
  x: Positions,
  y: ArrayInput,
  fit: PlottableFit | PlottableModel,
  options?: PlotFitOptions & SaveOptions,
): Promise<void>;
export function plotFit(...given: unknown[]): Promise<void> {
  const [x, y, fit, options = {}] = fitArguments<PlotFitOptions & SaveOptions>(given);
  return draw("plotFit", options, (rest) => plotFitSpec(x, y, fit, rest));
}

/** All is done before this returns, so a forgotten `await` loses neither the figure nor an error. */
function draw<Options>(
  owner: keyof typeof OPTIONS,
  options: Options & SaveOptions,
  specOf: (options: Options) => FigureSpec,
): Promise<void> {
  withInterruption()?.throwIfAborted();
  const { description, bundle, save } = present(NODE_HOST, owner, options, specOf);
  const output = newOutput();
  output?.(bundle());
  save?.();
  if (!output && !save)
    console.log(`${description}\nTo see this figure outside a notebook, pass { save: "figure.png" }.`);
  // tslab prints a cell's last value, which without `await` would put "Promise { undefined }" under the figure.
  return Object.assign(Promise.resolve(), { [Symbol.for("nodejs.util.inspect.custom")]: () => "" });
}
