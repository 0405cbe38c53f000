import { ArgumentError, describe, typedArrayName } from "@nanvolve/core/internal";
import { memorySource, type Source } from "../bytes/source.js";
import type { Reader } from "../contents/format.js";
import { type FileParts, onePart } from "../contents/parts.js";
import type { DecodeOptions, InspectOptions } from "../contents/read-options.js";
import { DECODE_OPTIONS, INSPECT_OPTIONS } from "../contents/read-options.js";
import { inMemory, type StoredArray, withoutSamples } from "../contents/stored.js";
import type { FileArray, FileInfo } from "../contents/types.js";
import { whenReady } from "../libraries/tasks.js";
import { FileError, naming } from "../validation/errors.js";
import { formatByName, identify, READERS } from "./formats.js";
import { measurementsOf, type OpenFile, readFrom } from "./open-file.js";
import { checkApplicable, checkReadOptions } from "./options.js";

/**
 * The array in a file's bytes: `read` without the disk. In a browser, NetCDF-4 and HDF5 need `decodeAsync`.
 *
 * @example
 * const map = decode(await response.arrayBuffer(), { name: "map.fits" });
 */
export function decode(bytes: Uint8Array | ArrayBuffer, options: DecodeOptions = {}): FileArray {
  checkReadOptions("decode", options, DECODE_OPTIONS);
  return readFrom(openSource(toSource(bytes), options, true), options);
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
  const { format, source, reader, guard } = identified(packed, options);
  return guard(() => {
    const found = reader.inspect(source, options);
    const measurements = reader.parts && measurementsOf(() => partsOf(reader, source, options, false));
    return { format, ...(Array.isArray(found) ? { hdus: found } : found), ...measurements };
  });
}

/** `isReadWhole` lets a format of one array decode it at once. `isAsStored` leaves a picture's scale and palette unapplied. */
export function openSource(packed: Source, options: DecodeOptions, isReadWhole = false, isAsStored = false): OpenFile {
  const { format, source, reader, guard } = identified(packed, options);
  const asked = isAsStored ? { scale: false, palette: false, ...options } : options;
  const parts = guard(() => partsOf(reader, source, asked, isReadWhole && options.select === undefined));
  return { format, source, parts, guard, close: () => parts.close?.() };
}

function partsOf(reader: Reader, source: Source, options: DecodeOptions, isReadWhole: boolean): FileParts {
  if (reader.parts) return reader.parts(source, options);
  if (!reader.decode || (reader.open && !isReadWhole)) return onePart(reader.open?.(source, options) as StoredArray);
  const array = reader.decode(source, options);
  return onePart({ ...inMemory(array), labels: withoutSamples(array) });
}

function identified(packed: Source, options: DecodeOptions) {
  const { format, source } = naming(options.name, () => identify(packed));
  const named = formatByName(options.name ?? "") ?? format;
  const guard: OpenFile["guard"] = (action) =>
    naming(options.name, () => {
      try {
        return action();
      } catch (error) {
        // A file that is neither what its name says nor a text table has most likely lost its start.
        if (format !== "text" || named === "text") throw error;
        const problem = `is named as ${READERS[named].title} but does not start as that format does; it is damaged or misnamed`;
        throw new FileError(problem, undefined, { cause: error });
      }
    });
  guard(() => checkApplicable(options, READERS[format]));
  return { format, source, reader: READERS[format], guard };
}

export function toSource(bytes: unknown): Source {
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
