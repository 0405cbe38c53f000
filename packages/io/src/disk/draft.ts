// A file or folder is written beside its target under a hidden name, and takes the target's name once it is complete.
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import type { FolderSink, Sink } from "../contents/stored.js";
import { FileError } from "../validation/errors.js";
import { fileSink } from "./files.js";
import { draftPath, sweep, watchOver } from "./leftovers.js";
import { systemCode } from "./paths.js";

export const EXISTS = "already exists; pass overwrite: true to replace it";

export interface Draft<Place> {
  sink: Place;
  /** Gives the draft its target's name. */
  commit(): void;
  /** Removes what is left. It does nothing the second time. */
  discard(): void;
}

export interface Target {
  /** A link stays a link: this is what it points to. */
  path: string;
  overwrite: boolean;
  mode?: number;
}

/** Refuses a path that may not be written. Of folders, only a Zarr store or an empty one is ever replaced. */
export function targetOf(name: string, overwrite: boolean, isFolder: boolean): Target {
  sweep(dirname(name));
  const existing = fs.statSync(name, { throwIfNoEntry: false });
  if (!existing) return { path: name, overwrite };
  if (!isFolder && !existing.isFile()) throw new FileError("is a folder or a device; pass a file's path");
  if (isFolder && !(existing.isDirectory() && isStoreOrEmpty(name)))
    throw new FileError("already exists and is not a Zarr store, so it is never replaced; pass another path");
  if (!overwrite) throw new FileError(EXISTS);
  return { path: fs.realpathSync(name), overwrite, mode: existing.mode };
}

function isStoreOrEmpty(folder: string): boolean {
  const names = fs.readdirSync(folder);
  return names.length === 0 || ["zarr.json", ".zgroup", ".zarray"].some((name) => names.includes(name));
}

export function fileDraft({ path, overwrite, mode }: Target, expectedBytes: number): Draft<Sink> {
  const draft = draftPath(dirname(path), "tmp");
  const descriptor = fs.openSync(draft, "wx+");
  const release = watchOver(draft, expectedBytes);
  let isOpen = true;
  const close = () => {
    if (!isOpen) return;
    isOpen = false;
    fs.closeSync(descriptor);
  };
  return {
    sink: fileSink(descriptor),
    commit() {
      if (mode !== undefined) fs.fchmodSync(descriptor, mode);
      fs.fsyncSync(descriptor);
      close();
      if (overwrite || !link(draft, path)) fs.renameSync(draft, path);
    },
    discard() {
      try {
        close();
      } finally {
        release();
      }
    },
  };
}

/** Unlike renaming, linking fails if the target has appeared meanwhile. False where the file system has no links. */
function link(draft: string, target: string): boolean {
  try {
    fs.linkSync(draft, target);
    return true;
  } catch (error) {
    if (systemCode(error) === "EEXIST") throw error;
    return false;
  }
}

export function folderDraft({ path, overwrite, mode }: Target, expectedBytes: number): Draft<FolderSink> {
  const draft = draftPath(dirname(path), "tmp");
  fs.mkdirSync(draft);
  const put = (key: string, bytes: Uint8Array) => {
    fs.mkdirSync(dirname(join(draft, key)), { recursive: true });
    fs.writeFileSync(join(draft, key), bytes);
  };
  const commit = () => {
    if (mode !== undefined) fs.chmodSync(draft, mode);
    if (!fs.existsSync(path)) return fs.renameSync(draft, path);
    if (!overwrite) throw new FileError(EXISTS);
    // No call swaps two folders. If the process dies between these two renames, the next sweep puts the old one back.
    const aside = draftPath(dirname(path), "old");
    const old = join(aside, basename(path));
    fs.mkdirSync(aside);
    try {
      fs.renameSync(path, old);
      fs.renameSync(draft, path);
    } finally {
      if (!fs.existsSync(path)) fs.renameSync(old, path);
      fs.rmSync(aside, { recursive: true, force: true });
    }
  };
  return { sink: { put }, commit, discard: watchOver(draft, expectedBytes) };
}
