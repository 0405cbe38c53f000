// The ways of choosing data in Jupyter, and fetching what was chosen.
import { InputDialog } from "@jupyterlab/apputils";
import { FileDialog } from "@jupyterlab/filebrowser";
import type { Contents } from "@jupyterlab/services";
import type { Source } from "../model/source.js";
import type { PanelModel, Role } from "../state/panel-model.js";
import type { Fetched } from "../state/slot.js";
import type { Host } from "./host.js";
import { readSample } from "./samples.js";
import { pythonArrays, readVariable } from "./variables.js";

export async function fetchSource({ files, notebooks }: Host, source: Source, signal: AbortSignal): Promise<Fetched> {
  if (source.kind === "file") return files.read(source.path, signal);
  if (source.kind === "sample") return { bytes: await readSample(source.name, signal) };
  const notebook = await notebooks.at(source.notebook);
  return { bytes: await readVariable(notebook, notebooks.languageOf(notebook) ?? "typescript", source.name) };
}

const isDataFile = ({ type, name = "" }: Partial<Contents.IModel>) =>
  type === "directory" ? /\.zarr$/i.test(name) : type !== "notebook";

export function openFile({ files }: Host, model: PanelModel, role: Role, path: string): Promise<void> {
  return model.open(role, { kind: "file", path: files.canonical(path), part: {} });
}

/** The first file that is selected in the file browser. */
export function selectedFile({ fileBrowser }: Host): string | undefined {
  return [...(fileBrowser()?.selectedItems() ?? [])].find(isDataFile)?.path;
}

/** Opens the file browser's selection. With nothing selected it asks for a file. */
export async function openSelection(host: Host, model: PanelModel, role: Role): Promise<void> {
  const path = selectedFile(host);
  return path ? openFile(host, model, role, path) : browse(host, model, role);
}

export async function browse(host: Host, model: PanelModel, role: Role): Promise<void> {
  const { trans, translator, documents } = host;
  const { value } = await FileDialog.getOpenFiles({
    title: role === "data" ? trans.__("Choose data to convolve") : trans.__("Choose the file that holds the kernel"),
    manager: documents,
    translator,
    defaultPath: host.fileBrowser()?.model.path,
    filter: ({ type }) => (type === "notebook" ? null : {}),
  });
  const file = value?.find(isDataFile);
  if (file) await openFile(host, model, role, file.path);
}

export async function openVariable({ trans, notebooks }: Host, model: PanelModel): Promise<void> {
  const notebook = notebooks.active;
  if (!notebook) {
    const text = trans.__(
      "Bring a Python or TypeScript notebook to the front first; the variable is read from its kernel.",
    );
    return model.update({ notice: { level: "warning", text } });
  }
  // A busy kernel would keep the dialog waiting. A name can be typed without the list.
  const isIdle = notebook.sessionContext.session?.kernel?.status === "idle";
  const isPython = notebooks.languageOf(notebook) === "python";
  const items = !isPython
    ? await notebooks.namesInCells(notebook)
    : isIdle
      ? await pythonArrays(notebook).catch(() => [])
      : [];
  const { value } = await InputDialog.getItem({
    title: trans.__("Open a notebook variable"),
    label: trans.__("The name of an array in %1", notebook.title.label),
    items,
    editable: true,
    current: "",
    okLabel: trans.__("Open"),
  });
  const name = value?.trim();
  if (name) await model.open("data", { kind: "variable", name, notebook: notebook.context.path });
}
