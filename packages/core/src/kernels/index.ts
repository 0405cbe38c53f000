// Everything exported here is public, as `kernels.NAME`.
export { box, ricker, trapezoid } from "./filters.js";
export { fromFunction } from "./from-function.js";
export { gaussian } from "./gaussian.js";
export { matching } from "./matching.js";
export { airy, moffat, ring, tophat } from "./round.js";
export { hann, rotational } from "./spectral.js";
