// The threads on which `smoothFile` reads and smooths blocks. They do without core's Node entry, which sets a flag of the whole process.
import { serveBlocks } from "./blocks/serve-blocks.js";
import { nodeLibraries } from "./disk/libraries.js";
import { useLibraries } from "./libraries/registry.js";
import { useTasks } from "./libraries/tasks.js";
import { TASKS } from "./task-table.js";

useLibraries({ ...nodeLibraries, startCrew: undefined });
useTasks(TASKS);
serveBlocks();
