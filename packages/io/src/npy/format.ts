import type { Encoder, Reader } from "../contents/format.js";
import { inspectNpy, openNpy } from "./decode.js";
import { npyWriter } from "./encode.js";

export const npyReader: Reader = {
  title: ".npy",
  signatures: ["\x93NUMPY"],
  extensions: /\.npy$/,
  options: [],
  inspect: inspectNpy,
  open: openNpy,
};

export const npyEncoder: Encoder = { title: ".npy", extensions: /\.npy$/, writer: npyWriter };
