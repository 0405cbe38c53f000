// The ways of choosing data in Jupyter, and fetching what was chosen.
import { InputDialog } from "@jupyterlab/apputils";
import { FileDialog } from "@jupyterlab/filebrowser";
import type { Contents } from "@jupyterlab/services";
import { declaredNames } from "../model/code.js";
import type { Source } from "../model/source.js";
import type { PanelModel, Role } from "../state/panel-model.js";
import type { Host } from "./host.js";
import { readSample } from "./samples.js";
import { readVariable } from "./variables.js";

export async function fetchSource({ files, notebooks }: Host, source: Source, signal: AbortSignal): Promise<Blob> {
  if (source.kind === "file") return files.read(source.path, signal);
  if (source.kind === "sample") return readSample(source.name, signal);
  return readVariable(await notebooks.at(source.notebook), source.name);
}

export const isDataFile = ({ type }: Partial<Contents.IModel>) => type !== "directory" && type !== "notebook";

/** The first file that is selected in the file browser. */
export function selectedFile({ fileBrowser }: Host): string | undefined {
  return [...(fileBrowser()?.selectedItems() ?? [])].find(isDataFile)?.path;
}

/** Opens the file browser's selection. With nothing selected it asks for a file. */
export async function openSelection(host: Host, model: PanelModel, role: Role): Promise<void> {
  const path = selectedFile(host);
  return path ? model.open(role, { kind: "file", path, part: {} }) : browse(host, model, role);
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
  if (file) await model.open(role, { kind: "file", path: file.path, part: {} });
}

export async function openVariable({ trans, notebooks }: Host, model: PanelModel): Promise<void> {
  const notebook = notebooks.active;
  if (!notebook) {
    const text = trans.__("Bring a TypeScript notebook to the front first; the variable is read from its kernel.");
    return model.update({ notice: { level: "warning", text } });
  }
  const { value } = await InputDialog.getItem({
    title: trans.__("Open a notebook variable"),
    label: trans.__("The name of an array in %1", notebook.title.label),
    items: declaredNames(notebooks.codeOf(notebook)),
    editable: true,
    current: "",
    okLabel: trans.__("Open"),
  });
  const name = value?.trim();
  if (name) await model.open("data", { kind: "variable", name, notebook: notebook.context.path });
}
