// What the panel saves, and what its inserted cell computes, against a naive loop on the same data.
import { copyFileSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { convolve, kernels, read, varconvolve, write } from "nanvolve";
import { expect, test } from "vitest";
import { expectWithinContract } from "../support/contract.js";
import { describeInBrowser } from "../support/gates.js";
import { runAllCells, writeNotebook } from "../support/jupyterlab.js";
import { simulatedMap } from "../support/panel.js";
import { reference } from "../support/reference.js";
import {
  AS_A_MEAN,
  CO2,
  eventually,
  gaussianTaps,
  insertCode,
  openNotebook,
  PARKES,
  runAndRead,
  TOP_HAT,
  usePanel,
} from "./session.js";

const DEFAULTS = { ...AS_A_MEAN, preserveNan: true };

function largestDifference(a, b) {
  expect(a.shape).toEqual(b.shape);
  return a.data.reduce(
    (most, value, i) => Math.max(most, Object.is(value, b.data[i]) ? 0 : Math.abs(value - b.data[i])),
    0,
  );
}

describeInBrowser("keeping the panel's result", () => {
  const session = usePanel();
  const readFile = (path, options) => read(session.disk(path), options);

  test("the Parkes map is saved beside its source with its header, and a cell in another folder gives the same numbers", async () => {
    const { page, panel } = session;
    writeNotebook(session.disk("work/deep/analysis.ipynb"), [
      'import { read } from "nanvolve";\nconst n = 200, data = [n], kernel = 2;',
    ]);
    await openNotebook(session, "work/deep/analysis.ipynb");
    await panel.execute("filebrowser:go-to-path", { path: "data" });
    await page.locator(".jp-DirListing-item", { hasText: "parkes-1904-66.fits" }).click({ button: "right" });
    await page.getByRole("menuitem", { name: "Open in Convolution panel" }).click();
    await panel.ready();
    expect(await panel.root.innerText()).toContain("192 × 192 · float32 · 22.0% gaps");
    await panel.set({ ...TOP_HAT, "Minimum coverage": 0.3 });
    await panel.ready();
    await panel.save();

    const map = readFile(PARKES);
    const expected = reference(map, kernels.tophat({ radius: 3 }), { ...AS_A_MEAN, minCoverage: 0.3 });
    const saved = readFile("data/parkes-1904-66-smoothed.fits");
    expectWithinContract(saved, expected);
    expect(saved.header).toMatchObject({ CTYPE1: map.header.CTYPE1, CRPIX2: map.header.CRPIX2, BUNIT: "JY/BEAM" });
    const left = saved.data.filter(Number.isNaN).length;
    const [filled, remaining] = [8121 - left, left].map((count) => count.toLocaleString("en-US"));
    expect(await panel.root.innerText()).toContain(`Gaps: ${filled} filled, ${remaining} left`);

    const { path, source } = await insertCode(session);
    expect(path).toBe("work/deep/analysis.ipynb");
    expect(source).toContain('const data2 = read("../../data/parkes-1904-66.fits");');
    expectWithinContract(await runAndRead(session, "smoothed"), expected);
  });

  test("the CO2 sample is saved with its dates, and its cell goes to a new notebook", async () => {
    const { panel } = session;
    await panel.button(/Mauna Loa/).click();
    await panel.ready();
    await panel.set({ Kernel: "Running window", "Unit of Width": "samples", Width: 52, Boundary: "Reflect" });
    await panel.save();

    const series = readFile(CO2);
    const expected = reference(series, kernels.box({ width: 52 }), { ...DEFAULTS, boundary: "reflect" });
    const saved = readFile("mauna-loa-co2-weekly-smoothed.csv");
    expectWithinContract(saved, expected);
    expect(saved.coords[0]).toEqual(series.coords[0]);

    const { path, source } = await insertCode(session);
    expect(path).toBe("Untitled.ipynb");
    expect(source).toContain(`read("${CO2}"`);
    expectWithinContract(await runAndRead(session, "smoothed"), expected);
  });

  test("a varying width is saved and inserted, and a sample is copied to a notebook that lacks it", async () => {
    const { panel } = session;
    writeNotebook(session.disk("varying/notes.ipynb"), [""]);
    writeFileSync(session.disk("varying/mauna-loa-co2-weekly.csv"), "the user's own");
    await openNotebook(session, "varying/notes.ipynb");
    await panel.button(/Mauna Loa/).click();
    await panel.set({ Kernel: "Varying width", "At the start": 10, "At the end": 200, Gaps: "Fill" });
    await panel.save("varying.npy");

    const series = readFile(CO2);
    const [x] = series.coords;
    const widths = x.map((at) => 86_400_000 * (10 + (190 * (at - x[0])) / (x.at(-1) - x[0])));
    const expected = varconvolve(x, series, "gaussian", widths, { boundary: "ignore" });
    expect(largestDifference(readFile("varying.npy"), expected)).toBeLessThan(1e-9 * 400);
    await insertCode(session);
    expect(largestDifference(await runAndRead(session, "smoothed"), expected)).toBeLessThan(1e-9 * 400);
    expect(readFileSync(session.disk("varying/mauna-loa-co2-weekly.csv"), "utf8")).toBe("the user's own");
  });

  test("names with quotes, spaces, accents and markup stay text, for the data and for a kernel file", async () => {
    const { page, panel } = session;
    const stem = `l'été "2" <b>bold #1 50% \`\${x}\``;
    const psf = { data: Float64Array.of(0, 1, 0, 2, 5, 1, 0, 3, 4), shape: [3, 3] };
    copyFileSync(session.disk(PARKES), session.disk(`où ça/${stem}.fits`));
    write(session.disk(`où ça/psf <b>.npy`), psf);
    await panel.open(`où ça/${stem}.fits`);
    await panel.execute("filebrowser:go-to-path", { path: "où ça" });
    await panel.set({ Kernel: "From a file", Boundary: "Ignore" });
    await panel.button("Choose kernel file…").click();
    await page.locator(".jp-Dialog .jp-DirListing-item", { hasText: "psf <b>.npy" }).click();
    await page.locator(".jp-Dialog .jp-mod-accept").click();
    await panel.ready();
    await panel.save();
    expect(await panel.root.innerText()).toContain(`Saved où ça/${stem}-smoothed.fits`);

    await panel.button("Save").click();
    expect(await page.locator(".jp-Dialog").innerText()).toContain(`${stem}-smoothed.fits already exists`);
    expect(await page.locator("#nanvolve-panel b, .jp-Dialog b").count()).toBe(0);
    await page.locator(".jp-Dialog .jp-mod-reject").click();

    const expected = reference(readFile(PARKES), psf, DEFAULTS);
    expectWithinContract(readFile(`où ça/${stem}-smoothed.fits`), expected);
    expect((await insertCode(session)).path).toBe("où ça/Untitled.ipynb");
    expectWithinContract(await runAndRead(session, "smoothed"), expected);
  });

  test("a file is replaced only when the user agrees, and a large one arrives whole", async () => {
    const { page, panel } = session;
    const map = simulatedMap(1100);
    write(session.disk("large/map.npy"), map);
    writeFileSync(session.disk("large/map-smoothed.npy"), "earlier work");
    await panel.open("large/map.npy");
    await panel.set({ "Width as": "Sigma", Sigma: 2 });
    await panel.button("Save").click();
    await page.locator(".jp-Dialog").getByRole("button", { name: "Cancel" }).click();
    await page.locator(".jp-Dialog").waitFor({ state: "detached" });
    expect(readFileSync(session.disk("large/map-smoothed.npy"), "utf8")).toBe("earlier work");

    const replace = async () => {
      await panel.button("Save").click();
      await page.locator(".jp-Dialog").getByRole("button", { name: "Replace" }).click();
    };
    const requests = [];
    let refusal = () => 503;
    await page.route(/api\/contents\/large\//, async (route, request) => {
      if (request.method() === "PUT") requests.push(request.url());
      const status = await refusal(request);
      return status ? route.fulfill({ status, json: { message: "simulated" } }) : route.continue();
    });
    // First the server fails. Then the new file cannot take the old one's place.
    for (const next of [refusal, (request) => request.method() === "PATCH" && /\.part/.test(request.url()) && 503]) {
      refusal = next;
      await replace();
      await panel.alert.getByText("The server refused the file").waitFor();
      expect(readFileSync(session.disk("large/map-smoothed.npy"), "utf8")).toBe("earlier work");
    }
    expect(session.errors.splice(0).filter((error) => !error.includes("Failed to load resource"))).toEqual([]);

    // Cancel is pressed while the last part is on its way.
    refusal = async (request) =>
      void (request.postData()?.includes('"chunk":-1') && (await panel.button("Cancel").click()));
    await replace();
    await panel.root.getByText("It was cancelled, and nothing was changed").waitFor();
    expect(readFileSync(session.disk("large/map-smoothed.npy"), "utf8")).toBe("earlier work");

    refusal = () => 0;
    await replace();
    await panel.root.getByText("Saved large/map-smoothed.npy").waitFor();
    // The server writes in place, so it is never sent the file's own name.
    expect(requests.filter((url) => !/nanvolve-[\da-f-]+\.(part|old)/.test(url))).toEqual([]);
    const expected = convolve(map, gaussianTaps(2), DEFAULTS);
    expect(largestDifference(readFile("large/map-smoothed.npy"), expected)).toBeLessThan(1e-9);
    const others = readdirSync(session.disk("large")).filter((name) => name.startsWith("nanvolve-"));
    expect(others.filter((name) => statSync(session.disk(`large/${name}`)).size > 0)).toEqual([]);
  });

  test("a notebook's variable keeps its header, and a cube is smoothed across its planes or within them", async () => {
    const { page, panel } = session;
    const make =
      "({ data: Float32Array.from({ length: 210 }, (_, i) => (i % 17 === 3 ? NaN : (i * i) % 23)), shape: [5, 6, 7] })";
    const cube = {
      data: Float32Array.from({ length: 210 }, (_, i) => (i % 17 === 3 ? NaN : (i * i) % 23)),
      shape: [5, 6, 7],
    };
    writeNotebook(session.disk("cubes/cube.ipynb"), [
      `const cube = ${make};`,
      `import { read } from "nanvolve";\nconst map = read("../${PARKES}");`,
    ]);
    await openNotebook(session, "cubes/cube.ipynb");
    await runAllCells(page);
    const ask = async (name) => {
      await panel.button("Variable…").click();
      await page.locator(".jp-Dialog input").fill(name);
      await page.locator(".jp-Dialog .jp-mod-accept").click();
    };
    await ask("cub");
    await eventually(() => panel.alert.innerText()).toContain("Could not open cub. It is not defined");
    await ask("cube); require('node:fs').writeFileSync('ran', ''); (cube");
    await eventually(() => panel.alert.innerText()).toContain("not a variable's name");
    expect(existsSync(session.disk("cubes/ran"))).toBe(false);

    await ask("map");
    await panel.save();
    expect(readFile("cubes/map-smoothed.fits").header.CTYPE1).toBe(readFile(PARKES).header.CTYPE1);

    await ask("cube");
    await panel.root.getByText("5 × 6 × 7").waitFor();
    await panel.ready();
    await panel.set({ "Width as": "Sigma", Sigma: 2, Slice: 4 });
    await eventually(() => panel.figure.getAttribute("aria-label")).toContain("slice 4");
    await panel.save();
    const spatial = reference(cube, gaussianTaps(2), { ...DEFAULTS, axes: [1, 2] });
    expectWithinContract(readFile("cubes/cube-smoothed.npy"), spatial);

    await panel.set({ Along: "Axis 0", Kernel: "Typed matrix", Matrix: "1 2 5" });
    await insertCode(session);
    const spectral = reference(cube, { data: [1, 2, 5], shape: [3] }, { ...DEFAULTS, axes: [0], preserveNan: true });
    expectWithinContract(await runAndRead(session, "smoothed"), spectral);
  });
});
