import type { Encoder, Reader } from "../contents/format.js";
import { decodePng, inspectPng } from "./png.js";
import { decodeTiff, inspectTiff } from "./tiff.js";

export const pngReader: Reader = {
  title: "PNG",
  signatures: ["\x89PNG"],
  extensions: /\.png$/,
  options: [],
  inspect: inspectPng,
  decode: decodePng,
};

export const tiffReader: Reader = {
  title: "TIFF",
  signatures: ["II*\0", "MM\0*", "II+\0", "MM\0+"],
  extensions: /\.tiff?$/,
  options: ["hdu"],
  inspect: inspectTiff,
  decode: decodeTiff,
};

export const tiffEncoder: Encoder = { title: "TIFF", extensions: /\.tiff?$/ };
