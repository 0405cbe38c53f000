#!/usr/bin/env node
// The `nanvolve` command.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { isOurKernelspec, kernelspecPath, writeKernelspec } from "./kernelspec.js";

const USAGE = `Usage: npx nanvolve install-kernel [--prefix FOLDER] [--replace]

Registers the TypeScript kernel with your Jupyter.

  --prefix FOLDER  register it in that Python environment only, not for the whole user account
  --replace        replace a kernel named "tslab" that something else installed`;

const OPTIONS = { prefix: { type: "string" }, replace: { type: "boolean" }, help: { type: "boolean", short: "h" } };

/** Jupyter's own answer if it is on PATH, and otherwise its documented default. */
function userDataFolder() {
  const { status, stdout } = spawnSync("jupyter", ["--data-dir"], { encoding: "utf8" });
  if (status === 0) return stdout.trim();
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === "darwin") return join(homedir(), "Library/Jupyter");
  if (process.platform === "win32" && APPDATA) return join(APPDATA, "jupyter");
  return join(XDG_DATA_HOME || join(homedir(), ".local/share"), "jupyter");
}

function installKernel({ prefix, replace }) {
  if (prefix !== undefined && !existsSync(prefix)) {
    throw new Error(`--prefix is "${prefix}", which does not exist; give the folder of a Python environment`);
  }
  const dataFolder = prefix === undefined ? userDataFolder() : resolve(prefix, "share/jupyter");
  const path = kernelspecPath(dataFolder);
  if (!replace && existsSync(path) && !isOurKernelspec(readFileSync(path, "utf8"))) {
    throw new Error(`${path} holds a kernel that nanvolve did not install; pass --replace to replace it`);
  }
  writeKernelspec(dataFolder);
  console.log(`Registered the TypeScript kernel in ${path}`);
  console.log("Start Jupyter, and keep your notebooks in or under the folder where nanvolve is installed.");
}

function runCommand(args) {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const command = positionals.join(" ");
  if (values.help || command === "") console.log(USAGE);
  else if (command === "install-kernel") installKernel(values);
  else throw new Error(`there is no command "${command}"\n\n${USAGE}`);
}

try {
  runCommand(process.argv.slice(2));
} catch (error) {
  const isMisuse = error.code?.startsWith("ERR_PARSE_ARGS");
  console.error(`nanvolve: ${isMisuse ? `${error.message.split(". ")[0]}\n\n${USAGE}` : error.message}`);
  process.exitCode = 1;
}
