import { nodeLibraries } from "./disk/libraries.js";
import { useLibraries } from "./libraries/registry.js";

useLibraries(nodeLibraries);

export * from "./api.js";
export { smoothFile } from "./blocks/smooth-file.js";
export type { SmoothFileOptions, SmoothFileResult } from "./blocks/types.js";
export { inspect, read } from "./disk/read.js";
export { write } from "./disk/write.js";
