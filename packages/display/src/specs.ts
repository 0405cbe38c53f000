import type { ArrayInput, LabelledArray } from "@nanvolve/core";
import {
  ArgumentError,
  abscissaOf,
  call,
  describe,
  formatShape,
  isLabelled,
  isLogWavelength,
  labelsOf,
  say,
} from "@nanvolve/core/internal";
import { imageFigure } from "./image/figure.js";
import { PNG_PRESS, type Press } from "./image/press.js";
import { axisOf } from "./input/axis.js";
import { toPair } from "./input/pair.js";
import { refuseImageOptions, toSettings } from "./input/settings.js";
import { perSample, toSubject } from "./input/subject.js";
import type {
  CompareOptions,
  FigureSpec,
  PlotFitOptions,
  PlotOptions,
  PlottableFit,
  PlottableModel,
  Positions,
} from "./input/types.js";
import { compareChart, fitChart, plotChart } from "./series/charts.js";
import { seriesFigure } from "./series/figure.js";

/**
 * The Vega-Lite specification of the figure that `compare` draws. It works in browsers and workers too.
 * @example
 * const spec = compareSpec(map, smooth, { width: 250, theme: "dark" });
 */
export function compareSpec(before: ArrayInput, after: ArrayInput, options: CompareOptions = {}): FigureSpec {
  return compareSpecOn(PNG_PRESS, before, after, options);
}

export function compareSpecOn(
  press: Press,
  before: ArrayInput,
  after: ArrayInput,
  options: CompareOptions,
): FigureSpec {
  const settings = toSettings("compare", options);
  const pair = toPair(before, after, options, settings);
  if (pair[0].shape.length > 1) return imageFigure(pair, settings, press);
  refuseImageOptions(options, "before", pair[0].shape);
  return seriesFigure(compareChart(pair, settings, press.hasOwnScales), settings, press.view?.x);
}

/**
 * The Vega-Lite specification of the figure that `plot` draws. It works in browsers and workers too.
 * @example
 * const spec = plotSpec(kernels.gaussian({ sigma: 2, ndim: 2 }), { thumbnail: true });
 */
export function plotSpec(array: ArrayInput, options: PlotOptions = {}): FigureSpec {
  return plotSpecOn(PNG_PRESS, array, options);
}

export function plotSpecOn(press: Press, array: ArrayInput, options: PlotOptions): FigureSpec {
  const settings = toSettings("plot", options);
  const subject = toSubject(array, "array", options, settings);
  if (subject.shape.length > 1) return imageFigure([subject], settings, press);
  refuseImageOptions(options, "array", subject.shape);
  return seriesFigure(plotChart(subject, settings), settings, press.view?.x);
}

/** The arguments of `plotFit` as (x, y, fit, options), where a labelled series needs no x. */
export function fitArguments<Options>(given: unknown[]) {
  const isSeries = isLabelled(given[0]) && ["model", "evaluate"].some((key) => key in Object(given[1]));
  return (isSeries ? [undefined, ...given] : given) as [Positions, ArrayInput, PlottableFit | PlottableModel, Options?];
}

/**
 * The Vega-Lite specification of the figure that `plotFit` draws. It works in browsers and workers too.
 * @example
 * const spec = plotFitSpec(spectrum, fit(model, spectrum));
 */
export function plotFitSpec(
  series: LabelledArray,
  fit: PlottableFit | PlottableModel,
  options?: PlotFitOptions,
): FigureSpec;
/** The same for y(x). */
export function plotFitSpec(
  x: Positions,
  y: ArrayInput,
  fit: PlottableFit | PlottableModel,
  options?: PlotFitOptions,
): FigureSpec;
export function plotFitSpec(...given: unknown[]): FigureSpec {
  const [x, y, fit, options = {}] = fitArguments<PlotFitOptions>(given);
  const settings = toSettings("plotFit", options);
  const result = (fit as PlottableFit)?.model && !("evaluate" in fit) ? fit : { model: fit as PlottableModel };
  if (typeof result.model?.evaluate !== "function") {
    throw new ArgumentError(
      "fit",
      fit,
      say`is ${describe(fit)}, but must be a model, or what ${call("fit")} or ${call("fitPeaks1d")} returns`,
    );
  }
  const subject = toSubject(y, "y", { x }, settings);
  const [axis] = subject.axes;
  // Models are fitted in Ångströms, and in the numbers of a model's calendar.
  if (x === undefined && isLabelled(y) && (isLogWavelength(axis) || axis.calendar)) {
    const info = axis.calendar
      ? { ...y.axisInfo[0], calendar: undefined }
      : ({ name: "Wavelength", unit: "Å", kind: "number" } as const);
    subject.axes = [axisOf(axis.length, info, abscissaOf(labelsOf(y, y.shape, "y")))];
  }
  if (subject.shape.length > 1) {
    throw new ArgumentError("y", y, `has shape ${formatShape(subject.shape)}, but must be a series`);
  }
  subject.variance = perSample(options.variance, "variance", subject.data.length) ?? subject.variance;
  return seriesFigure(fitChart(subject, result, settings), settings);
}
