// A real JupyterLab or Notebook 7 for tests and benchmarks, and the steps of using one in a browser.
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { KERNEL_NAME } from "../../bin/kernelspec.js";
import { startServer } from "../../scripts/jupyter/server.js";
import { testPython } from "./python.js";
import { createScratch } from "./scratch.js";

export async function freePort() {
  const listener = createServer().listen(0, "127.0.0.1");
  await once(listener, "listening");
  const { port } = listener.address();
  await once(listener.close(), "close");
  return port;
}

/**
 * Starts a server with fresh settings on a free port. It serves `folder`, by default a scratch folder with the samples
 * in data/. The other options are those of startServer. `stop` also deletes what was made for it.
 */
export async function startJupyter({ baseUrl = "/", folder, python = testPython(), ...options } = {}) {
  const scratch = folder ? undefined : createScratch();
  const home = mkdtempSync(join(tmpdir(), "nanvolve-jupyter-"));
  const args = [
    "--no-browser",
    "--expose-app-in-browser",
    `--port=${await freePort()}`,
    `--ServerApp.base_url=${baseUrl}`,
  ];
  const served = folder ?? scratch.folder;
  const server = await startServer({ home, ...options, folder: served, python, args });
  const stop = async () => {
    await server.stop();
    scratch?.remove();
    rmSync(home, { recursive: true, force: true });
  };
  return { ...server, folder: served, stop };
}

/** Saves a TypeScript notebook with a code cell for each of `sources`. */
export function writeNotebook(path, sources) {
  const blank = { cell_type: "code", execution_count: null, metadata: {}, outputs: [] };
  const cells = sources.map((source, index) => ({ ...blank, id: `cell-${index}`, source }));
  const kernelspec = { name: KERNEL_NAME, display_name: "TypeScript", language: "typescript" };
  writeFileSync(path, JSON.stringify({ cells, metadata: { kernelspec }, nbformat: 4, nbformat_minor: 5 }));
}

/** Waits, after a visit or a reload, until the application has restored its layout. It is then window.jupyterapp. */
export async function waitForApp(page) {
  await page.waitForFunction(() => window.jupyterapp);
  await page.evaluate(() => window.jupyterapp.restored.then(() => undefined));
  await page.locator("#jupyterlab-splash").waitFor({ state: "detached" });
}

/** Runs every cell of the notebook in front, once its kernel is ready, and returns each code cell's outputs. */
export async function runAllCells(page) {
  await page.waitForFunction(() => {
    const kernel = window.jupyterapp.shell.currentWidget?.sessionContext?.session?.kernel;
    return kernel?.connectionStatus === "connected" && kernel.status === "idle";
  });
  return page.evaluate(async () => {
    const { commands, shell } = window.jupyterapp;
    const notebook = shell.currentWidget;
    await commands.execute("notebook:clear-all-cell-outputs");
    await commands.execute("notebook:run-all-cells");
    return notebook.model.toJSON().cells.flatMap((cell) => (cell.cell_type === "code" ? [cell.outputs] : []));
  });
}
