import { closeSync, existsSync, openSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { nearest } from "@nanvolve/core/internal";
import { INSPECT_OPTIONS, READ_OPTIONS } from "../contents/read-options.js";
import type { Source, StoredArray } from "../contents/stored.js";
import type { FileArray, FileInfo, InspectOptions, ReadOptions } from "../contents/types.js";
import { decodeSource, inspect as inspectBytes, inspectSource, openSource } from "../reading/decode.js";
import { openFolder } from "../reading/folder.js";
import { checkReadOptions } from "../reading/options.js";
import { readWhole } from "../reading/parts.js";
import { FileError, naming } from "../validation/errors.js";
import { inspectZarr } from "../zarr/format.js";
import { diskFolder, fileSource } from "./files.js";
import { explained, isUrl, systemCode, toPath } from "./paths.js";

/**
 * Reads an array, with its coordinates, unit and header, from a FITS, NetCDF, HDF5, Zarr, .npy, .npz, CSV, PNG or TIFF file.
 * Gaps become NaN. With `select`, only that part is read.
 *
 * @example
 * const map = read("data/parkes-1904-66.fits");
 * const spectrum = read("spectrum.fits", { hdu: "COADD", column: "flux", x: "loglam" });
 * const series = read("station.csv", { column: "temperature", missing: -999 });
 * const january = read("ocean.nc", { variable: "sst", select: { time: "1998-01" } });
 */
export function read(path: string | URL, options: ReadOptions = {}): FileArray {
  const name = toPath(path);
  checkReadOptions("read", options, READ_OPTIONS);
  if (isFolder(name))
    return reading(name, () => readWhole(openFolder(diskFolder(resolve(name)), { ...options, name })));
  return withFile(name, (source) => decodeSource(source, { ...options, name }));
}

/**
 * Lists what a file holds, given its path or its bytes: the HDUs of a FITS file, the columns of each table, or the variables.
 *
 * @example
 * inspect("ocean.nc").variables?.map((variable) => variable.name); // ["time", "lat", "lon", "sst"]
 */
export function inspect(file: string | URL | Uint8Array | ArrayBuffer, options: InspectOptions = {}): FileInfo {
  if (typeof file !== "string" && !isUrl(file)) return inspectBytes(file, options);
  const name = toPath(file);
  checkReadOptions("inspect", options, INSPECT_OPTIONS);
  if (isFolder(name)) return reading(name, () => inspectZarr(diskFolder(resolve(name)), name));
  return withFile(name, (source) => inspectSource(source, { name, ...options }));
}

/** The array that `read` would give, to be read by box. The caller closes it. */
export function openArray(path: string | URL, options: ReadOptions = {}): StoredArray & { close(): void } {
  const name = toPath(path);
  checkReadOptions("read", options, READ_OPTIONS);
  return reading(name, () => {
    if (isFolder(name)) {
      const stored = openFolder(diskFolder(resolve(name)), { ...options, name });
      return { ...stored, read: (box) => reading(name, () => stored.read(box)), close() {} };
    }
    const descriptor = openFile(name);
    let isOpen = true;
    try {
      const stored = openSource(fileSource(descriptor, name), { ...options, name });
      const close = () => {
        if (!isOpen) return;
        isOpen = false;
        try {
          stored.close?.();
        } finally {
          closeSync(descriptor);
        }
      };
      return { ...stored, read: (box) => reading(name, () => stored.read(box)), close };
    } catch (error) {
      closeSync(descriptor);
      throw error;
    }
  });
}

function withFile<Result>(name: string, action: (source: Source) => Result): Result {
  return reading(name, () => {
    const descriptor = openFile(name);
    try {
      return action(fileSource(descriptor, name));
    } finally {
      closeSync(descriptor);
    }
  });
}

const isFolder = (name: string) => reading(name, () => statSync(name).isDirectory());

function openFile(name: string): number {
  if (!statSync(name).isFile()) throw new FileError("is a device or pipe; pass a file");
  return openSync(name, "r");
}

function reading<Result>(name: string, action: () => Result): Result {
  try {
    return naming(name, action);
  } catch (error) {
    if (systemCode(error) === "ENOENT") throw new FileError(notFound(name), name, { cause: error });
    throw explained(error, "read", name);
  }
}

function notFound(name: string): string {
  const folder = dirname(resolve(name));
  if (!existsSync(folder)) return `was not found: there is no folder ${folder}`;
  const near = nearest(basename(name), readdirSync(folder).slice(0, 2000));
  return `was not found in ${folder}${near ? `; did you mean ${near}?` : ""}`;
}
