import { datasetParts } from "../cf/parts.js";
import type { StoredDataset } from "../cf/stored.js";
import type { Encoder } from "../contents/format.js";
import type { DecodeOptions } from "../contents/read-options.js";
import type { Folder, FolderSink } from "../contents/stored.js";
import { tasksOf } from "../libraries/tasks.js";
import type { ZarrVariable } from "./metadata.js";
import { isCopiable, zarrWriter } from "./writer.js";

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

/** Without a version it is that of the array's source, or else 3. */
function encoderOf(version?: 2 | 3): Encoder {
  return {
    title: "Zarr",
    extensions: /\.zarr$/,
    takesExtras: true,
    family: "variables",
    isFolder: true,
    dataset: (structure, sink) => zarrWriter(structure, sink as FolderSink, version),
    copies: (variable, folder) => isCopiable(variable, folder, version),
  };
}

export const [zarrEncoder, zarr2Encoder, zarr3Encoder] = [encoderOf(), encoderOf(2), encoderOf(3)];
