import type { Encoder } from "../contents/format.js";
import type { WriteOptions } from "../contents/types.js";
import { fitsEncoder } from "../fits/format.js";
import { npyEncoder } from "../npy/format.js";
import { tiffEncoder } from "../pictures/format.js";
import { csvEncoder, tsvEncoder } from "../text/format.js";

export type WriteFormat = NonNullable<WriteOptions["format"]>;

export const ENCODERS = {
  fits: fitsEncoder,
  npy: npyEncoder,
  csv: csvEncoder,
  tsv: tsvEncoder,
  tiff: tiffEncoder,
} as Record<WriteFormat, Encoder>;

export const WRITE_FORMATS = (Object.keys(ENCODERS) as WriteFormat[]).filter(
  (format) => ENCODERS[format].encode ?? ENCODERS[format].writer ?? ENCODERS[format].folder,
);
