import type { Encoder, Reader } from "../contents/format.js";
import { TEXT_OPTIONS } from "../contents/read-options.js";
import { inspectText, textParts } from "./decode.js";
import { encodeText } from "./encode.js";

export const textReader: Reader = {
  title: "text",
  signatures: [],
  extensions: /\.(e?csv|tsv|txt|dat)$/,
  options: ["column", "x", "by", "missing", ...(Object.keys(TEXT_OPTIONS) as (keyof typeof TEXT_OPTIONS)[])],
  inspect: inspectText,
  parts: textParts,
};

const plainEncoder = (title: string, extensions: RegExp, delimiters: string[]): Encoder => ({
  title,
  extensions,
  takesExtras: true,
  family: "text",
  delimiters,
  encode: (output) => encodeText(output, delimiters),
});

export const csvEncoder = plainEncoder("CSV", /\.csv$/, [",", ";", "|"]);
export const tsvEncoder = plainEncoder("TSV", /\.(tsv|txt|dat)$/, ["\t", " "]);

export const ecsvEncoder: Encoder = {
  ...plainEncoder("ECSV", /\.ecsv$/, [","]),
  keepsMarks: true,
  encode: (output) => encodeText(output, [","], true),
};
