import { ArgumentError, describe, typedArrayName } from "@nanvolve/core/internal";
import { blankOut } from "../bytes/samples.js";
import { memorySource, type Source } from "../bytes/source.js";
import type {
  DecodeOptions,
  FileArray,
  FileFormat,
  FileInfo,
  HduInfo,
  InspectOptions,
  ReadOptions,
} from "../contents/types.js";
import { decodeFits, inspectFits } from "../fits/decode.js";
import { decodeNpy, inspectNpy } from "../npy/decode.js";
import { decodePng, inspectPng } from "../pictures/png.js";
import { decodeTiff, inspectTiff } from "../pictures/tiff.js";
import { decodeText, inspectText } from "../text/decode.js";
import { FileError, naming } from "../validation/errors.js";
import { FORMAT_NAMES, formatByName, identify } from "./formats.js";
import { checkApplicable, checkReadOptions, READ_OPTIONS, TEXT_OPTIONS } from "./options.js";

interface Reader {
  decode(source: Source, options: ReadOptions): FileArray;
  inspect(source: Source, options: ReadOptions): HduInfo[];
}

const READERS: Record<FileFormat, Reader> = {
  fits: { decode: decodeFits, inspect: inspectFits },
  npy: { decode: decodeNpy, inspect: inspectNpy },
  text: { decode: decodeText, inspect: inspectText },
  png: { decode: decodePng, inspect: inspectPng },
  tiff: { decode: decodeTiff, inspect: inspectTiff },
};

/**
 * The array in the bytes of a FITS, .npy, CSV, PNG or TIFF file: `read` without the disk.
 *
 * @example
 * const map = decode(await response.arrayBuffer(), { name: "map.fits" });
 */
export function decode(bytes: Uint8Array | ArrayBuffer, options: DecodeOptions = {}): FileArray {
  checkReadOptions("decode", options, [...READ_OPTIONS, "name"]);
  return decodeSource(toSource(bytes), options);
}

/**
 * Lists what a file's bytes hold: the HDUs of a FITS file, and the columns of each table.
 *
 * @example
 * inspect(bytes).hdus.map((hdu) => hdu.name); // ["PRIMARY", "COADD", "SPECOBJ"]
 */
export function inspect(bytes: Uint8Array | ArrayBuffer, options: InspectOptions = {}): FileInfo {
  checkReadOptions("inspect", options, [...TEXT_OPTIONS, "name"]);
  return withFormat(toSource(bytes), options, (format, source) => ({
    format,
    hdus: READERS[format].inspect(source, options),
  }));
}

export function decodeSource(packed: Source, options: DecodeOptions): FileArray {
  const array = withFormat(packed, options, (format, source) => READERS[format].decode(source, options));
  for (const sentinel of [options.missing ?? []].flat()) {
    // "-999" in quotes means the number too.
    if (String(sentinel).trim() !== "") blankOut(array.data, Number(sentinel));
  }
  return array;
}

function withFormat<Result>(
  packed: Source,
  options: DecodeOptions,
  action: (format: FileFormat, source: Source) => Result,
): Result {
  return naming(options.name, () => {
    const { format, source } = identify(packed);
    const named = formatByName(options.name ?? "") ?? format;
    try {
      checkApplicable(options, format);
      return action(format, source);
    } catch (error) {
      // A file that is neither what its name says nor a text table has most likely lost its start.
      if (format !== "text" || named === "text") throw error;
      const problem = `is named as ${FORMAT_NAMES[named]} but does not start as that format does; it is damaged or misnamed`;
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
