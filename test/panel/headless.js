// The panel's model with the worker's own jobs behind it, on the files of a scratch folder, and no browser.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "nanvolve";
import { afterAll, beforeAll } from "vitest";
import { PanelModel } from "../../packages/labextension/src/state/panel-model.ts";
import { JobRunner } from "../../packages/labextension/src/worker/jobs.ts";
import { createScratch } from "../support/scratch.js";

const VIEWPORT = { width: 246, height: 200, theme: "light" };

export function useModel() {
  let scratch;
  beforeAll(() => {
    scratch = createScratch();
  });
  afterAll(() => scratch.remove());
  const path = (name) => join(scratch.folder, name);

  /** A hidden panel. Its `shown` edits the recipe, and gives the preview of that. */
  const create = () => {
    const runner = new JobRunner();
    const worker = { run: (job, options = {}) => runner.run(job, options), release() {} };
    const model = new PanelModel(worker, async (source) => ({ bytes: new Blob([readFileSync(path(source.path))]) }));
    model.shown = async (recipe) => {
      model.edit(recipe);
      return worker.run({
        kind: "preview",
        task: model.task(),
        display: model.display,
        place: "panel",
        viewport: VIEWPORT,
      });
    };
    return model;
  };
  const open = async (name, recipe = {}, model = create()) => {
    await model.open("data", { kind: "file", path: name, part: {} });
    model.edit(recipe);
    return model;
  };
  /** What Save would write, read back. */
  const saved = async (model, format, options, isWholeFile = false) => {
    await model.settle();
    const { bytes, warnings } = await model.worker.run({ kind: "encode", task: model.task(), format, isWholeFile });
    return { ...decode(await bytes.arrayBuffer(), options), bytes, warnings };
  };
  return { path, create, open, saved };
}
