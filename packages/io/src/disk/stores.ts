// Whether a folder may be replaced: only if all that it holds is a Zarr store.

import * as fs from "node:fs";
import { join } from "node:path";
import { describe } from "@nanvolve/core/internal";
import { refused } from "../validation/errors.js";
import { type Json, parseDocument } from "../zarr/metadata.js";

/** With the notes that file managers leave in any folder that they have shown. */
const METADATA = /^(zarr\.json|\.z(group|array|attrs|metadata)|\.DS_Store|Thumbs\.db)$/;

const entriesOf = (folder: string) => fs.readdirSync(folder, { withFileTypes: true });

export function checkReplaceable(folder: string): void {
  const isFolder = fs.statSync(folder).isDirectory();
  if (isFolder && fs.readdirSync(folder).length === 0) return;
  if (!isFolder || !nodeAt(folder))
    throw refused("already exists and is not a Zarr store, so it is never replaced", "pass another path");
  const stranger = strangerIn(folder, "");
  if (stranger === undefined) return;
  const fact = `holds ${describe(stranger)}, which is no part of its Zarr store, so it is not replaced`;
  throw refused(fact, "move that out of it", "pass another path");
}

/** The metadata of a group, or of an array, which has a shape. */
function nodeAt(folder: string): Json | undefined {
  const [modern, array, group] = ["zarr.json", ".zarray", ".zgroup"].map((name) => {
    const isFile = fs.statSync(join(folder, name), { throwIfNoEntry: false })?.isFile();
    return isFile ? (parseDocument(fs.readFileSync(join(folder, name))) ?? {}) : undefined;
  });
  if (modern) return modern.zarr_format === 3 && ["group", "array"].includes(modern.node_type) ? modern : undefined;
  return (array ?? group)?.zarr_format === 2 ? (array ?? group) : undefined;
}

/** The key of the first thing under a group or an array that is neither metadata nor a chunk. */
function strangerIn(store: string, key: string): string | undefined {
  const node = nodeAt(join(store, key));
  if (!node) return key;
  for (const entry of entriesOf(join(store, key))) {
    if (METADATA.test(entry.name) && !entry.isDirectory()) continue;
    const own = join(key, entry.name);
    const found = Array.isArray(node.shape)
      ? notAChunk(store, own, entry, node.shape.length)
      : entry.isDirectory()
        ? strangerIn(store, own)
        : own;
    if (found !== undefined) return found;
  }
  return undefined;
}

/** A chunk's key is one index for each axis, between dots or slashes, perhaps after a "c". `left` are still to come. */
function notAChunk(store: string, key: string, entry: fs.Dirent, left: number): string | undefined {
  if (!/^(c|\d+)(\.\d+)*$/.test(entry.name)) return METADATA.test(entry.name) && entry.isFile() ? undefined : key;
  const rest = left - (entry.name.match(/\d+/g) ?? []).length;
  if (!entry.isDirectory()) return rest === 0 || (left === 0 && entry.name === "0") ? undefined : key;
  for (const inner of entriesOf(join(store, key))) {
    const found = notAChunk(store, join(key, inner.name), inner, rest);
    if (found !== undefined) return found;
  }
  return undefined;
}
