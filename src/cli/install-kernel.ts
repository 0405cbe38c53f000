import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";

/** bin/kernelspec.js, which is plain JavaScript because the set-up needs it before anything is built. */
export interface Kernelspecs {
  isOurKernelspec(text: string): boolean;
  kernelspecPath(dataFolder: string): string;
  writeKernelspec(dataFolder: string): void;
}

/** Jupyter's own answer if it is on PATH, and otherwise its documented default. */
function userDataFolder(): string {
  const { status, stdout } = spawnSync("jupyter", ["--data-dir"], { encoding: "utf8" });
  if (status === 0) return stdout.trim();
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === "darwin") return join(homedir(), "Library/Jupyter");
  if (process.platform === "win32" && APPDATA) return join(APPDATA, "jupyter");
  return join(XDG_DATA_HOME || join(homedir(), ".local/share"), "jupyter");
}

export function installKernel(
  { prefix, replace }: { prefix?: string; replace?: boolean },
  { isOurKernelspec, kernelspecPath, writeKernelspec }: Kernelspecs,
): void {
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
