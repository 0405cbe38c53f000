import { gunzip } from "../bytes/inflate.js";
import { latin1, memorySource, peek, type Source } from "../bytes/source.js";
import type { Reader } from "../contents/format.js";
import type { FileFormat } from "../contents/types.js";
import { fitsReader } from "../fits/format.js";
import { netcdfReader } from "../netcdf/format.js";
import { npyReader, npzReader } from "../npy/format.js";
import { pngReader } from "../pictures/format.js";
import { textReader } from "../text/format.js";
import { tiffReader } from "../tiff/format.js";
import { FileError, refused } from "../validation/errors.js";
import { MAX_UNPACKED_BYTES, tooLargeUnpacked } from "../validation/limits.js";

/** Zarr is a folder, and so is read by folder.ts. */
type OneFile = Exclude<FileFormat, "zarr">;

export const READERS: Record<OneFile, Reader> = {
  fits: fitsReader,
  npy: npyReader,
  npz: npzReader,
  netcdf: netcdfReader,
  png: pngReader,
  tiff: tiffReader,
  text: textReader,
};

const formatWhere = (test: (reader: Reader) => boolean) =>
  (Object.keys(READERS) as OneFile[]).find((format) => test(READERS[format]));

/** Files that people are likely to try, and what to do with them instead. */
const FOREIGN: [signature: string, kind: string, remedy: string][] = [
  ["\xd0\xcf\x11\xe0", "an Excel or Office file", "save the sheet as CSV"],
  ["\x0e\x03\x13\x01", "HDF4", "convert it to NetCDF with ncks, or with gdal_translate"],
  ["GRIB", "GRIB", "convert it to NetCDF with cdo -f nc copy, or with xarray and cfgrib"],
  ["MATLAB ", "a MATLAB file", "save the variable as CSV or FITS"],
  ["\xff\xd8\xff", "a JPEG picture", "save it as PNG or TIFF"],
  ["GIF8", "a GIF picture", "save it as PNG or TIFF"],
  ["BZh9", "compressed with bzip2", "decompress it first"],
  ["\xfd7zXZ", "compressed with xz", "decompress it first"],
  ["\x1f\x8b", "compressed with gzip twice", "decompress it first"],
  ["version https://git-lfs", "a Git LFS pointer", "fetch its content with git lfs pull"],
];

/** The format that a file's name suggests, looking past .gz. */
export function formatByName(name: string): OneFile | undefined {
  const plain = name.toLowerCase().replace(/\.gz$/, "");
  return formatWhere(({ extensions }) => extensions.test(plain));
}

/** Unpacks gzip, and tells the format by its signature. Text has none, so it is whatever remains. */
export function identify(packed: Source): { format: OneFile; source: Source } {
  const isGzip = latin1(peek(packed, 0, 2)) === "\x1f\x8b";
  if (isGzip && packed.size > MAX_UNPACKED_BYTES) throw tooLargeUnpacked();
  const source = isGzip ? { ...memorySource(gunzip(packed.fetch(0, packed.size))), sidecar: packed.sidecar } : packed;
  if (source.size === 0) throw new FileError("is empty");
  const start = latin1(peek(source, 0, 64));
  const format = formatWhere(({ signatures }) => signatures.some((signature) => start.startsWith(signature)));
  const foreign = FOREIGN.find(([signature]) => start.startsWith(signature));
  if (foreign) throw refused(`is ${foreign[1]}, which nanvolve does not read`, foreign[2]);
  if (/^\s*<(!doctype|html)/i.test(start)) throw refused("is a web page, not data", "download the file again");
  // HDF5 allows a block of the user's own before its signature.
  const isHdf5 = () => [512, 1024, 2048, 4096].some((at) => latin1(peek(source, at, 8)) === "\x89HDF\r\n\x1a\n");
  return { format: format ?? (isHdf5() ? "netcdf" : "text"), source };
}
