// Keeping the result: as a file, or as the code that makes it.
import { Dialog, showDialog } from "@jupyterlab/apputils";
import { PathExt } from "@jupyterlab/coreutils";
import { cellFor, type Origin } from "../model/code.js";
import { figureOptions } from "../model/display.js";
import { formatOf, suggestedName } from "../model/result-file.js";
import type { Source } from "../model/source.js";
import type { Notice, Opened, PanelModel } from "../state/panel-model.js";
import type { RunOptions } from "../worker/protocol.js";
import type { Host } from "./host.js";

/** Writes the full result of the present settings beside its source. */
export function saveResult(host: Host, model: PanelModel): Promise<void> {
  const { files, trans } = host;
  return keep(model, "file", trans.__("Could not save."), async (data, options) => {
    const task = model.task();
    const name = (model.saveName ?? suggestedName(data)).trim();
    const format = formatOf(name);
    const path = PathExt.join(folderOf(host, data.source), name);
    const existing = await files.find(path);
    if (existing?.type === "directory") throw new Error(trans.__("%1 is a folder; choose another name.", name));
    if (existing && !(await confirmReplace(host, name))) return null;
    const { bytes, warnings } = await model.worker.run({ kind: "encode", task, format }, options);
    await files.write(path, bytes, options);
    const text = [trans.__("Saved %1.", path), ...warnings].join(" ");
    return { level: warnings.length > 0 ? "warning" : "success", text };
  });
}

/** Adds a cell that gives the same numbers to the active TypeScript notebook, or to a new one. */
export function insertCode(host: Host, model: PanelModel): Promise<void> {
  const { notebooks, trans } = host;
  return keep(model, "code", trans.__("Could not insert the code."), async (data) => {
    const task = model.task();
    const kernel = task.kernel && model.opened.kernel;
    const figure = figureOptions(model.display, data.summary);
    const cellIn = async (folder: string, otherCode?: string) => {
      const origins = {
        data: await originOf(host, data, folder),
        kernel: kernel && (await originOf(host, kernel, folder)),
      };
      return cellFor({ ...origins, call: task.call, figure }, otherCode);
    };
    // A variable exists only in its own notebook.
    const notebook = data.source.kind === "variable" ? await notebooks.at(data.source.notebook) : notebooks.active;
    let path = notebook?.context.path;
    if (notebook) {
      await notebook.context.ready;
      notebooks.insert(notebook, await cellIn(PathExt.dirname(notebook.context.path), notebooks.codeOf(notebook)));
    } else {
      const folder = folderOf(host, data.source);
      path = await notebooks.create(folder, await notebooks.kernelSpec(), await cellIn(folder));
    }
    return { level: "success", text: trans.__("Added a cell to %1.", path) };
  });
}

async function keep(
  model: PanelModel,
  what: "file" | "code",
  failure: string,
  action: (data: Opened, options: RunOptions) => Promise<Notice | null>,
): Promise<void> {
  if (!model.opened.data || !model.canKeep) return;
  const controller = new AbortController();
  const { signal } = controller;
  const onProgress = (progress: number) => model.update({ keeping: { what, controller, progress } });
  model.update({ keeping: { what, controller }, notice: null });
  const notice = await action(model.opened.data, { signal, onProgress }).catch((error: Error): Notice | null =>
    signal.aborted ? null : { level: "error", text: `${failure} ${error.message}` },
  );
  model.update({ keeping: null, notice });
}

/** A sample has no folder of its own, so it takes the one that the user is looking at. */
function folderOf({ fileBrowser, notebooks }: Host, source: Source): string {
  if (source.kind === "file") return PathExt.dirname(source.path);
  if (source.kind === "variable") return PathExt.dirname(source.notebook);
  const browser = fileBrowser();
  return browser?.isAttached ? browser.model.path : PathExt.dirname(notebooks.active?.context.path ?? "");
}

/** A kernel runs in its notebook's folder. A sample is copied there, as the kernel cannot reach into the extension. */
async function originOf({ files, documents }: Host, { source, input }: Opened, folder: string): Promise<Origin> {
  if (source.kind === "variable") return { variable: source.name };
  const path = source.kind === "file" ? source.path : await files.provide(folder, source.name, input.bytes);
  const local = (place: string) => `/${documents.services.contents.localPath(place)}`;
  return { path: PathExt.relative(local(folder), local(path)), part: source.part };
}

async function confirmReplace({ trans }: Host, name: string): Promise<boolean> {
  const { button } = await showDialog({
    title: trans.__("Replace the file?"),
    body: trans.__("%1 already exists. Replacing it cannot be undone.", name),
    buttons: [Dialog.cancelButton(), Dialog.warnButton({ label: trans.__("Replace") })],
    defaultButton: 0,
  });
  return button.accept;
}
