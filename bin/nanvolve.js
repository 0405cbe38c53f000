#!/usr/bin/env node
// The `nanvolve` command.
import { runCommand } from "../dist/cli.js";
import * as kernelspecs from "./kernelspec.js";

process.exitCode = await runCommand(process.argv.slice(2), kernelspecs);
