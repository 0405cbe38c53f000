import type { ArrayInput } from "@nanvolve/core";
import { ArgumentError, checkOptions, choice, option, say } from "@nanvolve/core/internal";
import { memorySink } from "../bytes/sink.js";
import type { Encoder, Outline } from "../contents/format.js";
import { type Output, toOutput } from "../contents/output.js";
import { type ArrayWriter, wholeBox } from "../contents/stored.js";
import type { EncodeOptions, WriteOptions } from "../contents/types.js";
import { whenReady } from "../libraries/tasks.js";
import { naming } from "../validation/errors.js";
import { extrasOf } from "./extras.js";
import { ENCODERS, headerFor, WRITE_FORMATS } from "./formats.js";

export const ENCODE_OPTIONS = ["format", "extras"];

/**
 * The bytes of a FITS, NetCDF, TIFF, .npy, CSV or TSV file: `write` without the disk. In a browser, NetCDF-4 needs `encodeAsync`.
 *
 * @example
 * const bytes = encode(smooth, { format: "fits" });
 */
export function encode(array: ArrayInput, options: EncodeOptions): Uint8Array {
  checkOptions("encode", options, ENCODE_OPTIONS);
  const formats = WRITE_FORMATS.filter((format) => !ENCODERS[format].folder);
  if (options?.format === undefined)
    throw new ArgumentError(
      "format",
      undefined,
      "is missing",
      say`pass ${option("format", formats[0])}, or one of "${formats.slice(1).join('", "')}"`,
    );
  const encoder = ENCODERS[choice("format", options.format, formats)];
  return naming(undefined, () => encodeWith(encoder, outputFor(encoder, array, options)));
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

export function outputFor(encoder: Encoder, array: ArrayInput, options: WriteOptions): Outline & Output {
  const output = toOutput(array);
  const extras = extrasOf(options.extras, output, encoder);
  return { ...output, header: headerFor(encoder, output), isFloat32: output.data.BYTES_PER_ELEMENT === 4, extras };
}

export function encodeWith(encoder: Encoder, output: Outline & Output): Uint8Array {
  if (encoder.encode) return encoder.encode(output);
  const sink = memorySink();
  writeWhole(encoder.writer?.(output, sink) as ArrayWriter, output);
  const bytes = sink.fetch(0, sink.size);
  return bytes.length === bytes.buffer.byteLength ? bytes : bytes.slice();
}

export function writeWhole(writer: ArrayWriter, { data, shape }: Output): void {
  try {
    writer.write(wholeBox(shape), data);
    writer.finish();
  } finally {
    writer.close?.();
  }
}
