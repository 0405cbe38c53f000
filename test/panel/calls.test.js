// Every kernel that the panel offers, on every kind of data, through the worker's own code but with no browser.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as nanvolve from "nanvolve";
import { afterAll, beforeAll, expect, test } from "vitest";
import { callFor, fitRecipe, kernelsFor } from "../../packages/labextension/src/model/call.ts";
import { cellFor } from "../../packages/labextension/src/model/code.ts";
import { DEFAULT_DISPLAY, figureOptions } from "../../packages/labextension/src/model/display.ts";
import { DEFAULT_RECIPE } from "../../packages/labextension/src/model/recipe.ts";
import { JobRunner } from "../../packages/labextension/src/worker/jobs.ts";
import { arrayOf, expectClose } from "../support/arrays.js";
import { runPython } from "../support/python.js";
import { createScratch } from "../support/scratch.js";

const AsyncFunction = (async () => {}).constructor;
const VIEWPORT = { width: 246, height: 200, theme: "light" };
const PICTURE = `
import sys, numpy as np
from PIL import Image
Image.fromarray((np.arange(9 * 8 * 3).reshape(9, 8, 3) ** 2 % 251).astype("uint8")).save(sys.argv[1])
`;

let scratch;
const path = (name) => join(scratch.folder, name);
const withGaps = (shape) => arrayOf(shape, (i) => (i % 13 === 5 ? NaN : (i * i) % 31));

beforeAll(() => {
  scratch = createScratch();
  const rows = [...withGaps([40]).data].map((flux, i) => `${5000 + i + i ** 2 / 100},${flux},1`);
  nanvolve.write(path("map.npy"), withGaps([12, 15]));
  nanvolve.write(path("cube.fits"), withGaps([7, 8, 9]));
  writeFileSync(path("series.csv"), ["wavelength,counts,error", ...rows].join("\n"));
  runPython(PICTURE, [path("picture.png")]);
});
afterAll(() => scratch.remove());

/** Runs a cell as JavaScript, building its figure in place of drawing it, and returns its result. */
function runCell(cell) {
  const code = cell.replace(/^import (.*) from "nanvolve"/, "const $1 = library").replace("(x: number)", "(x)");
  return new AsyncFunction("library", `${code}\nreturn smoothed;`)({ ...nanvolve, compare: nanvolve.compareSpec });
}

test.for([
  ["series.csv", {}, 6],
  ["series.csv", { widthLaw: "resolvingPower", profile: "lorentzian", sampling: "discrete", boundary: "wrap" }, 6],
  ["map.npy", {}, 9],
  [
    "map.npy",
    { "gaussian.ratio": 0.3, "gaussian.angle": 20, size: 9, sampling: "linear", nanTreatment: "fill", fillValue: -2 },
    9,
  ],
  ["cube.fits", {}, 9],
  ["cube.fits", { cubeDirection: "spectral", kernel: "airy" }, 5],
  ["picture.png", {}, 9],
])("on %s with %j, each kernel is previewed, and its cell gives the saved numbers", async ([name, settings, count]) => {
  const runner = new JobRunner();
  const data = { id: 1, name, bytes: new Blob([readFileSync(path(name))]), part: {} };
  const summary = await runner.run({ kind: "open", role: "data", input: data }, {});
  const recipe = { ...DEFAULT_RECIPE, ...settings };
  const offered = kernelsFor(recipe, summary).filter((kernel) => kernel !== "file");
  expect(offered).toHaveLength(count);
  expect(offered).toContain(fitRecipe(recipe, summary).kernel);

  for (const kernel of offered) {
    const task = { data, call: callFor(fitRecipe({ ...recipe, kernel }, summary), summary) };
    const preview = await runner.run(
      { kind: "preview", task, display: DEFAULT_DISPLAY, place: "panel", viewport: VIEWPORT },
      {},
    );
    const { bytes } = await runner.run({ kind: "encode", task, format: "npy" }, {});
    const saved = nanvolve.decode(await bytes.arrayBuffer());
    expect(preview.left, kernel).toBe(saved.data.filter(Number.isNaN).length);
    // A Ricker kernel removes the level, so its result gets a colour scale of its own.
    const scales = preview.figure.spec.description.match(/Colours run from/g)?.length ?? 0;
    expect(scales, kernel).toBe(summary.layout === "series" ? 0 : kernel === "ricker" ? 2 : 1);

    const figure = figureOptions(DEFAULT_DISPLAY, summary);
    const cell = cellFor({ data: { path: path(name), part: summary.part }, call: task.call, figure });
    expectClose(await runCell(cell), saved, 1e-10, kernel);
  }
});
