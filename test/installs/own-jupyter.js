// The kernel and the panel in a JupyterLab that knows nothing of the checkout.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { jupyterEnvironment } from "../../scripts/jupyter/environment.js";
import { npm, run } from "../../scripts/setup/commands.js";
import { pythonOf, root } from "../../scripts/setup/paths.js";
import { findPython } from "../../scripts/setup/python.js";
import { writeNotebook } from "../support/jupyterlab.js";
import { runNotebookWithFigures, smoothSampleInPanel, visitJupyter } from "./in-browser.js";
import { outsideEnvironment } from "./tools.js";

/** Makes a virtual environment that has JupyterLab alone, and returns its interpreter. */
export function installJupyterLab(folder) {
  run(findPython(), ["-m", "venv", folder]);
  run(pythonOf(folder), ["-m", "pip", "install", "--quiet", "--no-compile", "jupyterlab"]);
  return pythonOf(folder);
}

export async function checkWheel(python, folder) {
  run(python, ["-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", folder, "./packages/labextension"]);
  const [wheel] = readdirSync(folder);
  assert.match(wheel, /^jupyterlab_nanvolve-.*-py3-none-any\.whl$/);

  const withoutNode = { PATH: dirname(python) };
  run(python, ["-m", "pip", "install", "--quiet", "--no-index", wheel], { cwd: folder, env: withoutNode });
  await visitJupyter({ python, folder, env: withoutNode }, "lab", smoothSampleInPanel);
}

/** `project` has nanvolve installed, and the samples in data/. */
export async function checkKernel(python, project) {
  const home = join(project, "jupyter-home");
  const env = jupyterEnvironment(python, home, outsideEnvironment());
  npm(["exec", "--no", "--", "nanvolve", "install-kernel"], { cwd: project, env });

  const [, example] = readFileSync(join(root, "README.md"), "utf8").match(/```ts\n(.*?)```/s);
  writeNotebook(join(project, "example.ipynb"), [example]);
  await visitJupyter({ python, folder: project, home }, "lab/tree/example.ipynb", runNotebookWithFigures);
}
