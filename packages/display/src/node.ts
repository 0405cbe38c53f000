import { provideLibraries } from "./libraries/registry.js";
import { load } from "./render/load.js";

provideLibraries(() => ({ chromatic: load("d3-scale-chromatic"), png: load("fast-png") }));

export { compare, plot, plotFit } from "./draw.js";
export type { Colormap, CompareOptions, FigureSpec, PlotFitOptions, PlotOptions, Stretch } from "./input/types.js";
export { progressBar } from "./notebook/progress.js";
export type { SaveOptions } from "./render/save.js";
export { compareSpec, plotFitSpec, plotSpec } from "./specs.js";
