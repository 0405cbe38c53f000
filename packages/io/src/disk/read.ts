import { closeSync, existsSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { nearest } from "@nanvolve/core/internal";
import type { Source } from "../bytes/source.js";
import type { FileArray, ReadOptions } from "../contents/types.js";
import { decodeSource } from "../reading/decode.js";
import { checkReadOptions, READ_OPTIONS } from "../reading/options.js";
import { FileError } from "../validation/errors.js";
import { systemCode, toPath } from "./paths.js";

/**
 * Reads an array, with its coordinates, unit and header, from a FITS, .npy, CSV, PNG or TIFF file. Gaps become NaN.
 *
 * @example
 * const map = read("data/parkes-1904-66.fits");
 * const spectrum = read("spectrum.fits", { hdu: "COADD", column: "flux", x: "loglam" });
 * const series = read("station.csv", { column: "temperature", missing: -999 });
 */
export function read(path: string | URL, options: ReadOptions = {}): FileArray {
  const name = toPath(path);
  checkReadOptions("read", options, READ_OPTIONS);
  let descriptor: number | undefined;
  try {
    const stats = statSync(name);
    if (!stats.isFile())
      throw new FileError(`is ${stats.isDirectory() ? "a folder" : "a device or pipe"}; pass a file`, name);
    descriptor = openSync(name, "r");
    return decodeSource(fileSource(descriptor, stats.size), { ...options, name });
  } catch (error) {
    const code = systemCode(error);
    if (!code) throw error;
    throw new FileError(code === "ENOENT" ? notFound(name) : `cannot be read (${code})`, name, { cause: error });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function fileSource(descriptor: number, size: number): Source {
  return {
    size,
    fetch(offset, length, scratch) {
      const bytes = scratch?.subarray(0, length) ?? new Uint8Array(length);
      for (let done = 0; done < length; ) {
        const count = readSync(descriptor, bytes, done, Math.min(length - done, 2 ** 30), offset + done);
        if (count === 0) throw new FileError("shrank while it was being read; try again when it is complete");
        done += count;
      }
      return bytes;
    },
  };
}

function notFound(name: string): string {
  const folder = dirname(resolve(name));
  if (!existsSync(folder)) return `was not found: there is no folder ${folder}`;
  const near = nearest(basename(name), readdirSync(folder).slice(0, 2000));
  return `was not found in ${folder}${near ? `; did you mean ${near}?` : ""}`;
}
