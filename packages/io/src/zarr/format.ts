import type { FloatArray } from "@nanvolve/core";
import { sizeOf } from "@nanvolve/core/internal";
import { copyOverlap, forEachChunk, overlapOf } from "../bytes/boxes.js";
import { unclearedFor } from "../bytes/numbers.js";
import { release } from "../bytes/release.js";
import { widthOf } from "../bytes/samples.js";
import { blockOf } from "../cf/outline.js";
import { datasetParts } from "../cf/parts.js";
import { type StoredDataset, unpacked } from "../cf/stored.js";
import type { Encoder } from "../contents/format.js";
import type { DecodeOptions } from "../contents/read-options.js";
import type { Box, Folder, FolderSink } from "../contents/stored.js";
import type { NumberType, StoredNumbers } from "../contents/variables.js";
import { helpersFor } from "../libraries/crew.js";
import { tasksOf } from "../libraries/tasks.js";
import { checkChunks } from "../validation/limits.js";
import type { ZarrVariable } from "./metadata.js";
import { isCopiable, zarrWriter } from "./writer.js";

const tasks = tasksOf<typeof import("./zarr-tasks.js")>("Zarr");

/** A thread unpacks about this many samples at once, at so many nanoseconds each. */
const [PIECE_SAMPLES, COST] = [2 ** 17, 6];

/** The stored numbers, in an array of the type `as`: their own, or floats. */
function boxOf(folder: Folder, variable: ZarrVariable, box: Box, as: NumberType): StoredNumbers {
  const chunks = variable.chunks as number[];
  const work = { module: "Zarr", task: "stored", here: tasks.stored, isRemote: true, bytes: 4 * sizeOf(chunks) };
  const isShared = folder.path !== undefined && sizeOf(box.shape) > 2 * Math.max(PIECE_SAMPLES, sizeOf(chunks));
  const crew = isShared ? helpersFor(work, COST * sizeOf(box.shape)) : undefined;
  if (!crew) return tasks.stored(folder, variable, box, as);
  checkChunks(chunks, widthOf(variable.type as NumberType), box.shape);
  const data = unclearedFor(as, sizeOf(box.shape));
  const piece = blockOf({ ...variable, shape: box.shape }, Math.max(1, PIECE_SAMPLES / sizeOf(chunks)));
  forEachChunk(box, piece, (cell) => {
    const part = overlapOf(cell, box);
    crew.add([folder, variable, part, as], (values) => {
      copyOverlap({ ...part, data: values }, { ...box, data });
      release([values.buffer as ArrayBuffer]);
    });
  });
  crew.finish();
  return data;
}

/** A store that is one bare array has no name for it but the folder's. */
function datasetOf(folder: Folder, name = ""): StoredDataset {
  const own = /([^\\/]+?)(\.zarr)?[\\/]*$/i.exec(name)?.[1] ?? "data";
  return {
    ...tasks.contentsOf(folder, own),
    valuesOf: (variables) => (variables.length > 0 ? tasks.valuesOf(folder, variables as ZarrVariable[]) : []),
    stored: (variable, box) => boxOf(folder, variable as ZarrVariable, box, variable.type as NumberType),
    read: (variable, box, packing) =>
      unpacked(boxOf(folder, variable as ZarrVariable, box, packing.isFloat32 ? "f4" : "f8") as FloatArray, packing),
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
