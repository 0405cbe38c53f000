// Small files spelt out byte by byte.
import { decode } from "@nanvolve/io";

/** A float64 FITS image that claims `shape`, with further `cards` and one block of zeros for data. */
export function fitsBytes(shape, cards = []) {
  const axes = shape.toReversed().map((length, i) => `NAXIS${i + 1}  = ${length}`);
  const header = ["SIMPLE  = T", "BITPIX  = -64", `NAXIS   = ${shape.length}`, ...axes, ...cards, "END"];
  const text = header.map((card) => card.padEnd(80)).join("");
  return Buffer.concat([Buffer.from(text.padEnd(2880)), Buffer.alloc(2880)]);
}

export const decodeText = (text, options) => decode(Buffer.from(text), options);
