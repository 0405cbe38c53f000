// Reads a Zarr store, the one format that is a folder.

import { listVariables } from "../cf/dataset.js";
import type { DatasetParts } from "../cf/parts.js";
import type { DecodeOptions, InspectOptions } from "../contents/read-options.js";
import { DECODE_OPTIONS } from "../contents/read-options.js";
import type { Folder } from "../contents/stored.js";
import type { FileArray, FileInfo } from "../contents/types.js";
import { withTasks } from "../libraries/tasks.js";
import { naming } from "../validation/errors.js";
import { zarrParts } from "../zarr/format.js";
import { measurementsOf, type OpenFile, readFrom } from "./open-file.js";
import { checkApplicable, checkReadOptions } from "./options.js";

export function openFolder(folder: Folder, options: DecodeOptions): OpenFile {
  checkApplicable(options, { title: "Zarr", options: ["variable", "validRange"] });
  const guard: OpenFile["guard"] = (action) => naming(options.name, action);
  return { format: "zarr", source: folder, parts: guard(() => zarrParts(folder, options)), guard, close() {} };
}

export function listFolder(folder: Folder, name: string | undefined): FileInfo {
  const { parts, guard } = openFolder(folder, { name });
  return guard(() => ({
    format: "zarr",
    ...listVariables((parts as DatasetParts).dataset),
    ...measurementsOf(() => parts),
  }));
}

/** As `decodeAsync`, for a store whose files are fetched one by one. */
export async function decodeFolder(folder: Folder, options: DecodeOptions = {}): Promise<FileArray> {
  checkReadOptions("decode", options, DECODE_OPTIONS);
  return withTasks(() => readFrom(openFolder(folder, options), options));
}

export function inspectFolder(folder: Folder, { name }: InspectOptions = {}): Promise<FileInfo> {
  return withTasks(() => listFolder(folder, name));
}
