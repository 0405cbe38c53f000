// Running other programs from the project's scripts.
import { spawnSync } from "node:child_process";
import { root } from "./paths.js";

/** A failure that the user can act on, and that is shown without a stack trace. */
export class ScriptError extends Error {}

/** Runs a program in the checkout with its output on show, and throws unless it succeeds. */
export function run(command, args, options = {}) {
  const { error, status, signal } = spawnSync(command, args, { cwd: root, stdio: "inherit", ...options });
  if (status === 0) return;
  throw new ScriptError(
    `\`${[command, ...args].join(" ")}\` failed: ${error?.message ?? signal ?? `status ${status}`}`,
  );
}

/** Runs npm: the one that started this script, if one did, since Windows cannot spawn npm.cmd without a shell. */
export function npm(args, options) {
  const cli = process.env.npm_execpath;
  if (cli?.endsWith("npm-cli.js")) run(process.execPath, [cli, ...args], options);
  else run("npm", args, options);
}

/** Runs a script's body. A ScriptError ends it with the message alone. */
export async function main(body) {
  try {
    await body();
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    console.error(`\nnanvolve: ${error.message}`);
    process.exitCode = 1;
  }
}
