import { gunzip } from "../bytes/inflate.js";
import { latin1, memorySource, peek, type Source } from "../bytes/source.js";
import type { Reader } from "../contents/format.js";
import type { FileFormat } from "../contents/types.js";
import { fitsReader } from "../fits/format.js";
import { npyReader } from "../npy/format.js";
import { pngReader, tiffReader } from "../pictures/format.js";
import { textReader } from "../text/format.js";
import { FileError } from "../validation/errors.js";
import { MAX_UNPACKED_BYTES, tooLargeUnpacked } from "../validation/limits.js";

export const READERS = {
  fits: fitsReader,
  npy: npyReader,
  png: pngReader,
  tiff: tiffReader,
  text: textReader,
} as Record<FileFormat, Reader>;

const formatWhere = (test: (reader: Reader) => boolean) =>
  (Object.keys(READERS) as FileFormat[]).find((format) => test(READERS[format]));

/** Files that people are likely to try, and what to do with them instead. */
const FOREIGN: [signature: string, kind: string, remedy: string][] = [
  ["PK\x03\x04", "a zip archive, such as .xlsx or .npz", "unpack it, or save the sheet as CSV"],
  ["\xd0\xcf\x11\xe0", "an Excel or Office file", "save the sheet as CSV"],
  ["\x89HDF", "HDF5 or NetCDF-4", "save the variable as .npy"],
  ["CDF\x01", "NetCDF", "save the variable as .npy"],
  ["CDF\x02", "NetCDF", "save the variable as .npy"],
  ["MATLAB ", "a MATLAB file", "save the variable as CSV or FITS"],
  ["\xff\xd8\xff", "a JPEG picture", "save it as PNG or TIFF"],
  ["GIF8", "a GIF picture", "save it as PNG or TIFF"],
  ["BZh9", "compressed with bzip2", "decompress it first"],
  ["\xfd7zXZ", "compressed with xz", "decompress it first"],
  ["\x1f\x8b", "compressed with gzip twice", "decompress it first"],
  ["version https://git-lfs", "a Git LFS pointer", "fetch its content with git lfs pull"],
];

/** The format that a file's name suggests, looking past .gz. */
export function formatByName(name: string): FileFormat | undefined {
  const plain = name.toLowerCase().replace(/\.gz$/, "");
  return formatWhere(({ extensions }) => extensions.test(plain));
}

/** Unpacks gzip, and tells the format by its signature. Text has none, so it is whatever remains. */
export function identify(packed: Source): { format: FileFormat; source: Source } {
  const isGzip = latin1(peek(packed, 0, 2)) === "\x1f\x8b";
  if (isGzip && packed.size > MAX_UNPACKED_BYTES) throw tooLargeUnpacked();
  const source = isGzip ? { ...memorySource(gunzip(packed.fetch(0, packed.size))), sidecar: packed.sidecar } : packed;
  if (source.size === 0) throw new FileError("is empty");
  const start = latin1(peek(source, 0, 64));
  const format = formatWhere(({ signatures }) => signatures.some((signature) => start.startsWith(signature)));
  const foreign = FOREIGN.find(([signature]) => start.startsWith(signature));
  if (foreign) throw new FileError(`is ${foreign[1]}, which nanvolve does not read; ${foreign[2]}`);
  if (/^\s*<(!doctype|html)/i.test(start)) throw new FileError("is a web page, not data; download the file again");
  return { format: format ?? "text", source };
}
