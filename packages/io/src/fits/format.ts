import type { Encoder, Reader } from "../contents/format.js";
import { decodeFits, inspectFits, openFits } from "./decode.js";
import { encodeFits, fitsWriter } from "./encode.js";

export const fitsReader: Reader = {
  title: "FITS",
  signatures: ["SIMPLE  ="],
  extensions: /\.(fits?|fts|fz)$/,
  options: ["hdu", "column", "x", "row"],
  inspect: inspectFits,
  decode: decodeFits,
  open: openFits,
};

export const fitsEncoder: Encoder = {
  title: "FITS",
  extensions: /\.(fits?|fts)$/,
  takesExtras: true,
  encode: encodeFits,
  writer: fitsWriter,
};
