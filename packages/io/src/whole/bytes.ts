// A whole file's smoothing in memory, which needs neither a disk nor threads.
import { choice, passOn, type Report, spell, withWarnings } from "@nanvolve/core/internal";
import { memorySink } from "../bytes/sink.js";
import { type Folder, wholeBox } from "../contents/stored.js";
import type { FileFormat } from "../contents/types.js";
import { withTasks } from "../libraries/tasks.js";
import { openSource, toSource } from "../reading/decode.js";
import { openFolder } from "../reading/folder.js";
import { ENCODERS, WRITE_FORMATS, type WriteFormat } from "../writing/formats.js";
import { checkFileOptions, readingOptions } from "./options.js";
import { startOutputs } from "./output.js";
import { openingOf } from "./part-smoothing.js";
import { stepsOf } from "./steps.js";
import type { Outcome, SmoothFileOptions } from "./types.js";

const WRITTEN_AS: Record<FileFormat, WriteFormat> = {
  fits: "fits",
  npy: "npy",
  npz: "npy",
  text: "csv",
  png: "tiff",
  tiff: "tiff",
  netcdf: "netcdf",
  zarr: "netcdf",
};

/** `smoothFile` from bytes to bytes, in a browser too. By default the format is the input's, or the nearest that is one file. */
export function smoothBytes(
  input: Uint8Array | ArrayBuffer | Folder,
  options: SmoothFileOptions & { name?: string },
): Promise<Outcome & { bytes: Uint8Array; format: WriteFormat }> {
  const run = () => {
    checkFileOptions("smoothBytes", options, "name");
    const reading = { ...readingOptions(options), name: options.name };
    const file = "list" in input ? openFolder(input, reading) : openSource(toSource(input), reading);
    const format = choice(
      "format",
      options.format ?? WRITTEN_AS[file.format],
      WRITE_FORMATS.filter((own) => !ENCODERS[own].isFolder),
    );
    const [sink, opening] = [memorySink(), openingOf(file, options)];
    const plan = stepsOf(file, opening, ENCODERS[format], options);
    const to = {
      encoder: ENCODERS[format],
      sinkFor: (_: number, companion?: string) => (companion ? undefined : sink),
    };
    const { targets, complete, shape, history, smoothed, copied, leftOut } = startOutputs(
      file,
      opening,
      plan,
      to,
      options,
    );
    try {
      for (const [index, step] of plan.steps.entries()) {
        const { labels, compute } = opening.open(step);
        const block = wholeBox(labels.shape);
        targets[index].write(block, compute(block));
        options.onProgress?.((index + 1) / plan.steps.length);
      }
      Array.from(complete());
    } finally {
      file.close();
    }
    return { bytes: sink.fetch(0, sink.size).slice(), format, shape, history, smoothed, copied, leftOut };
  };
  const once = oncePerWarning();
  return withTasks(() => once(run));
}

/** Gives a function that runs actions, and passes each of their warnings on only the first time. */
export function oncePerWarning(): <Result>(action: () => Result) => Result {
  const given = new Set<string>();
  return (action) => {
    const fresh: Report[] = [];
    try {
      return withWarnings(
        (warning) => given.has(spell(warning)) || (given.add(spell(warning)) && fresh.push(warning)),
        action,
      );
    } finally {
      fresh.forEach(passOn);
    }
  };
}
