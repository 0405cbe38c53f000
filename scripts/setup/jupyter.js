// Puts the TypeScript kernel and the panel into one Python environment's Jupyter, and nowhere else.
import { existsSync, mkdirSync, readFileSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { kernelspecPath, kernelspecText, writeKernelspec } from "../../bin/kernelspec.js";
import { stepUnless } from "./step.js";

export function registerKernel(prefix) {
  const dataFolder = join(prefix, "share/jupyter");
  const path = kernelspecPath(dataFolder);
  const registered = existsSync(path) && readFileSync(path, "utf8") === kernelspecText();
  stepUnless(registered, "Registering the TypeScript kernel", () => writeKernelspec(dataFolder));
}

/** Links the built panel rather than copying it, so that reloading the page shows each new build. */
export function registerPanel(prefix, { name, folder }) {
  const link = join(prefix, "share/jupyter/labextensions", name);
  const registered = existsSync(link) && realpathSync(link) === realpathSync(folder);
  stepUnless(registered, "Registering the panel", () => {
    rmSync(link, { recursive: true, force: true });
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(folder, link, "junction");
  });
}
