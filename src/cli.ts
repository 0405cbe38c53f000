// The entry of the `nanvolve` command.
import { prepareFor } from "@nanvolve/io/internal-start";
import type { Kernelspecs } from "./cli/install-kernel.js";

/** Runs the command line, and gives the exit status. */
export async function runCommand(args: string[], kernelspecs: Kernelspecs): Promise<number> {
  prepareFor(args);
  return (await import("./cli/program.js")).runProgram(args, kernelspecs);
}
