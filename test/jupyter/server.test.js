import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { streamText } from "../../scripts/jupyter/outputs.js";
import { launchChromium, openPage } from "../support/chromium.js";
import { describeInBrowser } from "../support/gates.js";
import { runAllCells, startJupyter, waitForApp, writeNotebook } from "../support/jupyterlab.js";

let server;
beforeAll(async () => {
  server = await startJupyter({ baseUrl: "/user/someone/" });
});
afterAll(() => server?.stop());

test("the server listens on loopback and wants its token", async () => {
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/user\/someone\/$/);
  expect((await fetch(`${server.url}api/contents`)).status).toBe(403);
  expect((await fetch(server.link("api/contents"))).status).toBe(200);
});

describeInBrowser("JupyterLab", () => {
  test("runs a TypeScript notebook", async () => {
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    writeNotebook(join(server.folder, "sum.ipynb"), ["const terms: number[] = [1, 2]", "terms[0] + terms[1]"]);
    const { page, errors } = await openPage(browser);
    await page.goto(server.link("lab/tree/sum.ipynb"));
    await waitForApp(page);
    expect(streamText((await runAllCells(page))[1], "stdout")).toBe("3\n");
    expect(errors).toEqual([]);
  });
});
