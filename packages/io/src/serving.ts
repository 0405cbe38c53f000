// What a thread that runs tasks does.
import { nodeLibraries } from "./disk/libraries.js";
import { serveTasks } from "./disk/serve-tasks.js";
import { useLibraries } from "./libraries/registry.js";
import { useTasks } from "./libraries/tasks.js";
import { TASKS } from "./task-table.js";

useLibraries({ ...nodeLibraries, runOnThread: undefined, startCrew: undefined });
useTasks(TASKS);
serveTasks();
