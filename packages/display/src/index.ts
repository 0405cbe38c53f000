import * as chromatic from "d3-scale-chromatic";
import * as png from "fast-png";
import { provideLibraries } from "./libraries/registry.js";

provideLibraries(() => ({ chromatic, png }));

export type { Colormap, CompareOptions, FigureSpec, PlotFitOptions, PlotOptions, Stretch } from "./input/types.js";
export { compareSpec, plotFitSpec, plotSpec } from "./specs.js";
