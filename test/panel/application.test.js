// The panel as a part of JupyterLab and of Notebook 7.
import { copyFileSync, readdirSync } from "node:fs";
import { kernels, read } from "nanvolve";
import { expect, test } from "vitest";
import { expectWithinContract } from "../support/contract.js";
import { describeInBrowser, describeWithCorpus } from "../support/gates.js";
import { waitForApp, writeNotebook } from "../support/jupyterlab.js";
import { TAB } from "../support/panel.js";
import { runPython } from "../support/python.js";
import { reference } from "../support/reference.js";
import { AS_A_MEAN, eventually, insertCode, PARKES, pixelsOf, runAndRead, TOP_HAT, usePanel } from "./session.js";

const SEVERAL_HDUS = `
import sys, numpy as np
from astropy.io import fits
from astropy.table import Table
table = Table({"time": np.arange(30.0), "note": ["a"] * 30, "red": np.arange(30.0) ** 2, "blue": [1.0, -999, 2] * 10})
image = fits.ImageHDU(np.arange(48, dtype="int16").reshape(6, 8), name="SKY")
fits.HDUList([fits.PrimaryHDU(), image, fits.BinTableHDU(table, name="CURVE")]).writeto(sys.argv[1])
`;

describeInBrowser("the panel in JupyterLab", () => {
  const session = usePanel();
  const workers = () => session.page.workers().filter((worker) => worker.url().includes("nanvolve"));

  test("the chosen HDU, columns and kernel come back after a reload, and nothing runs until the panel is seen", async () => {
    const { page, panel } = session;
    runPython(SEVERAL_HDUS, [session.disk("several.fits")]);
    await page.locator(".jp-DirListing-item", { hasText: "several.fits" }).click();
    await panel.button("Selected file").click();
    await panel.ready();
    expect(await panel.root.innerText()).toContain("6 × 8 · int16 → float64 · no gaps");
    for (const choice of [
      { HDU: "2 CURVE (30 rows)" },
      { Values: "blue" },
      { "Gap values": -999 },
      { Kernel: "Running window", "Unit of Width": "samples", Width: 3 },
    ]) {
      await panel.set(choice);
      await panel.ready();
    }
    expect(await panel.root.innerText()).toContain("30 samples · float64 · 33.3% gaps");
    const before = await pixelsOf(panel.figure);

    const isStored = (request) =>
      request.method() === "PUT" &&
      /"width":\{"value":3,/.test(request.postData()) &&
      /"right":\{"collapsed":true/.test(request.postData());
    const stored = page.waitForResponse((response) => isStored(response.request()));
    await page.locator(TAB).click();
    await stored;
    await page.reload();
    await waitForApp(page);
    await page.waitForTimeout(1000);
    expect(workers()).toEqual([]);

    await page.locator(TAB).click();
    await panel.ready();
    expect(await Promise.all(["HDU", "Values", "Along x", "Kernel"].map((name) => panel.chosen(name)))).toEqual([
      "2 CURVE (30 rows)",
      "blue",
      "time",
      "Running window",
    ]);
    expect(await pixelsOf(panel.figure)).toBe(before);
  });

  test("the large view zooms its images together, keeps the zoom as the kernel changes, and follows the theme", async () => {
    const { page, panel } = session;
    await panel.open(PARKES);
    await panel.button("Open the large view").click();
    const figure = page.locator("#nanvolve-large-view .nv-Figure");
    // A patch in the middle of each of the three images.
    const patches = () =>
      figure.locator("canvas").evaluate((canvas) =>
        [0.2, 0.5, 0.85].map((share) =>
          canvas
            .getContext("2d")
            .getImageData(share * canvas.width, 0.4 * canvas.height, 20, 20)
            .data.join(),
        ),
      );
    const whole = await patches();
    const box = await figure.boundingBox();
    await page.mouse.move(box.x + 0.15 * box.width, box.y + 0.3 * box.height);
    await page.mouse.wheel(0, -800);
    await eventually(async () => (await patches()).filter((patch, i) => patch !== whole[i]).length).toBe(3);
    // The finer figure that follows a zoom.
    await page.waitForTimeout(600);
    await panel.ready();
    const [zoomed, first] = [await patches(), await panel.field("FWHM").inputValue()];

    await panel.set({ FWHM: 70 });
    await eventually(async () => (await patches())[1]).not.toBe(zoomed[1]);
    await panel.set({ FWHM: first });
    await eventually(patches).toEqual(zoomed);
    await page.mouse.dblclick(box.x + 0.15 * box.width, box.y + 0.3 * box.height);
    await eventually(patches).toEqual(whole);

    const light = await pixelsOf(figure);
    await panel.execute("apputils:change-theme", { theme: "JupyterLab Dark" });
    await eventually(() => pixelsOf(figure)).not.toBe(light);
  });

  test("settings give the defaults, commands are in the palette, and every control has a name and takes the keyboard", async () => {
    const { page, panel } = session;
    const setSettings = (settings) =>
      page.evaluate(
        (raw) => window.jupyterapp.serviceManager.settings.save("@nanvolve/labextension:plugin", raw),
        JSON.stringify(settings),
      );
    await setSettings({ sigma: 3, boundary: "wrap", colormap: "magma" });
    await page.reload();
    await waitForApp(page);
    await panel.execute("nanvolve:show");
    await panel.root.getByText("Your stored controls now give other numbers").waitFor();
    const stored = () =>
      page.evaluate(
        async () => (await window.jupyterapp.serviceManager.settings.fetch("@nanvolve/labextension:plugin")).raw,
      );
    await eventually(async () => JSON.parse(await stored())).toMatchObject({ version: 3, width: 3, measure: "sigma" });
    await panel.button("Dismiss").click();
    await setSettings({});
    // The palette closes when it loses the focus, which the launcher takes as the page settles.
    await page.locator(".jp-Launcher").click({ position: { x: 5, y: 5 } });
    await page.keyboard.press("ControlOrMeta+Shift+C");
    await page.locator(".lm-CommandPalette-input").fill("Open Sample Parkes");
    await page.locator(".lm-CommandPalette-item.lm-mod-active", { hasText: "Parkes" }).waitFor();
    await page.keyboard.press("Enter");
    await panel.ready();
    for (const change of ["Boundary: Wrap", "magma"]) await panel.root.locator("summary").getByText(change).click();
    expect([
      await panel.field("Sigma").inputValue(),
      await panel.chosen("Boundary"),
      await panel.chosen("Colour map"),
    ]).toEqual(["9.7", "Wrap", "magma"]);

    const controls = panel.root.locator("button, input, select, textarea, summary, .nv-Figure[tabindex]");
    await controls.first().focus();
    for (const control of await controls.all()) {
      const { isFocused, name } = await control.evaluate((element) => ({
        isFocused: element === document.activeElement,
        name: element.ariaLabel ?? (element.labels?.[0] ?? element).textContent,
      }));
      expect({ name, isFocused }).toEqual({ name: expect.stringMatching(/\w/), isFocused: true });
      await page.keyboard.press("Tab");
    }
    await panel.slider("Sigma").press("End");
    await panel.root.getByText("120 samples").waitFor();

    expect((await panel.root.boundingBox()).width).toBeLessThanOrEqual(252);
    const overflows = (root) =>
      [...root.querySelectorAll(".nv-Panel, .nv-Scroll, .nv-Preview, .nv-Field")]
        .filter((part) => part.scrollWidth > part.clientWidth)
        .map((part) => part.className);
    expect(await panel.root.evaluate(overflows)).toEqual([]);
  });

  test("a setting changed in the editor's own form changes nothing else, and the palette leaves the focus in the panel", async () => {
    const { page, panel } = session;
    await panel.open(PARKES);
    const controls = () =>
      Promise.all([panel.chosen("Kernel"), panel.chosen("Gaps"), panel.field("FWHM").inputValue()]);
    const before = await controls();
    await panel.execute("settingeditor:open", { query: "Convolution" });
    await page.locator(".jp-PluginList-entry", { hasText: "Convolution" }).click();
    const written = page.waitForResponse(
      (response) => response.request().method() === "PUT" && response.url().includes("nanvolve"),
    );
    await page.locator(".jp-SettingsForm select[id$=colormap]").selectOption({ label: "magma" });
    await written;
    await panel.root.locator("summary").getByText("magma").waitFor();
    expect(await controls()).toEqual(before);
    await panel.button("Reset the controls").click();
    expect(await controls()).toEqual(before);
    await page.evaluate(() => window.jupyterapp.serviceManager.settings.save("@nanvolve/labextension:plugin", "{}"));

    for (const isCollapsed of [false, true]) {
      if (isCollapsed) await page.locator(TAB).click();
      await page.locator(".jp-PluginList input").click();
      await page.keyboard.press("ControlOrMeta+Shift+C");
      await page.locator(".lm-CommandPalette-input").fill("Show Convolution Panel");
      await page.locator(".lm-CommandPalette-item.lm-mod-active", { hasText: "Show Convolution" }).waitFor();
      await page.keyboard.press("Enter");
      await page.locator(".lm-CommandPalette-input").waitFor({ state: "hidden" });
      await panel.reach("ready");
      await eventually(() => panel.root.evaluate((root) => root.contains(document.activeElement))).toBe(true);
    }
  });

  describeWithCorpus("real files in the panel", (corpus) => {
    test("a cube, a light curve and a spectrum open with no choices made", async () => {
      const { panel } = session;
      const names = readdirSync(corpus("real")).filter((name) => /^(l1448|kplr|spec-)/.test(name));
      expect(names).toHaveLength(3);
      for (const name of names) {
        copyFileSync(corpus("real", name), session.disk(name));
        await panel.open(name);
        expect(await panel.root.locator(".nv-Facts-name").innerText()).toBe(name);
      }
    });
  });
});

describeInBrowser("the panel in Notebook 7", () => {
  const session = usePanel({ app: "notebook" });
  const expected = () => reference(read(session.disk(PARKES)), kernels.tophat({ radius: 3 }), AS_A_MEAN);

  test("beside a notebook, it survives a reload, shows the large view, saves and inserts", async () => {
    const { page, panel, server } = session;
    writeNotebook(session.disk("notes.ipynb"), [""]);
    await panel.visit(server.link("notebooks/notes.ipynb"));
    await panel.button(/Parkes/).click();
    await panel.set(TOP_HAT);
    await panel.ready();
    await panel.visit(server.link("notebooks/notes.ipynb"));
    await panel.button("Open the large view").click();
    await page.locator("#nanvolve-large-view canvas").waitFor();
    await page.keyboard.press("Escape");
    await panel.save();
    expectWithinContract(read(session.disk("parkes-1904-66-smoothed.fits")), expected());
    expect((await insertCode(session)).path).toBe("notes.ipynb");
    expectWithinContract(await runAndRead(session, "smoothed"), expected());
  });

  test("on the page of files, it opens one from the menu and makes a notebook in a new tab", async () => {
    const { page, panel, server } = session;
    await page.goto(server.link("tree/data"));
    await page.locator(".jp-DirListing-item", { hasText: "parkes-1904-66.fits" }).click({ button: "right" });
    await page.getByRole("menuitem", { name: "Open in Convolution panel" }).click();
    await panel.set(TOP_HAT);
    const [tab] = await Promise.all([page.waitForEvent("popup"), panel.button("Insert code").click()]);
    tab.setDefaultTimeout(90_000);
    expectWithinContract(await runAndRead(session, "smoothed", tab), expected());
  });
});
