// Checks the source of the package in the current folder. It names our TypeScript in full, because the `tsc` that npm
// puts on PATH may be the older one that tslab brings.
import { createRequire } from "node:module";
import { main, run } from "./setup/commands.js";

const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
await main(() => run(process.execPath, [tsc, "--noEmit", "--emitDeclarationOnly", "false"], { cwd: process.cwd() }));
