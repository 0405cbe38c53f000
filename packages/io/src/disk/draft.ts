// A file or folder is written beside its target under a hidden name, and takes the target's name once it is complete.

import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { option, reportOf, say } from "@nanvolve/core/internal";
import type { FolderSink, Sink } from "../contents/stored.js";
import { FileError, refused } from "../validation/errors.js";
import { fileSink } from "./files.js";
import { attempt, draftPath, sweep, watchOver } from "./leftovers.js";
import { systemCode } from "./paths.js";
import { staleBeside } from "./side-files.js";
import { checkReplaceable } from "./stores.js";

export const EXISTS = reportOf("exists", "already exists", [say`pass ${option("overwrite", true)} to replace it`]);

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
  /** Removes the files beside it that describe what it replaces. */
  clearBeside(): void;
}

/** Refuses a path that may not be written. Of folders, only a Zarr store or an empty one is ever replaced. */
export function targetOf(name: string, overwrite: boolean, isFolder: boolean): Target {
  sweep(dirname(name));
  const existing = fs.statSync(name, { throwIfNoEntry: false });
  if (existing && !isFolder && !existing.isFile()) throw refused("is a folder or a device", "pass a file's path");
  if (existing && isFolder) checkReplaceable(name);
  if (existing && !overwrite) throw new FileError(EXISTS);
  const path = existing ? fs.realpathSync(name) : name;
  const stale = [...new Set([name, path])]
    .flatMap(staleBeside)
    .map((side) => ({ side, inode: fs.lstatSync(side).ino }));
  if (stale.length > 0 && !overwrite) {
    const fact = `has ${basename(stale[0].side)} beside it, from an earlier file, which would be taken to describe this one`;
    throw refused(fact, "remove that", say`pass ${option("overwrite", true)}`);
  }
  const clearBeside = () => {
    // One that has been replaced meanwhile belongs to the new result.
    for (const { side, inode } of stale)
      if (fs.lstatSync(side, { throwIfNoEntry: false })?.ino === inode) fs.rmSync(side);
  };
  return { path, overwrite, mode: existing?.mode, clearBeside };
}

export function fileDraft({ path, overwrite, mode, clearBeside }: Target, expectedBytes: number): Draft<Sink> {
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
      // After a loss of power, the name must not lead to bytes that never reached the disk in the place of an older file's.
      const isReplacing = overwrite && fs.existsSync(path);
      if (isReplacing) fs.fsyncSync(descriptor);
      close();
      if (isReplacing) replace(draft, path);
      else if (overwrite || !link(draft, path)) fs.renameSync(draft, path);
      clearBeside();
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

/** Freeing the old file's blocks takes a quarter of the time. It is held open for a moment, so that another thread does that. */
function replace(draft: string, target: string): void {
  let old: number | undefined;
  // Windows replaces no file that is open.
  if (process.platform !== "win32") attempt(() => (old = fs.openSync(target, "r")));
  try {
    fs.renameSync(draft, target);
  } finally {
    if (old !== undefined) fs.close(old, () => {});
  }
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

/** Puts all that a folder holds on the disk. A chunk that a loss of power took would read as gaps, with no error. */
function flushFolder(folder: string): void {
  const flush = (path: string, flags: string) => {
    const descriptor = fs.openSync(path, flags);
    try {
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  };
  for (const entry of fs.readdirSync(folder, { withFileTypes: true }))
    if (entry.isDirectory()) flushFolder(join(folder, entry.name));
    else flush(join(folder, entry.name), "r+");
  // Not every system flushes a list of names.
  attempt(() => flush(folder, "r"));
}

export function folderDraft({ path, overwrite, mode, clearBeside }: Target, expectedBytes: number): Draft<FolderSink> {
  const draft = draftPath(dirname(path), "tmp");
  fs.mkdirSync(draft);
  const put = (key: string, bytes: Uint8Array) => {
    fs.mkdirSync(dirname(join(draft, key)), { recursive: true });
    fs.writeFileSync(join(draft, key), bytes);
  };
  const swap = () => {
    if (mode !== undefined) fs.chmodSync(draft, mode);
    if (!fs.existsSync(path)) return fs.renameSync(draft, path);
    if (!overwrite) throw new FileError(EXISTS);
    flushFolder(draft);
    checkReplaceable(path);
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
  const commit = () => {
    swap();
    clearBeside();
  };
  return { sink: { put }, commit, discard: watchOver(draft, expectedBytes) };
}
