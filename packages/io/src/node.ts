// Core's Node entry gives it threads, and tells it of a limit on addresses.
import "@nanvolve/core";
import { nodeLibraries } from "./disk/libraries.js";
import { useLibraries } from "./libraries/registry.js";
import { useTasks } from "./libraries/tasks.js";
import { TASKS } from "./task-table.js";

useLibraries(nodeLibraries);
useTasks(TASKS);

export * from "./api.js";
export { smoothFile } from "./blocks/smooth-file.js";
export { inspect, read } from "./disk/read.js";
export { write } from "./disk/write.js";
export type { SmoothFileOptions, SmoothFileResult } from "./whole/types.js";
