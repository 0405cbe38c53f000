import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { ArrayInput } from "@nanvolve/core";
import { ArgumentError, checkOptions, describe, flag } from "@nanvolve/core/internal";
import type { EncodeOptions, WriteOptions } from "../contents/types.js";
import { formatByName } from "../reading/formats.js";
import { FileError } from "../validation/errors.js";
import { ENCODE_OPTIONS, encode } from "../writing/encode.js";
import { zlib } from "./libraries.js";
import { systemCode, toPath } from "./paths.js";

/**
 * Writes an array as FITS, .npy, CSV or TSV, by the path's extension; add .gz to compress it. With `like`, the
 * file gets that array's header, coordinates and unit. The file appears whole or not at all.
 *
 * @example
 * write("smooth.fits", convolve(map, kernel), { like: map, overwrite: true });
 */
export function write(path: string | URL, array: ArrayInput, options: WriteOptions = {}): void {
  const name = toPath(path);
  checkOptions("write", options, [...ENCODE_OPTIONS, "overwrite"]);
  const overwrite = flag("overwrite", options.overwrite);
  const format = options.format ?? formatOf(name);
  try {
    const existing = fs.statSync(name, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) throw new FileError("is a folder or a device; pass a file's path", name);
    if (existing && !overwrite) throw new FileError(EXISTS, name);
    const bytes = encode(array, { format, like: options.like, mode: options.mode });
    // A link stays a link: the file that it points to is replaced.
    const target = existing ? fs.realpathSync(name) : name;
    writeAtomically(target, /\.gz$/i.test(name) ? zlib().gzipSync(bytes) : bytes, overwrite, existing?.mode);
  } catch (error) {
    const code = systemCode(error);
    if (!code) throw error;
    const reason = code === "ENOENT" ? `: there is no folder ${dirname(resolve(name))}; create it first` : ` (${code})`;
    throw new FileError(code === "EEXIST" ? EXISTS : `cannot be written${reason}`, name, { cause: error });
  }
}

const EXISTS = "already exists; pass overwrite: true to replace it";

function formatOf(name: string): EncodeOptions["format"] {
  const format = /\.fz$/i.test(name) ? undefined : formatByName(name);
  if (format === "fits" || format === "npy") return format;
  if (format === "text") return /\.csv(\.gz)?$/i.test(name) ? "csv" : "tsv";
  const remedy = format ? "to save a picture, draw it with plot" : "change the extension, or pass format";
  throw new ArgumentError(
    "path",
    name,
    `is ${describe(name)}, but write makes .fits, .npy, .csv and .tsv files; ${remedy}`,
  );
}

/** Writes beside the target and then gives the file its name, so no reader or crash meets half a file. */
function writeAtomically(target: string, bytes: Uint8Array, overwrite: boolean, mode: number | undefined): void {
  const draft = join(dirname(target), `.nanvolve-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  const descriptor = fs.openSync(draft, "wx");
  try {
    try {
      if (mode !== undefined) fs.fchmodSync(descriptor, mode);
      for (let done = 0; done < bytes.length; )
        done += fs.writeSync(descriptor, bytes, done, Math.min(bytes.length - done, 2 ** 30));
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    if (overwrite || !link(draft, target)) fs.renameSync(draft, target);
  } finally {
    fs.rmSync(draft, { force: true });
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
