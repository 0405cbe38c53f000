import type { Encoder, Reader } from "../contents/format.js";
import { TEXT_OPTIONS } from "../contents/read-options.js";
import { inspectText, textParts } from "./decode.js";
import { encodeText } from "./encode.js";

export const textReader: Reader = {
  title: "text",
  signatures: [],
  extensions: /\.(csv|tsv|txt|dat)$/,
  options: ["column", "x", "by", "missing", ...(Object.keys(TEXT_OPTIONS) as (keyof typeof TEXT_OPTIONS)[])],
  inspect: inspectText,
  parts: textParts,
};

export const csvEncoder: Encoder = {
  title: "CSV",
  extensions: /\.csv$/,
  takesExtras: true,
  family: "text",
  delimiters: [",", ";", "|"],
  encode: (output) => encodeText(output, ","),
};

export const tsvEncoder: Encoder = {
  title: "TSV",
  extensions: /\.(tsv|txt|dat)$/,
  takesExtras: true,
  family: "text",
  delimiters: ["\t", " "],
  encode: (output) => encodeText(output, "\t"),
};
