// What the JupyterLab panel and the Python package need beyond the browser entry. It is no part of the public API, and may change.
export { LivePress, type Pixels } from "./image/live.js";
export { planeInWords } from "./image/slices.js";
export * from "./index.js";
export { OPTIONS as FIGURES_OPTIONS, SAVE_OPTIONS } from "./input/options.js";
export { typesetUnit } from "./input/units.js";
export { present } from "./notebook/present.js";
export type { Host } from "./render/host.js";
export { compareSpecOn, plotSpecOn } from "./specs.js";
