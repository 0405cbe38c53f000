import type { Encoder, Reader } from "../contents/format.js";
import { decodeTiff, inspectTiff, openTiff } from "./open.js";
import { encodeTiff, TiffWriter } from "./write.js";

export const tiffReader: Reader = {
  title: "TIFF",
  signatures: ["II*\0", "MM\0*", "II+\0", "MM\0+"],
  extensions: /\.tiff?$/,
  options: ["hdu", "variable", "scale", "palette", "hyperstack"],
  inspect: inspectTiff,
  decode: decodeTiff,
  open: openTiff,
};

export const tiffEncoder: Encoder = {
  title: "TIFF",
  extensions: /\.tiff?$/,
  takesExtras: true,
  encode: encodeTiff,
  writer: (outline, sink) => new TiffWriter(outline, sink),
};
