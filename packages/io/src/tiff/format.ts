import type { Encoder, Reader } from "../contents/format.js";
import { inspectTiff, tiffParts } from "./open.js";
import { tiffWriter } from "./write.js";

export const tiffReader: Reader = {
  title: "TIFF",
  signatures: ["II*\0", "MM\0*", "II+\0", "MM\0+"],
  extensions: /\.tiff?$/,
  options: ["hdu", "variable", "scale", "palette", "hyperstack"],
  inspect: inspectTiff,
  parts: tiffParts,
};

export const tiffEncoder: Encoder = {
  title: "TIFF",
  extensions: /\.tiff?$/,
  takesExtras: true,
  writer: tiffWriter,
};
