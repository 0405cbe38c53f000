// Where things are in a checkout.
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const root = resolve(fileURLToPath(new URL("../..", import.meta.url)));

/** Disposable state: the set-up's records, Jupyter's settings, and the tests' scratch folders. */
export const cache = join(root, ".cache");

export const venv = join(root, ".venv");

/** The interpreter of a virtual environment. */
export function pythonOf(environment) {
  return join(environment, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
}
