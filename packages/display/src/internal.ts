// What the JupyterLab panel needs beyond the browser entry. It is no part of the public API, and may change.
export { LivePress, type Pixels } from "./image/live.js";
export * from "./index.js";
export { compareSpecOn, plotSpecOn } from "./specs.js";
