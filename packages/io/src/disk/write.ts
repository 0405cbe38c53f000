import { dirname, resolve } from "node:path";
import type { ArrayInput } from "@nanvolve/core";
import { ArgumentError, checkOptions, choice, describe, flag, sizeOf } from "@nanvolve/core/internal";
import { copyOverlap } from "../bytes/boxes.js";
import type { Encoder, Outline } from "../contents/format.js";
import type { Output, OutputLabels } from "../contents/output.js";
import { type ArrayWriter, type Sink, wholeBox } from "../contents/stored.js";
import type { WriteOptions } from "../contents/types.js";
import { FileError, naming } from "../validation/errors.js";
import { ENCODE_OPTIONS, encodeWith, outputFor, writeWhole } from "../writing/encode.js";
import { extrasOf } from "../writing/extras.js";
import { ENCODERS, headerFor, WRITE_FORMATS } from "../writing/formats.js";
import { type Draft, EXISTS, fileDraft, folderDraft, type Target, targetOf } from "./draft.js";
import { zlib } from "./libraries.js";
import { explained, systemCode, toPath } from "./paths.js";

export const WRITE_OPTIONS = [...ENCODE_OPTIONS, "overwrite"];

/**
 * Writes an array with its labels as FITS, NetCDF, Zarr, TIFF, .npy, CSV or TSV, by the path's extension; add .gz to compress
 * it. The file appears whole or not at all.
 *
 * @example
 * write("smooth.fits", convolve(map, kernel), { overwrite: true });
 * write("spectrum.csv", flux, { extras: { error } });
 */
export function write(path: string | URL, array: ArrayInput, options: WriteOptions = {}): void {
  const file = destinationOf(path, options);
  writing(file.name, () => {
    const output = outputFor(file.encoder, array, options);
    const writer = start(file, output, output);
    // A notebook's interrupt skips `finally`.
    const afterInterrupt = setImmediate(writer.close);
    try {
      writeWhole(writer, output);
    } finally {
      clearImmediate(afterInterrupt);
    }
  });
}

/** `finish` gives the file its name. `close` must follow in any case, and removes an unfinished draft. */
export interface DraftWriter extends ArrayWriter {
  close(): void;
  /** Whether the format takes no boxes, so that the array is gathered in memory first. */
  readonly isInMemory: boolean;
}

/** Starts the file that `write` would make, to be written by box. Nothing is at the path until `finish`. */
export function createArray(
  path: string | URL,
  labels: OutputLabels,
  isFloat32: boolean,
  options: WriteOptions = {},
): DraftWriter {
  const file = destinationOf(path, options);
  const header = headerFor(file.encoder, labels);
  const outline = { ...labels, header, isFloat32, extras: extrasOf(options.extras, labels, file.encoder) };
  const writer = writing(file.name, () => start(file, outline));
  return {
    ...writer,
    write: (box, data) => writing(file.name, () => writer.write(box, data)),
    finish: () => writing(file.name, writer.finish),
  };
}

interface Destination {
  name: string;
  encoder: Encoder;
  isGzip: boolean;
  target: Target;
}

function destinationOf(path: unknown, options: WriteOptions): Destination {
  const name = toPath(path);
  checkOptions("write", options, WRITE_OPTIONS);
  const overwrite = flag("overwrite", options.overwrite);
  const encoder =
    options.format === undefined ? encoderOf(name) : ENCODERS[choice("format", options.format, WRITE_FORMATS)];
  const isGzip = /\.gz$/i.test(name);
  if (isGzip && encoder.folder)
    throw new ArgumentError("path", name, `is ${describe(name)}, but ${encoder.title} is a folder; leave out .gz`);
  return { name, encoder, isGzip, target: writing(name, () => targetOf(name, overwrite, Boolean(encoder.folder))) };
}

function encoderOf(name: string): Encoder {
  const plain = name.toLowerCase().replace(/\.gz$|[\\/]$/, "");
  const format = WRITE_FORMATS.find((format) => ENCODERS[format].extensions.test(plain));
  if (format) return ENCODERS[format];
  const isPicture = /\.(png|tiff?|jpe?g|svg)$/.test(plain);
  const remedy = isPicture ? "to save a picture, draw it with plot" : "change the extension, or pass format";
  const rule = `is ${describe(name)}, but write makes .fits, .nc, .zarr, .tif, .npy, .csv and .tsv files; ${remedy}`;
  throw new ArgumentError("path", name, rule);
}

/** `whole` is the array itself, where that is at hand. */
function start({ encoder, isGzip, target }: Destination, outline: Outline, whole?: Outline & Output): DraftWriter {
  const bytes = sizeOf(outline.shape) * (outline.isFloat32 ? 4 : 8);
  if (encoder.folder) return inDraft(folderDraft(target, bytes), (sink) => encoder.folder?.(outline, sink));
  const encodeTo = (sink: Sink, output: Outline & Output) => {
    const encoded = encodeWith(encoder, output);
    sink.put(0, isGzip ? zlib().gzipSync(encoded) : encoded);
  };
  return inDraft(fileDraft(target, bytes), (sink) => {
    const boxes = isGzip || (whole && encoder.encode) ? undefined : encoder.writer?.(outline, sink);
    if (boxes) return boxes;
    if (whole) return { write() {}, finish: () => encodeTo(sink, whole) };
    const data = new (outline.isFloat32 ? Float32Array : Float64Array)(sizeOf(outline.shape));
    return {
      isInMemory: true,
      write: (box, part) => copyOverlap({ ...box, data: part }, { ...wholeBox(outline.shape), data }),
      finish: () => encodeTo(sink, { ...outline, data }),
    };
  });
}

function inDraft<Place>(
  draft: Draft<Place>,
  begin: (sink: Place) => (ArrayWriter & Partial<DraftWriter>) | undefined,
): DraftWriter {
  try {
    const writer = begin(draft.sink) as ArrayWriter & Partial<DraftWriter>;
    return {
      chunks: writer.chunks,
      isInMemory: writer.isInMemory ?? false,
      write: (box, data) => writer.write(box, data),
      finish() {
        writer.finish();
        draft.commit();
      },
      close() {
        try {
          writer.close?.();
        } finally {
          draft.discard();
        }
      },
    };
  } catch (error) {
    draft.discard();
    throw error;
  }
}

function writing<Result>(name: string, action: () => Result): Result {
  try {
    return naming(name, action);
  } catch (error) {
    const code = systemCode(error);
    const absent = `cannot be written: there is no folder ${dirname(resolve(name))}; create it first`;
    if (code === "EEXIST" || code === "ENOENT")
      throw new FileError(code === "EEXIST" ? EXISTS : absent, name, { cause: error });
    throw explained(error, "written", name);
  }
}
