// One server and one browser for a group of tests, and for each test a new page with a workspace of its own.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { kernels, read } from "nanvolve";
import { afterAll, afterEach, beforeAll, beforeEach, expect } from "vitest";
import { launchChromium, openPage } from "../support/chromium.js";
import { runAllCells, startJupyter } from "../support/jupyterlab.js";
import { PanelPage } from "../support/panel.js";

export const PARKES = "data/parkes-1904-66.fits";
export const CO2 = "data/mauna-loa-co2-weekly.csv";

/** The controls for a plain mean over a disc that fills the gaps, whatever the unit, and the options of `convolve` for that. */
export const TOP_HAT = { Kernel: "Top hat", Radius: 3, Gaps: "Fill", Boundary: "Ignore" };
export const AS_A_MEAN = { boundary: "ignore", normalizeKernel: true };

/** The taps of the panel's Gaussian on an image, which reach 5 sigma. */
export const gaussianTaps = (sigma) => kernels.gaussian({ sigma, ndim: 2, size: 2 * Math.floor(5 * sigma) + 1 });

/** The server has a base URL, as on Binder. A test fails if it leaves an error in the browser's console. */
export function usePanel({ app = "lab" } = {}) {
  const session = {
    /** Where a path of the server lies on disk. Its folder is made if need be. */
    disk(path) {
      const full = join(session.server.folder, path);
      mkdirSync(dirname(full), { recursive: true });
      return full;
    },
  };
  let workspaces = 0;
  beforeAll(async () => {
    session.server = await startJupyter({ app, baseUrl: "/user/ada/" });
    session.browser = await launchChromium();
  });
  beforeEach(async () => {
    Object.assign(session, await openPage(session.browser));
    session.panel = new PanelPage(session.page);
    if (app === "lab") await session.panel.visit(session.server.link(`lab/workspaces/test-${++workspaces}`));
  });
  afterEach(async () => {
    // Notebook 7.7 logs a few errors of its own, with or without the panel.
    const errors = session.errors.filter(
      (error) => error.includes("@nanvolve") || !error.includes("/static/notebook/"),
    );
    await session.page.context().close();
    expect(errors).toEqual([]);
  });
  afterAll(async () => {
    await session.browser?.close();
    await session.server?.stop();
  });
  return session;
}

export function writePythonNotebook(path, source) {
  const cells = [{ cell_type: "code", execution_count: null, metadata: {}, outputs: [], id: "first", source }];
  const kernelspec = { name: "python3", display_name: "Python 3", language: "python" };
  writeFileSync(path, JSON.stringify({ cells, metadata: { kernelspec }, nbformat: 4, nbformat_minor: 5 }));
}

/** Opens a notebook and waits for its kernel. */
export async function openNotebook({ page, panel }, path) {
  await panel.execute("docmanager:open", { path });
  await page.evaluate(() => window.jupyterapp.shell.currentWidget.sessionContext.ready);
}

/** Clicks Insert code, and returns the path of the notebook in front and the new cell's source. */
export async function insertCode({ page, panel }) {
  await panel.button("Insert code").click();
  await panel.root.getByRole("status").filter({ hasText: "Added a cell" }).waitFor();
  return page.evaluate(async () => {
    const { context, content } = window.jupyterapp.shell.currentWidget;
    await context.ready;
    return { path: context.path, source: content.activeCell.model.sharedModel.getSource() };
  });
}

/** Runs the notebook in front, and returns the value of one of its variables. A cell must have drawn a figure. */
export async function runAndRead(session, variable, page = session.page) {
  const file = session.disk("exported.npy");
  const samples = `{ data: ${variable}.data.slice(), shape: ${variable}.shape }`;
  const source = `require("nanvolve").write(${JSON.stringify(file)}, ${samples}, { overwrite: true });`;
  await page.waitForFunction(() => window.jupyterapp?.shell.currentWidget?.context?.isReady);
  await page.evaluate((code) => {
    window.jupyterapp.shell.currentWidget.model.sharedModel.addCell({ cell_type: "code", source: code });
  }, source);
  const outputs = (await runAllCells(page)).flat();
  expect(outputs.filter(({ name }) => name === "stderr")).toEqual([]);
  expect(outputs.some(({ data }) => data?.["application/vnd.vegalite.v5+json"])).toBe(true);
  await page.evaluate(() => window.jupyterapp.shell.currentWidget.sessionContext.shutdown());
  return read(file);
}

/** The pixels of a figure, as a data URL. */
export function pixelsOf(figure) {
  return figure.locator("canvas").evaluate((canvas) => canvas.toDataURL());
}

/** `expect` for a value that the page will come to. */
export function eventually(getValue) {
  return expect.poll(getValue, { timeout: 60_000 });
}
