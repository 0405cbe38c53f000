// Small files spelt out byte by byte.
import { crc32 } from "node:zlib";
import { decode } from "@nanvolve/io";
import { warningsOf } from "../support/arrays.js";

/** A float64 FITS image that claims `shape`, with further `cards` and one block of zeros for data. */
export function fitsBytes(shape, cards = []) {
  const axes = shape.toReversed().map((length, i) => `NAXIS${i + 1}  = ${length}`);
  const header = ["SIMPLE  = T", "BITPIX  = -64", `NAXIS   = ${shape.length}`, ...axes, ...cards, "END"];
  const text = header.map((card) => card.padEnd(80)).join("");
  return Buffer.concat([Buffer.from(text.padEnd(2880)), Buffer.alloc(2880)]);
}

export function pngChunk(type, body) {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(type), Buffer.from(body), Buffer.alloc(4)]);
  chunk.writeUint32BE(body.length);
  chunk.writeUint32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

export const decodeText = (text, options) => decode(Buffer.from(text), options);

/** The array with plain lists, and the warnings that reading gave. */
export function listed(text, options) {
  let array;
  const warnings = warningsOf(() => {
    array = decodeText(text, options);
  });
  return { ...array, data: [...array.data], x: [...array.coords[0]], warnings };
}

/** What `action` returns; or undefined if it throws one of nanvolve's own errors, and not a stray RangeError. */
export function unlessRefused(action) {
  try {
    return action();
  } catch (error) {
    if (error.name === "FileError" || error.name === "ArgumentError") return undefined;
    throw error;
  }
}
