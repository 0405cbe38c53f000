import type { Encoder, Reader } from "../contents/format.js";
import { encodeFits, fitsWriter } from "./encode.js";
import { inspectFits } from "./inspect.js";
import { fitsParts } from "./parts.js";

export const fitsReader: Reader = {
  title: "FITS",
  signatures: ["SIMPLE  ="],
  extensions: /\.(fits?|fts|fz)$/,
  options: ["hdu", "column", "x", "by", "row", "checksum"],
  inspect: inspectFits,
  parts: fitsParts,
};

export const fitsEncoder: Encoder = {
  title: "FITS",
  extensions: /\.(fits?|fts)$/,
  takesExtras: true,
  family: "fits",
  encode: encodeFits,
  writer: fitsWriter,
};
