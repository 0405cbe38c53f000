// The entry of the notebook kernel.
export { startKernel } from "./kernel/start.js";
