// What a user does in JupyterLab once it is installed, wherever it came from.
import assert from "node:assert/strict";
import { errorText, streamText } from "../../scripts/jupyter/outputs.js";
import { launchChromium, openPage } from "../support/chromium.js";
import { runAllCells, startJupyter, waitForApp } from "../support/jupyterlab.js";
import { PanelPage, TAB } from "../support/panel.js";

/** Starts JupyterLab with the options of startJupyter, and gives `body` a page at `path`. The console must stay clean. */
export async function visitJupyter(options, path, body) {
  const server = await startJupyter(options);
  let browser;
  try {
    browser = await launchChromium();
    const { page, errors } = await openPage(browser);
    await page.goto(server.link(path));
    await waitForApp(page);
    await body(page);
    assert.deepEqual(errors, []);
  } finally {
    await browser?.close();
    await server.stop();
  }
}

/** Runs the notebook in front, which must draw at least one figure and complain of nothing. */
export async function runNotebookWithFigures(page) {
  const outputs = (await runAllCells(page)).flat();
  assert.equal(streamText(outputs, "stderr") + errorText(outputs), "");
  assert.ok(outputs.some((output) => output.data?.["application/vnd.vegalite.v5+json"]));
  await page.locator(".jp-OutputArea .vega-embed :is(canvas, svg)").first().waitFor({ state: "attached" });
}

export async function smoothSampleInPanel(page) {
  const panel = new PanelPage(page);
  await page.locator(TAB).click();
  await panel.button(/Parkes/).click();
  await panel.ready();
}
