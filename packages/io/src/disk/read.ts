import { closeSync, existsSync, openSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { nearest } from "@nanvolve/core/internal";
import { type FileParts, withLazyLabels } from "../contents/parts.js";
import type { InspectOptions, ReadOptions } from "../contents/read-options.js";
import { INSPECT_OPTIONS, READ_OPTIONS } from "../contents/read-options.js";
import type { FileArray, FileInfo } from "../contents/types.js";
import { inspect as inspectBytes, inspectSource, openSource } from "../reading/decode.js";
import { listFolder, openFolder } from "../reading/folder.js";
import type { StoredMeasurement } from "../reading/measurement.js";
import { measurementIn, type OpenFile, readFrom } from "../reading/open-file.js";
import { checkReadOptions } from "../reading/options.js";
import { FileError, naming } from "../validation/errors.js";
import { withFilesBeside } from "./beside.js";
import { diskFolder, fileSource, withStartHeld } from "./files.js";
import { explained, isUrl, systemCode, toPath } from "./paths.js";

/**
 * Reads an array, with its coordinates, unit and header, from a FITS, NetCDF, HDF5, Zarr, .npy, .npz, CSV, PNG or TIFF file.
 * Gaps and flagged samples become NaN, and the file's errors its `variance`. With `select`, only that part is read.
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
  return readFrom(openPath(name, options, true), options);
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
  return reading(name, () => {
    if (isFolder(name)) return listFolder(diskFolder(resolve(name)), name);
    const descriptor = openFile(name);
    try {
      return inspectSource(fileSource(descriptor, name), { name, ...options });
    } finally {
      closeSync(descriptor);
    }
  });
}

/** The array that `read` would give, to be read by box. The caller closes it. */
export function openArray(path: string | URL, options: ReadOptions = {}): StoredMeasurement & { close(): void } {
  const name = toPath(path);
  checkReadOptions("read", options, READ_OPTIONS);
  const file = openPath(name, options);
  try {
    return { ...measurementIn(file, options), close: file.close };
  } catch (error) {
    file.close();
    throw error;
  }
}

/** Closing the file closes any others that were opened through it. The last two arguments are those of `openSource`. */
export function openPath(name: string, options: ReadOptions, isReadWhole = false, isAsStored = false): OpenFile {
  const closers: (() => void)[] = [];
  const close = () => {
    for (const closer of closers.splice(0).reverse()) closer();
  };
  const opened = new Map<string, FileParts>();
  const openOther: OpenFile["openOther"] = (path, own, asStored) => {
    const key = JSON.stringify([toPath(path), own, asStored]);
    if (!opened.has(key)) {
      const other = openPath(toPath(path), own, false, asStored);
      closers.push(other.close);
      opened.set(key, guarded(other, basename(toPath(path))));
    }
    return opened.get(key) as FileParts;
  };
  try {
    return reading(name, () => {
      let file: OpenFile;
      if (isFolder(name)) file = openFolder(diskFolder(resolve(name)), { ...options, name });
      else {
        const descriptor = openFile(name);
        closers.push(() => closeSync(descriptor));
        file = openSource(withStartHeld(fileSource(descriptor, name)), { ...options, name }, isReadWhole, isAsStored);
      }
      closers.push(file.close);
      const parts = withFilesBeside(file, name, openOther);
      return {
        ...file,
        parts,
        guard: (action) => reading(name, () => file.guard(action)),
        path: name,
        openOther,
        close,
      };
    });
  } catch (error) {
    close();
    throw error;
  }
}

/** Another file's parts, whose errors name that file. */
function guarded({ parts, guard }: OpenFile, name: string): FileParts {
  const open = (part: number) => {
    const stored = guard(() => parts.open(part));
    const { isFloat32, chunks, isInMemory } = stored;
    return withLazyLabels({ isFloat32, chunks, isInMemory, read: (box) => guard(() => stored.read(box)) }, () =>
      guard(() => stored.labels),
    );
  };
  if (parts.parts.length === 1) parts.parts[0].title = name;
  return { ...parts, chosen: () => guard(parts.chosen), open };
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
