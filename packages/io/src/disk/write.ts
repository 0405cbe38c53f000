import { utimesSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { ArrayInput } from "@nanvolve/core";
import { ArgumentError, call, checkOptions, choice, describe, flag, option, say } from "@nanvolve/core/internal";
import { memorySink } from "../bytes/sink.js";
import type { Encoder } from "../contents/format.js";
import type { Output } from "../contents/output.js";
import type { FolderSink, Sink } from "../contents/stored.js";
import type { WriteOptions } from "../contents/types.js";
import { FileError, naming } from "../validation/errors.js";
import { ENCODE_OPTIONS } from "../writing/encode.js";
import { ENCODERS, WRITE_FORMATS } from "../writing/formats.js";
import { correlationNote, outputFor } from "../writing/outline.js";
import { bytesOfSamples, writeWhole } from "../writing/writer.js";
import { besidePath } from "./beside.js";
import { type Draft, EXISTS, fileDraft, folderDraft, targetOf } from "./draft.js";
import { zlib } from "./libraries.js";
import { explained, systemCode, toPath } from "./paths.js";

const WRITE_OPTIONS = [...ENCODE_OPTIONS, "overwrite"];

/**
 * Writes an array with its labels as FITS, NetCDF, Zarr, TIFF, .npy, CSV or TSV, by the path's extension; add .gz to compress
 * it. The file appears whole or not at all.
 *
 * @example
 * write("smooth.fits", convolve(map, kernel), { overwrite: true });
 * write("spectrum.csv", flux, { extras: { error } });
 */
export function write(path: string | URL, array: ArrayInput, options: WriteOptions = {}): void {
  const name = toPath(path);
  checkOptions("write", options, WRITE_OPTIONS);
  const encoder = encoderFor(name, options);
  const drafts: FileDraft[] = [];
  const close = () => {
    for (const draft of drafts) draft.discard();
  };
  const store = (place: string, output: Output) => {
    drafts.push(startDraft(place, encoder, options, bytesOfSamples(output)));
    writeWhole(encoder, output, drafts[drafts.length - 1].sink);
  };
  // A notebook's interrupt skips `finally`.
  const afterInterrupt = setImmediate(close);
  try {
    writing(name, () => {
      const { output, beside } = outputFor(encoder, array, options);
      store(name, output);
      for (const [companion, own] of beside) store(besidePath(name, companion), outputFor(encoder, own, {}).output);
      const note = beside.some(([companion]) => companion === "variance") && correlationNote(output);
      if (note) {
        drafts.push(startDraft(besidePath(name, "correlation"), encoder, options, note.length));
        (drafts[drafts.length - 1].sink as Sink).put(0, note);
      }
      commitAll(drafts);
    });
  } finally {
    clearImmediate(afterInterrupt);
    close();
  }
}

/** `discard` must follow in any case. */
export interface FileDraft extends Draft<Sink | FolderSink> {
  path: string;
  /** Whether it is gathered in memory first, to be compressed. */
  isInMemory: boolean;
}

/** Starts a file or a folder. Nothing is at its path until it is committed. */
export function startDraft(path: string, encoder: Encoder, options: WriteOptions, expectedBytes: number): FileDraft {
  const overwrite = flag("overwrite", options.overwrite);
  return writing(path, () => {
    const target = targetOf(path, overwrite, Boolean(encoder.isFolder));
    const draft = encoder.isFolder ? folderDraft(target, expectedBytes) : fileDraft(target, expectedBytes);
    const plain = isGzip(path) ? memorySink() : undefined;
    const commit = () => {
      if (plain) (draft.sink as Sink).put(0, zlib().gzipSync(plain.fetch(0, plain.size)));
      draft.commit();
    };
    return {
      path,
      sink: plain ?? draft.sink,
      isInMemory: Boolean(plain),
      commit: () => writing(path, commit),
      discard: draft.discard,
    };
  });
}

/** The first takes its name last, so that its presence means that all are complete. Its time shows that they belong to it. */
export function commitAll(drafts: readonly FileDraft[]): void {
  for (const draft of [...drafts].reverse()) draft.commit();
  if (drafts.length > 1) utimesSync(drafts[0].path, new Date(), new Date(Date.now() + 1));
}

const isGzip = (path: string) => /\.gz$/i.test(path);

export function encoderFor(path: string, { format }: WriteOptions): Encoder {
  const encoder = format === undefined ? encoderOf(path) : ENCODERS[choice("format", format, WRITE_FORMATS)];
  if (!isGzip(path) || !encoder.isFolder) return encoder;
  throw new ArgumentError("path", path, `is ${describe(path)}, but ${encoder.title} is a folder`, "leave out .gz");
}

function encoderOf(name: string): Encoder {
  const plain = name.toLowerCase().replace(/\.gz$|[\\/]$/, "");
  const format = WRITE_FORMATS.find((format) => ENCODERS[format].extensions.test(plain));
  // These extensions promise no delimiter, so a table that is written again keeps its own.
  if (/\.(txt|dat)$/.test(plain)) return { ...ENCODERS.tsv, delimiters: ["\t", " ", ",", ";", "|"] };
  if (format) return ENCODERS[format];
  const isPicture = /\.(png|tiff?|jpe?g|svg)$/.test(plain);
  const remedies = isPicture
    ? [say`to save a picture, draw it with ${call("plot")}`]
    : ["change the extension", say`pass ${option("format")}`];
  const rule = `is ${describe(name)}, but the files that can be written are .fits, .nc, .zarr, .tif, .npy, .csv, .tsv and .ecsv`;
  throw new ArgumentError("path", name, rule, ...remedies);
}

/** Runs what writes to a file, so that any error names it. */
export function writing<Result>(name: string, action: () => Result): Result {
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
