// Everyday jobs in the panel, in the data's own units, and from a Python notebook.
import { writeFileSync } from "node:fs";
import { read, select, smooth, write } from "nanvolve";
import { beforeAll, expect, test } from "vitest";
import { expectClose } from "../support/arrays.js";
import { describeInBrowser } from "../support/gates.js";
import { runAllCells } from "../support/jupyterlab.js";
import { runPython } from "../support/python.js";
import { MAKE_FILES } from "./files.js";
import { CO2, eventually, insertCode, openNotebook, pixelsOf, usePanel, writePythonNotebook } from "./session.js";

describeInBrowser("everyday jobs in the panel", () => {
  const session = usePanel();
  const readFile = (path, options) => read(session.disk(path), options);
  const large = () => session.page.locator("#nanvolve-large-view");
  beforeAll(() => runPython(MAKE_FILES, [session.server.folder]));

  test("a map goes to a beam, and the large view gives exact values, colour limits, errors and the keyboard", async () => {
    const { page, panel } = session;
    await panel.open("beam.fits");
    expect(await panel.chosen("Unit of FWHM")).toBe("arcsec");
    await panel.set({ FWHM: 5.04, "Unit of FWHM": "deg" });
    await eventually(() => panel.field("FWHM").inputValue()).toBe("0.0014");
    expect(await panel.field("FWHM").evaluate((input) => input.scrollWidth <= input.clientWidth)).toBe(true);
    await panel.root.getByText("0.7 samples.").waitFor();
    await panel.set({ Kernel: "To a beam", Beam: 60 });
    await panel.root.getByText("Beam 33″ → 60″").waitFor();
    await panel.save();
    const wide = readFile("beam-smoothed.fits");
    expect(3600 * wide.header.BMAJ).toBeCloseTo(60, 6);
    // A point source keeps its peak in Jy/beam.
    expect(wide.data[32 * 64 + 32]).toBeCloseTo(1, 2);

    await panel.button("Open the large view").click();
    const figure = large().locator(".nv-Figure");
    await figure.locator("canvas").waitFor();
    const box = await figure.boundingBox();
    await page.mouse.move(box.x + 0.21 * box.width, box.y + 0.45 * box.height);
    const readout = await large().locator(".nv-Readout").innerText();
    const [column, row] = /Column, row (\d+), (\d+)/.exec(readout).slice(1).map(Number);
    const after = Number(/After (\S+)/.exec(readout)[1].replace("−", "-"));
    expect(after / wide.data[row * 64 + column]).toBeCloseTo(1, 5);

    // Aside, to 9 samples and more from the source, where it has fallen to 4% of its peak.
    for (const key of ["+", "+", "+", ...Array(10).fill("ArrowRight")]) await figure.press(key);
    await eventually(() => large().locator(".nv-Readout").innerText()).toMatch(/Column, row 5\d, 3\d/);
    await large().getByRole("button", { name: "Fit to the view" }).click();
    const upper = large().getByLabel("to", { exact: true });
    await eventually(async () => Number((await upper.inputValue()) || NaN)).toBeLessThan(0.1);
    await upper.fill("0.25");
    await eventually(() => figure.getAttribute("aria-label")).toContain("to 0.25");

    await panel.set({ Beam: 20 });
    await large().getByRole("alert").getByText("33 arcsec").waitFor();
    await panel.set({ Beam: 60 });
    await large().getByRole("alert").waitFor({ state: "detached" });
  });

  test("a series keeps its zoom and gets finer, its three views line up, and it takes errors and clipping", async () => {
    const { page, panel } = session;
    const rows = Array.from({ length: 60_000 }, (_, i) => `${i / 100},${i === 30_000 ? 50 : Math.sin(i)},2`);
    writeFileSync(session.disk("curve.csv"), ["time (d),flux,flux_err", ...rows].join("\n"));
    await panel.open("curve.csv");
    await panel.set({ Kernel: "Running window", "Unit of Width": "days", Width: 0.25, "Clip at": 5 });
    await panel.root.getByText("Errors: flux_err").waitFor();
    await panel.root.getByText("1 clipped").waitFor();
    await panel.save();
    expect(readFile("curve-smoothed.csv", { column: "flux_err" }).data[100]).toBeCloseTo(2 / 5, 6);
    expect(Math.abs(readFile("curve-smoothed.csv", { column: "flux" }).data[30_000])).toBeLessThan(0.1);

    await panel.button("Open the large view").click();
    const figure = large().locator(".nv-Figure");
    await figure.locator("canvas").waitFor();
    // The labels of the time axis.
    const foot = () =>
      figure.locator("canvas").evaluate((canvas) =>
        canvas
          .getContext("2d")
          .getImageData(100, canvas.height - 42, canvas.width - 100, 16)
          .data.join(),
      );
    const whole = await foot();
    const drawn = await figure.locator("canvas").elementHandle();
    await figure.evaluate((element) => {
      for (let i = 0; i < 14; i++) element.dispatchEvent(new KeyboardEvent("keydown", { key: "+", bubbles: true }));
    });
    const coarse = await pixelsOf(figure);
    await page.waitForFunction((canvas) => !canvas.isConnected, drawn);
    expect(await pixelsOf(figure)).not.toBe(coarse);
    const [zoomed, fine] = [await foot(), await pixelsOf(figure)];
    expect(zoomed).not.toBe(whole);
    await panel.set({ Width: 0.03 });
    await eventually(() => pixelsOf(figure)).not.toBe(fine);
    await panel.set({ Width: 0.25 });
    await eventually(() => pixelsOf(figure)).toBe(fine);

    await panel.open(CO2);
    await panel.set({ Kernel: "Ricker" });
    await panel.ready();
    await eventually(() => figure.getAttribute("aria-label")).toMatch(/Before.*After.*Before − After/);
    const [room, canvas] = [await large().locator(".nv-LargeView-room").boundingBox(), await figure.boundingBox()];
    expect([canvas.width <= room.width, canvas.height <= room.height]).toEqual([true, true]);
  });

  test("a globe of four axes opens from NetCDF and from Zarr, is smoothed with a barrier, and saves as NetCDF and GeoTIFF", async () => {
    const { page, panel } = session;
    const expected = smooth(readFile("ocean.nc", { variable: "sst" }), { fwhm: "3000 km", gaps: "barrier" });
    await panel.open("ocean.nc");
    await panel.set({ Variable: "sst (6 × 2 × 18 × 36)" });
    await panel.set({ time: 1, depth: 0, FWHM: 3000, Gaps: "Barrier" });
    await panel.root.getByText("2000-02-01").waitFor();
    expect(await panel.chosen("Unit of FWHM")).toBe("km");
    await panel.save();
    expectClose(readFile("ocean-smoothed.nc", { variable: "sst" }), expected, 1e-9);
    await panel.root.getByText("Smoothed: sst; ssh. The rest is copied.").waitFor();

    await page.locator(".jp-DirListing-item", { hasText: "ocean.zarr" }).click({ button: "right" });
    await page.getByRole("menuitem", { name: "Open in Convolution panel" }).click();
    await panel.root.locator(".nv-Facts-name", { hasText: "ocean.zarr" }).waitFor();
    await panel.set({ Variable: "ssh (18 × 36)" });
    await panel.set({ Gaps: "Barrier" });
    await panel.save("ssh.tif");
    const saved = readFile("ssh.tif");
    const plane = select(expected, { time: { index: 0 }, depth: { index: 0 } });
    for (const place of [
      { 0: 5, 1: 45 },
      { 0: -65, 1: 175 },
    ])
      expect(30 * select(saved, { 0: [place[0], place[0]], 1: place[1] }).data[0]).toBeCloseTo(
        select(plane, { lat: [place[0], place[0]], lon: place[1] }).data[0],
        6,
      );
  });

  test("a Mercator map is smoothed in kilometres on the ground, as the library does it", async () => {
    const { panel } = session;
    const crs = { epsg: 3857, isGeographic: false, unit: "m", axes: [0, 1] };
    const data = Float64Array.from({ length: 60 * 70 }, (_, i) => (i === 99 ? NaN : Math.sin(i)));
    const coords = [60, 70].map((length, own) =>
      Float64Array.from({ length }, (_, i) => (own ? 2e4 * i : 9e6 - 2e4 * i)),
    );
    const axisInfo = ["y", "x"].map((name) => ({ name, unit: "m", kind: "number" }));
    write(session.disk("mercator.tif"), { data, shape: [60, 70], coords, axisInfo, crs });
    await panel.open("mercator.tif");
    await panel.set({ "Unit of FWHM": "km" });
    await panel.set({ Gaps: "Keep", FWHM: 60 });
    await panel.save("ground.tif");
    expectClose(readFile("ground.tif"), smooth(readFile("mercator.tif"), { fwhm: "60 km" }), 1e-6);
  });

  test("a Python notebook's arrays open without our package, and its cells give the panel's numbers", async () => {
    const { page, panel } = session;
    const setup =
      'import numpy as np, xarray as xr\nds = xr.open_dataset("ocean.nc")\ndata = np.ma.masked_equal(np.arange(30).reshape(5, 6).astype(">i2").T, 7)';
    writePythonNotebook(session.disk("python.ipynb"), setup);
    await openNotebook(session, "python.ipynb");
    await runAllCells(page);
    const ask = async (name) => {
      await panel.button("Variable…").click();
      await page.locator(".jp-Dialog input").fill(name);
      const offered = await page
        .locator(".jp-Dialog datalist option")
        .evaluateAll((options) => options.map(({ value }) => value));
      await page.locator(".jp-Dialog .jp-mod-accept").click();
      return offered;
    };
    const execute = (code) =>
      page.evaluate(async (source) => {
        const { content } = await window.jupyterapp.shell.currentWidget.sessionContext.session.kernel.requestExecute({
          code: source,
        }).done;
        return content.evalue ?? content.status;
      }, code);
    const expectSameNumbers = async (name) => {
      await panel.save(`${name}.npy`);
      const { source } = await insertCode(session);
      const result = source.split("\n").at(-1);
      expect(await execute(`${source}\nnp.save("python.npy", np.ma.filled(np.ma.asarray(${result}), np.nan))`)).toBe(
        "ok",
      );
      expectClose(readFile("python.npy"), readFile(`${name}.npy`), 1e-9);
      return source;
    };

    expect(await ask("absent")).toEqual(['ds["sst"]', 'ds["ssh"]', "data"]);
    await panel.alert.getByText("It is not defined").waitFor();
    await ask("data");
    await panel.root.getByText("6 × 5 · float64 · 3.3% gaps").waitFor();
    await ask('ds["sst"]');
    await panel.root.getByText("6 × 2 × 18 × 36").waitFor();
    expect(await execute('import sys\nassert "nanvolve" not in sys.modules')).toBe("ok");

    await panel.set({ FWHM: 2500 });
    expect(await expectSameNumbers("globe")).toContain(
      'nanvolve.smooth(ds["sst"], fwhm="2500 km", axes=["lat", "lon"])',
    );
    await ask("data");
    await panel.root.getByText("6 × 5").waitFor();
    await panel.set({ Kernel: "Moffat" });
    await expectSameNumbers("plain");
    await panel.open("ocean.nc");
    await panel.set({ Variable: "sst (6 × 2 × 18 × 36)", Along: "time", Kernel: "Running window", Width: 3 });
    expect(await expectSameNumbers("file")).toContain('data2 = xarray.open_dataset("ocean.nc")["sst"]');

    await panel.open("beam.fits");
    await panel.set({ Kernel: "To a beam", Beam: 70, "Minor axis": 50 });
    await panel.save("shell.npy");
    const inserting = insertCode(session);
    await page.locator(".jp-Dialog").getByRole("button", { name: "Shell command" }).click();
    expect((await inserting).source).toBe(
      "%%sh\nnpx nanvolve smooth beam.fits --beam='70 arcsec,50 arcsec,0' --out=shell.npy",
    );
  });
});
