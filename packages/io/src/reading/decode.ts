import { ArgumentError, describe, typedArrayName } from "@nanvolve/core/internal";
import { memorySource, type Source } from "../bytes/source.js";
import type { Reader } from "../contents/format.js";
import { DECODE_OPTIONS, INSPECT_OPTIONS } from "../contents/read-options.js";
import type { StoredArray } from "../contents/stored.js";
import type { DecodeOptions, FileArray, FileFormat, FileInfo, InspectOptions } from "../contents/types.js";
import { whenReady } from "../libraries/tasks.js";
import { FileError, naming } from "../validation/errors.js";
import { formatByName, identify, READERS } from "./formats.js";
import { checkApplicable, checkReadOptions } from "./options.js";
import { blankMissing, inMemory, readWhole, withOptions } from "./parts.js";

/**
 * The array in a file's bytes: `read` without the disk. In a browser, NetCDF-4 and HDF5 need `decodeAsync`.
 *
 * @example
 * const map = decode(await response.arrayBuffer(), { name: "map.fits" });
 */
export function decode(bytes: Uint8Array | ArrayBuffer, options: DecodeOptions = {}): FileArray {
  checkReadOptions("decode", options, DECODE_OPTIONS);
  return decodeSource(toSource(bytes), options);
}

/**
 * As `decode`, for every format in a browser too: a library that the file needs is fetched first.
 *
 * @example
 * const sst = await decodeAsync(await response.arrayBuffer(), { variable: "sst" });
 */
export function decodeAsync(bytes: Uint8Array | ArrayBuffer, options: DecodeOptions = {}): Promise<FileArray> {
  return whenReady(() => decode(bytes, options));
}

/**
 * Lists what a file's bytes hold: the HDUs of a FITS file, the columns of each table, or the variables.
 *
 * @example
 * inspect(bytes).hdus.map((hdu) => hdu.name); // ["PRIMARY", "COADD", "SPECOBJ"]
 */
export function inspect(bytes: Uint8Array | ArrayBuffer, options: InspectOptions = {}): FileInfo {
  checkReadOptions("inspect", options, INSPECT_OPTIONS);
  return inspectSource(toSource(bytes), options);
}

export function inspectAsync(bytes: Uint8Array | ArrayBuffer, options: InspectOptions = {}): Promise<FileInfo> {
  return whenReady(() => inspect(bytes, options));
}

export function inspectSource(packed: Source, options: InspectOptions): FileInfo {
  return withFormat(packed, options, (reader, source, format) => {
    const found = reader.inspect(source, options);
    return { format, ...(Array.isArray(found) ? { hdus: found } : found) };
  });
}

export function decodeSource(packed: Source, options: DecodeOptions): FileArray {
  return withFormat(packed, options, (reader, source) => {
    if (options.select !== undefined || !reader.decode) return readWhole(openWith(reader, source, options));
    const array = reader.decode(source, options);
    blankMissing(array.data, options);
    return array;
  });
}

/** The array that `decodeSource` would give, to be read by box. One that cannot be is decoded whole. */
export function openSource(packed: Source, options: DecodeOptions): StoredArray {
  return withFormat(packed, options, (reader, source) => openWith(reader, source, options));
}

function openWith(reader: Reader, source: Source, options: DecodeOptions): StoredArray {
  const stored = reader.open?.(source, options) ?? inMemory(reader.decode?.(source, options) as FileArray);
  return withOptions(stored, options);
}

function withFormat<Result>(
  packed: Source,
  options: DecodeOptions,
  action: (reader: Reader, source: Source, format: FileFormat) => Result,
): Result {
  return naming(options.name, () => {
    const { format, source } = identify(packed);
    const named = formatByName(options.name ?? "") ?? format;
    try {
      checkApplicable(options, READERS[format]);
      return action(READERS[format], source, format);
    } catch (error) {
      // A file that is neither what its name says nor a text table has most likely lost its start.
      if (format !== "text" || named === "text") throw error;
      const problem = `is named as ${READERS[named].title} but does not start as that format does; it is damaged or misnamed`;
      throw new FileError(problem, undefined, { cause: error });
    }
  });
}

function toSource(bytes: unknown): Source {
  if (typedArrayName(bytes) === "Uint8Array") return memorySource(bytes as Uint8Array);
  if (/ArrayBuffer]$/.test(Object.prototype.toString.call(bytes)))
    return memorySource(new Uint8Array(bytes as ArrayBuffer));
  const remedy =
    typeof bytes === "string" ? "use read for a path, or new TextEncoder().encode(text)" : "pass a file's content";
  throw new ArgumentError(
    "bytes",
    bytes,
    `is ${describe(bytes)}, but must be a Uint8Array or an ArrayBuffer; ${remedy}`,
  );
}
