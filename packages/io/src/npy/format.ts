import type { Encoder, Reader } from "../contents/format.js";
import { inspectNpz, openNpz } from "./archive.js";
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

export const npzReader: Reader = {
  title: ".npz",
  signatures: ["PK\x03\x04", "PK\x05\x06"],
  extensions: /\.npz$/,
  options: ["variable"],
  inspect: inspectNpz,
  open: openNpz,
};

export const npyEncoder: Encoder = { title: ".npy", extensions: /\.npy$/, writer: npyWriter };
