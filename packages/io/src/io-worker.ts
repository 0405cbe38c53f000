// The thread on which Node runs tasks. A library's WebAssembly is compiled in the background, so it is loaded before our own code.
import { workerData } from "node:worker_threads";
import type { ThreadSetup } from "./disk/threads.js";

const { library } = workerData as ThreadSetup;
// If it does not load, its first task says so.
if (library) await import(library).catch(() => {});
await import("./serving.js");
