import type { ArrayInput } from "@nanvolve/core";
import { ArgumentError, checkOptions, choice, option, say, warn } from "@nanvolve/core/internal";
import { memorySink } from "../bytes/sink.js";
import type { EncodeOptions } from "../contents/types.js";
import { whenReady } from "../libraries/tasks.js";
import { naming } from "../validation/errors.js";
import { ENCODERS, WRITE_FORMATS } from "./formats.js";
import { outputFor } from "./outline.js";
import { writeWhole } from "./writer.js";

export const ENCODE_OPTIONS = ["format", "extras"];

/**
 * The bytes of a FITS, NetCDF, TIFF, .npy, CSV or TSV file: `write` without the disk. In a browser, NetCDF-4 needs `encodeAsync`.
 *
 * @example
 * const bytes = encode(smooth, { format: "fits" });
 */
export function encode(array: ArrayInput, options: EncodeOptions): Uint8Array {
  checkOptions("encode", options, ENCODE_OPTIONS);
  const formats = WRITE_FORMATS.filter((format) => !ENCODERS[format].isFolder);
  if (options?.format === undefined)
    throw new ArgumentError(
      "format",
      undefined,
      "is missing",
      say`pass ${option("format", formats[0])}, or one of "${formats.slice(1).join('", "')}"`,
    );
  const encoder = ENCODERS[choice("format", options.format, formats)];
  return naming(undefined, () => {
    const { output, beside } = outputFor(encoder, array, options);
    if (beside.length > 0)
      warn(
        "left-out",
        `these bytes have no room for the array's ${beside.map(([name]) => name).join(" and ")}`,
        "encode each by itself",
      );
    if (encoder.encode) return encoder.encode(output);
    const sink = memorySink();
    writeWhole(encoder, output, sink);
    const bytes = sink.fetch(0, sink.size);
    return bytes.length === bytes.buffer.byteLength ? bytes : bytes.slice();
  });
}

/**
 * As `encode`, for every format in a browser too: a library that the format needs is fetched first.
 *
 * @example
 * const bytes = await encodeAsync(smooth, { format: "netcdf" });
 */
export function encodeAsync(array: ArrayInput, options: EncodeOptions): Promise<Uint8Array> {
  return whenReady(() => encode(array, options));
}
