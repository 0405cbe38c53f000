import type { Encoder, Reader } from "../contents/format.js";
import { decodeFits, inspectFits } from "./decode.js";
import { encodeFits } from "./encode.js";

export const fitsReader: Reader = {
  title: "FITS",
  signatures: ["SIMPLE  ="],
  extensions: /\.(fits?|fts|fz)$/,
  options: ["hdu", "column", "x"],
  inspect: inspectFits,
  decode: decodeFits,
};

export const fitsEncoder: Encoder = { title: "FITS", extensions: /\.(fits?|fts)$/, encode: encodeFits };
