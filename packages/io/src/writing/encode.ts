import type { ArrayInput } from "@nanvolve/core";
import { ArgumentError, checkOptions, choice } from "@nanvolve/core/internal";
import { toOutput } from "../contents/output.js";
import type { EncodeOptions } from "../contents/types.js";
import { encodeFits } from "../fits/encode.js";
import { encodeNpy } from "../npy/encode.js";
import { encodeText } from "../text/encode.js";

export const ENCODE_OPTIONS = ["format", "like", "mode"];

/**
 * The bytes of a FITS, .npy, CSV or TSV file: `write` without the disk.
 *
 * @example
 * const bytes = encode(smooth, { format: "fits", like: map });
 */
export function encode(array: ArrayInput, options: EncodeOptions): Uint8Array {
  checkOptions("encode", options, ENCODE_OPTIONS);
  if (options?.format === undefined)
    throw new ArgumentError("format", undefined, 'is missing; pass format: "fits", "npy", "csv" or "tsv"');
  const format = choice("format", options.format, ["fits", "npy", "csv", "tsv"]);
  const output = toOutput(array, options.like, choice("mode", options.mode, ["same", "full", "valid"]));
  if (format === "fits") return encodeFits(output);
  return format === "npy" ? encodeNpy(output) : encodeText(output, format === "csv" ? "," : "\t");
}
