// Keeping the result as a file, and what that shares with keeping it as code.
import { Dialog, showDialog } from "@jupyterlab/apputils";
import { PathExt } from "@jupyterlab/coreutils";
import { FileDialog } from "@jupyterlab/filebrowser";
import { formatOf, suggestedName } from "../model/result-file.js";
import type { Source } from "../model/source.js";
import type { Notice, PanelModel } from "../state/panel-model.js";
import type { Opened } from "../state/slot.js";
import type { RunOptions } from "../worker/protocol.js";
import { checkSources } from "./following.js";
import type { Host } from "./host.js";
import { writingError } from "./server.js";

/** Writes the full result of what the controls show. */
export function saveResult(host: Host, model: PanelModel): Promise<void> {
  const { files, trans } = host;
  return keep(model, "file", trans.__("Could not save."), async (data, options) => {
    const task = model.task();
    const { name, format, path } = destinationOf(host, model, data);
    const existing = await files.find(path).catch((error) => Promise.reject(writingError(error)));
    if (existing?.type === "directory") throw new Error(trans.__("%1 is a folder; choose another name.", name));
    const isOriginal =
      data.source.kind === "file" && files.canonical(data.source.path) === files.canonical(existing?.path ?? "");
    if (existing && !(await confirmReplace(host, name, isOriginal))) return null;
    const {
      bytes,
      smoothed = [],
      warnings,
    } = await model.worker.run({ kind: "encode", task, format, isWholeFile: model.destination.isWholeFile }, options);
    await files.write(path, bytes, options);
    void host.fileBrowser()?.model.refresh();
    if (isOriginal) await checkSources(host, model).catch(() => undefined);
    const text = [
      trans.__("Saved %1.", path),
      ...(smoothed.length > 0 ? [trans.__("Smoothed: %1. The rest is copied.", smoothed.join("; "))] : []),
      ...warnings,
    ].join(" ");
    return { level: warnings.length > 0 ? "warning" : "success", text };
  });
}

/** Where Save as puts the result. Throws if the name will not do. */
export function destinationOf(host: Host, { destination }: PanelModel, data: Opened) {
  const name = (destination.name ?? suggestedName(data)).trim();
  return { name, format: formatOf(name), path: PathExt.join(destination.folder ?? folderOf(host, data.source), name) };
}

export async function chooseFolder(host: Host, model: PanelModel): Promise<void> {
  const { trans, translator, documents, files } = host;
  const { source } = model.slots.data;
  const { value } = await FileDialog.getExistingDirectory({
    title: trans.__("Choose the folder to save in"),
    manager: documents,
    translator,
    defaultPath: model.destination.folder ?? (source ? folderOf(host, source) : undefined),
  });
  if (value?.[0])
    model.update({ destination: { ...model.destination, folder: files.canonical(value[0].path) }, notice: null });
}

/** Runs `action` once the data is what the controls show, and tells the user how it ended. */
export async function keep(
  model: PanelModel,
  what: "file" | "code",
  failure: string,
  action: (data: Opened, options: RunOptions) => Promise<Notice | null>,
): Promise<void> {
  if (!model.slots.data.source || model.keeping) return;
  const controller = new AbortController();
  const { signal } = controller;
  const onProgress = (progress: number) => model.update({ keeping: { what, controller, progress } });
  model.update({ keeping: { what, controller }, notice: null });
  const cancelled: Notice = { level: "warning", text: `${failure} It was cancelled, and nothing was changed.` };
  const notice = await model
    .settle()
    .then((data) => (signal.aborted ? cancelled : action(data, { signal, onProgress })))
    .catch(
      (error: Error): Notice =>
        error === signal.reason ? cancelled : { level: "error", text: `${failure} ${error.message}` },
    );
  model.update({ keeping: null, notice });
}

/** A sample has no folder of its own, so it takes the one that the user is looking at. */
export function folderOf({ fileBrowser, notebooks, files }: Host, source: Source): string {
  if (source.kind === "file") return files.folderOf(source.path);
  if (source.kind === "variable") return files.folderOf(source.notebook);
  const browser = fileBrowser();
  return browser?.isAttached
    ? files.canonical(browser.model.path)
    : files.folderOf(notebooks.active?.context.path ?? "");
}

async function confirmReplace({ trans }: Host, name: string, isOriginal: boolean): Promise<boolean> {
  const { button } = await showDialog({
    title: isOriginal ? trans.__("Replace the original?") : trans.__("Replace the file?"),
    body: isOriginal
      ? trans.__(
          "%1 is the original data. The result would take the place of all that it holds, and that cannot be undone.",
          name,
        )
      : trans.__("%1 already exists. Replacing it cannot be undone.", name),
    buttons: [Dialog.cancelButton(), Dialog.warnButton({ label: trans.__("Replace") })],
    defaultButton: 0,
  });
  return button.accept;
}
