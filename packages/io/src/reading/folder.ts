// Reads a Zarr store, the one format that is a folder.
import { DECODE_OPTIONS } from "../contents/read-options.js";
import type { Folder, StoredArray } from "../contents/stored.js";
import type { DecodeOptions, FileArray, FileInfo, InspectOptions } from "../contents/types.js";
import { withTasks } from "../libraries/tasks.js";
import { naming } from "../validation/errors.js";
import { inspectZarr, openZarr } from "../zarr/format.js";
import { checkApplicable, checkReadOptions } from "./options.js";
import { readWhole, withOptions } from "./parts.js";

export function openFolder(folder: Folder, options: DecodeOptions): StoredArray {
  checkApplicable(options, { title: "Zarr", options: ["variable"] });
  return withOptions(openZarr(folder, options), options);
}

/** As `decodeAsync`, for a store whose files are fetched one by one. */
export async function decodeFolder(folder: Folder, options: DecodeOptions = {}): Promise<FileArray> {
  checkReadOptions("decode", options, DECODE_OPTIONS);
  return withTasks(() => naming(options.name, () => readWhole(openFolder(folder, options))));
}

export function inspectFolder(folder: Folder, { name }: InspectOptions = {}): Promise<FileInfo> {
  return withTasks(() => naming(name, () => inspectZarr(folder, name)));
}
