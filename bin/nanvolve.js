#!/usr/bin/env node
// The `nanvolve` command.
import module from "node:module";
import * as kernelspecs from "./kernelspec.js";

// From Node 22 on, the next run need not parse the libraries again. Workers find the same cache through the environment.
const { directory } = module.enableCompileCache?.() ?? {};
if (directory) process.env.NODE_COMPILE_CACHE ??= directory;

const { runCommand } = await import("../dist/cli.js");
process.exitCode = await runCommand(process.argv.slice(2), kernelspecs);
