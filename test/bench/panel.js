// The panel in a real JupyterLab and headless Chromium: how soon a slider change is on screen, and how long the page's
// own thread is ever held up while a large map is opened, smoothed, cancelled and saved. The maps are simulated.
// Usage: node test/bench/panel.js
import { join } from "node:path";
import { setUp } from "../../scripts/setup/index.js";

setUp();
const { write } = await import("nanvolve");
const { launchChromium, openPage } = await import("../support/chromium.js");
const { startJupyter } = await import("../support/jupyterlab.js");
const { PanelPage, simulatedMap } = await import("../support/panel.js");

const REPAINT_TARGET_MS = 150;
const WARM_UP_MOVES = 5;
const MOVES = 30;

/** In the page: the time from a move of the slider to the end of the frame that shows the new figure. */
async function timeMove(slider, [position, widget]) {
  const figure = document.querySelector(`${widget} .nv-Preview .nv-Figure`);
  const swapped = new Promise((done) => new MutationObserver(done).observe(figure, { childList: true }));
  const started = performance.now();
  Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(slider, position);
  slider.dispatchEvent(new Event("input", { bubbles: true }));
  await swapped;
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return performance.now() - started;
}

/** Moves the slider over its middle part, from an FWHM of 3 samples to one of 20. */
async function repaints(panel, widget, moves) {
  const times = [];
  for (let move = 0; move < WARM_UP_MOVES + moves; move++) {
    times.push(await panel.slider("FWHM").evaluate(timeMove, [23 + ((move * 17) % 41), widget]));
    await panel.page.waitForTimeout(100);
  }
  return times.slice(WARM_UP_MOVES).sort((a, b) => a - b);
}

function reportRepaints(what, times, target) {
  const [median, slow] = [0.5, 0.9].map((share) => times[Math.floor(share * times.length)]);
  const verdict = target ? { "median / target": (median / target).toFixed(2) } : {};
  return [what, { "median, ms": Math.round(median), "90th percentile, ms": Math.round(slow), ...verdict }];
}

/** How long `action` takes, and the longest that a timer on the page's thread had to wait meanwhile. */
async function stalls(page, action) {
  await page.evaluate(() => {
    let last = performance.now();
    window.longestStall = 0;
    window.stallTimer = setInterval(() => {
      window.longestStall = Math.max(window.longestStall, performance.now() - last);
      last = performance.now();
    }, 4);
  });
  const started = performance.now();
  await action();
  const took = performance.now() - started;
  const longest = await page.evaluate(() => clearInterval(window.stallTimer) ?? window.longestStall);
  return { "took, ms": Math.round(took), "longest stall, ms": Math.round(longest) };
}

const server = await startJupyter();
const browser = await launchChromium();
try {
  for (const side of [1024, 4096]) write(join(server.folder, `map-${side}.fits`), simulatedMap(side));
  const { page, errors } = await openPage(browser);
  const panel = new PanelPage(page);
  await panel.visit(server.link("lab"));

  await panel.open("map-1024.fits");
  const rows = [
    reportRepaints("1024², side panel", await repaints(panel, "#nanvolve-panel", MOVES), REPAINT_TARGET_MS),
  ];
  await panel.button("Open the large view").click();
  await page.locator("#nanvolve-large-view canvas").waitFor();
  rows.push(
    reportRepaints("1024², large view too", await repaints(panel, "#nanvolve-large-view", MOVES), REPAINT_TARGET_MS),
  );
  await panel.execute("application:close-all");

  const steps = { "nothing, for comparison": await stalls(page, () => page.waitForTimeout(2000)) };
  steps["open 4096²"] = await stalls(page, () => panel.open("map-4096.fits"));
  steps["move the slider"] = await stalls(page, async () => {
    rows.push(reportRepaints("4096², side panel", await repaints(panel, "#nanvolve-panel", 5)));
  });
  steps["save the result"] = await stalls(page, () => panel.save());
  steps["start a long run and cancel it"] = await stalls(page, async () => {
    await panel.set({ Kernel: "Moffat", Gamma: 150 });
    await panel.pressOnProgress(".nv-Status button");
    await panel.reach("cancelled");
  });

  console.log(
    `Slider change to repaint, float64 with gaps, Chromium ${browser.version()}; target ${REPAINT_TARGET_MS} ms`,
  );
  console.table(Object.fromEntries(rows));
  console.log("The page's thread during work on 4096²");
  console.table(steps);
  if (errors.length > 0) throw new Error(`The browser reported errors:\n${errors.join("\n")}`);
} finally {
  await browser.close();
  await server.stop();
}
