import type { Encoder } from "../contents/format.js";
import type { OutputLabels } from "../contents/output.js";
import type { WriteOptions } from "../contents/types.js";
import { fitsEncoder } from "../fits/format.js";
import { carriedHeader } from "../fits/world/carried.js";
import { classicEncoder, netcdfEncoder } from "../netcdf/format.js";
import { npyEncoder } from "../npy/format.js";
import { csvEncoder, ecsvEncoder, tsvEncoder } from "../text/format.js";
import { tiffEncoder } from "../tiff/format.js";
import { zarr2Encoder, zarr3Encoder, zarrEncoder } from "../zarr/format.js";

export type WriteFormat = NonNullable<WriteOptions["format"]>;

export const ENCODERS: Record<WriteFormat, Encoder> = {
  fits: fitsEncoder,
  npy: npyEncoder,
  csv: csvEncoder,
  tsv: tsvEncoder,
  ecsv: ecsvEncoder,
  tiff: tiffEncoder,
  netcdf: netcdfEncoder,
  netcdf3: classicEncoder,
  zarr: zarrEncoder,
  zarr2: zarr2Encoder,
  zarr3: zarr3Encoder,
};

export const WRITE_FORMATS = Object.keys(ENCODERS) as WriteFormat[];

/** The header as this encoder needs it. FITS settles its own keywords; other formats only carry them. */
export function headerFor(encoder: Encoder, labels: OutputLabels): OutputLabels["header"] {
  return encoder.dataset ? carriedHeader(labels) : labels.header;
}
