// Files and folders on disk, as the formats see them.
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Folder, Sink, Source } from "../contents/stored.js";
import { FileError } from "../validation/errors.js";
import { systemCode } from "./paths.js";

const MAX_SIDECAR_BYTES = 2 ** 26;

export function fileSource(descriptor: number, path?: string): Source {
  return {
    descriptor,
    size: fs.fstatSync(descriptor).size,
    fetch(offset, length, scratch) {
      const bytes = scratch?.subarray(0, length) ?? new Uint8Array(length);
      for (let done = 0; done < length; ) {
        const count = fs.readSync(descriptor, bytes, done, Math.min(length - done, 2 ** 30), offset + done);
        if (count === 0) throw new FileError("shrank while it was being read; try again when it is complete");
        done += count;
      }
      return bytes;
    },
    sidecar(rename) {
      if (path === undefined) return undefined;
      const beside = join(dirname(path), rename(basename(path)));
      const stats = unlessAbsent(() => fs.statSync(beside));
      return stats?.isFile() && stats.size <= MAX_SIDECAR_BYTES ? fs.readFileSync(beside) : undefined;
    },
  };
}

/** A format looks at a file's start many times, and at all of a small file, so those bytes are read once. */
export function withStartHeld(source: Source): Source {
  const start = source.fetch(0, source.size <= 2 ** 17 ? source.size : 2 ** 12);
  const fetch: Source["fetch"] = (offset, length, scratch) =>
    offset + length <= start.length ? start.subarray(offset, offset + length) : source.fetch(offset, length, scratch);
  return { ...source, fetch };
}

export function fileSink(descriptor: number): Sink {
  return {
    descriptor,
    fetch: (offset, length) => fileSource(descriptor).fetch(offset, length),
    put(offset, bytes) {
      for (let done = 0; done < bytes.length; )
        done += fs.writeSync(descriptor, bytes, done, Math.min(bytes.length - done, 2 ** 30), offset + done);
    },
  };
}

export function diskFolder(path: string): Folder {
  const getRange = (key: string, offset: number, length: number) =>
    unlessAbsent(() => {
      const file = join(path, key);
      if (key.split(/[\\/]/).includes("..") || !fs.statSync(file).isFile()) return undefined;
      const descriptor = fs.openSync(file, "r");
      try {
        const source = fileSource(descriptor);
        const start = Math.min(source.size, offset < 0 ? Math.max(0, source.size + offset) : offset);
        return source.fetch(start, Math.min(length, source.size - start));
      } finally {
        fs.closeSync(descriptor);
      }
    });
  const isFolder = (entry: fs.Dirent) => entry.isDirectory() || entry.isSymbolicLink();
  return {
    path,
    getRange,
    get: (key) => getRange(key, 0, Number.POSITIVE_INFINITY),
    list: (key) =>
      (unlessAbsent(() => fs.readdirSync(join(path, key), { withFileTypes: true })) ?? [])
        .filter(isFolder)
        .map(({ name }) => name),
  };
}

function unlessAbsent<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "ENAMETOOLONG"].includes(systemCode(error) ?? "")) return undefined;
    throw error;
  }
}
