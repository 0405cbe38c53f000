import type { Reader } from "../contents/format.js";
import { decodePng, inspectPng } from "./png.js";

export const pngReader: Reader = {
  title: "PNG",
  signatures: ["\x89PNG"],
  extensions: /\.png$/,
  options: [],
  inspect: inspectPng,
  decode: decodePng,
};
