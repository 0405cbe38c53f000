import { datasetParts } from "../cf/parts.js";
import type { StoredDataset } from "../cf/stored.js";
import type { Encoder } from "../contents/format.js";
import type { Folder } from "../contents/stored.js";
import type { DecodeOptions } from "../contents/types.js";
import { tasksOf } from "../libraries/tasks.js";
import type { ZarrVariable } from "./metadata.js";
import { zarrWriter } from "./writer.js";

const tasks = tasksOf<typeof import("./zarr-tasks.js")>("Zarr");

/** A store that is one bare array has no name for it but the folder's. */
function datasetOf(folder: Folder, name = ""): StoredDataset {
  const own = /([^\\/]+?)(\.zarr)?[\\/]*$/i.exec(name)?.[1] ?? "data";
  return {
    ...tasks.contentsOf(folder, own),
    valuesOf: (variables) => (variables.length > 0 ? tasks.valuesOf(folder, variables as ZarrVariable[]) : []),
    stored: (variable, box) => tasks.stored(folder, variable as ZarrVariable, box),
    read: (variable, box, packing) => tasks.read(folder, variable as ZarrVariable, box, packing),
  };
}

export const zarrParts = (folder: Folder, options: DecodeOptions) =>
  datasetParts("zarr", datasetOf(folder, options.name), options);

const common = { title: "Zarr", extensions: /\.zarr$/, takesExtras: true };

/** The version of the array's source, or else 3. */
export const zarrEncoder: Encoder = {
  ...common,
  folder: (outline, sink) =>
    zarrWriter(outline, sink, (outline.source?.cf?.variable as ZarrVariable | undefined)?.version ?? 3),
};
export const zarr2Encoder: Encoder = { ...common, folder: (outline, sink) => zarrWriter(outline, sink, 2) };
export const zarr3Encoder: Encoder = { ...common, folder: (outline, sink) => zarrWriter(outline, sink, 3) };
