import { join } from "node:path";
import { decode } from "fast-png";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchChromium, openPage } from "../support/chromium.js";
import { describeInBrowser } from "../support/gates.js";
import { runAllCells, startJupyter, waitForApp, writeNotebook } from "../support/jupyterlab.js";

const CELLS = [
  `import { compare, read } from "nanvolve";
const [map, co2] = ["parkes-1904-66.fits", "mauna-loa-co2-weekly.csv"].map((name) => read("data/" + name));
await compare(map, map);`,
  "compare(co2, co2.data.map((value) => value - 1))",
];

describeInBrowser("figures in JupyterLab", () => {
  let server, browser, page, errors;
  const figure = (index) => page.locator(".jp-RenderedVegaLite canvas").nth(index);

  /** The share of pixels that differ, within a box given in shares of the figure's width and height. */
  function changed(first, second, [left, top, right, bottom]) {
    const { width, height, channels } = first;
    let [differing, all] = [0, 0];
    for (let y = Math.round(top * height); y < bottom * height; y++) {
      for (let x = Math.round(left * width); x < right * width; x++, all++) {
        const green = (y * width + x) * channels + 1;
        differing += Number(first.data[green] !== second.data[green]);
      }
    }
    return differing / all;
  }
  const look = async (index) => decode(await figure(index).screenshot());

  beforeAll(async () => {
    server = await startJupyter();
    writeNotebook(join(server.folder, "figures.ipynb"), CELLS);
    browser = await launchChromium();
    ({ page, errors } = await openPage(browser, { viewport: { width: 1400, height: 1500 } }));
    await page.goto(server.link("lab/tree/figures.ipynb"));
    await waitForApp(page);
    await runAllCells(page);
    await figure(1).waitFor();
  });

  afterAll(async () => {
    await browser?.close();
    await server?.stop();
  });

  test("a series has tooltips", async () => {
    await figure(1).hover({ position: { x: 600, y: 150 } });
    await expect
      .poll(() => page.locator("#vg-tooltip-element").innerText())
      .toMatch(/19\d\d-\d\d-\d\d.*Before.*3\d\d/s);
  });

  test("a map shows the sample under the pointer in each panel, until the pointer leaves", async () => {
    const before = await look(0);
    const corners = async () => {
      const now = await look(0);
      return [0.1, 0.41, 0.72].map((left) => changed(before, now, [left, 0.15, left + 0.1, 0.22]) > 0.9);
    };
    await figure(0).hover({ position: { x: 200, y: 250 } });
    await expect.poll(corners).toEqual([true, true, true]);
    await page.mouse.move(5, 5);
    await expect.poll(corners).toEqual([false, false, false]);
  });

  test("every figure fits a window of 1024 pixels, and grows again with the window", async () => {
    const overhang = async (index) => {
      const { x, width } = await figure(index).boundingBox();
      const area = await page.locator(".jp-OutputArea-output").nth(index).boundingBox();
      return x + width - area.x - area.width;
    };
    await page.setViewportSize({ width: 1024, height: 1500 });
    for (const index of [0, 1]) await expect.poll(() => overhang(index), { timeout: 30_000 }).toBeLessThan(0);
    await page.setViewportSize({ width: 1400, height: 1500 });
    await expect.poll(async () => (await figure(0).boundingBox()).width, { timeout: 30_000 }).toBeGreaterThan(800);
  });

  test.each([
    ["one map zooms the others", 0, [0.45, 0.35, 0.6, 0.55]],
    ["a series zooms its residual strip", 1, [0.1, 0.9, 0.9, 0.95]],
  ])("scrolling over %s, and a double click resets them", async (_, index, elsewhere) => {
    const before = await look(index);
    const change = async () => changed(before, await look(index), elsewhere);
    await figure(index).hover({ position: { x: 150, y: 120 } });
    await page.mouse.wheel(0, -900);
    await page.mouse.move(5, 5);
    await expect.poll(change, { timeout: 30_000 }).toBeGreaterThan(0.03);
    await figure(index).dblclick({ position: { x: 150, y: 120 } });
    await page.mouse.move(5, 5);
    await expect.poll(change, { timeout: 30_000 }).toBe(0);
  });

  test("scrolling down over a whole figure scrolls the page, and leaves the figure as it was", async () => {
    await page.setViewportSize({ width: 1400, height: 700 });
    await figure(0).hover({ position: { x: 150, y: 120 } });
    const top = async () => (await figure(0).boundingBox()).y;
    const start = await top();
    await page.mouse.wheel(0, 60);
    await expect.poll(top, { timeout: 30_000 }).toBeLessThan(start - 30);
    await page.setViewportSize({ width: 1400, height: 1500 });
  });

  test("the dark theme gives light text on a dark ground", async () => {
    await page.evaluate(() =>
      window.jupyterapp.commands.execute("apputils:change-theme", { theme: "JupyterLab Dark" }),
    );
    await page.locator("body[data-jp-theme-light=false]").waitFor({ state: "attached" });
    await waitForApp(page);
    await runAllCells(page);
    for (const index of [0, 1]) {
      const { data, width, height, channels } = await look(index);
      const margin = Array.from(
        { length: 20 * height },
        (_, i) => data[(Math.floor(i / 20) * width + (i % 20)) * channels],
      );
      expect(margin[10 * 20 + 2]).toBeLessThan(70);
      expect(Math.max(...margin)).toBeGreaterThan(180);
    }
  });

  test("the console has no errors", () => {
    expect(errors).toEqual([]);
  });
});
