// The entry of the `nanvolve` command.
export { runCommand } from "./cli/program.js";
