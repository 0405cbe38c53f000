// The second half of binder.js, which runs this in its clean copy once postBuild is done.
import assert from "node:assert/strict";
import { dirname } from "node:path";
import { pythonOf, root } from "../../scripts/setup/paths.js";
import { runNotebookWithFigures, smoothSampleInPanel, visitJupyter } from "./in-browser.js";

assert.notEqual(process.getuid(), 0);

const python = pythonOf(process.env.NB_PYTHON_PREFIX);
const home = dirname(process.env.JUPYTER_CONFIG_DIR);
await visitJupyter({ python, home, folder: root, baseUrl: "/user/visitor/" }, "lab", async (page) => {
  const opened = await page.evaluate(() => window.jupyterapp.shell.currentWidget?.context?.path);
  assert.equal(opened, "notebooks/01-first-steps.ipynb");
  await runNotebookWithFigures(page);
  await smoothSampleInPanel(page);
});
