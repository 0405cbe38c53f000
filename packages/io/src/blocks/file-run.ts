// A file's smoothing from its opening to the drafts of its output. `smoothFile` runs it, and a dry run only describes it.
import { statSync } from "node:fs";
import { ArgumentError, chunksWithin, describe } from "@nanvolve/core/internal";
import { besidePath } from "../disk/beside.js";
import { toPath } from "../disk/paths.js";
import { openPath } from "../disk/read.js";
import { encoderFor, type FileDraft, startDraft, writing } from "../disk/write.js";
import { ARRAY_OPTIONS, fileOf } from "../whole/array-options.js";
import { readingOptions } from "../whole/options.js";
import { type Outputs, startOutputs } from "../whole/output.js";
import { type Opening, openingOf, type PartSmoothing, type Step } from "../whole/part-smoothing.js";
import { stepsOf } from "../whole/steps.js";
import type { SmoothFileOptions } from "../whole/types.js";
import { spillingSchedule } from "./spill.js";

/** The most samples in one chunk of an output. */
const CHUNK_SAMPLES = 2 ** 20;

export interface FileRun {
  opening: Opening;
  steps: Step[];
  outputs: Outputs;
  /** The output's comes first. */
  drafts: FileDraft[];
  /** Removes the drafts that were not committed. */
  close(): void;
}

/** The options that may name another file. */
export const PLACE_OPTIONS = [...ARRAY_OPTIONS, "errors", "flags"] as const;

/** The file that an option names. For errors and flags, a text alone is the name of an array. */
export function placeOf(
  name: (typeof PLACE_OPTIONS)[number],
  options: SmoothFileOptions,
): { path: string } | undefined {
  const given = options[name];
  const place = typeof given === "string" && (name === "errors" || name === "flags") ? undefined : fileOf(given);
  return place?.path === undefined ? undefined : { ...place, path: toPath(place.path) };
}

/** The input, and the other files that its options name. */
export const inputPaths = (input: string, options: SmoothFileOptions) => [
  ...new Set([input, ...PLACE_OPTIONS.flatMap((name) => placeOf(name, options)?.path ?? [])]),
];

export function checkNotInput(inputs: string[], output: string): void {
  const identityOf = (path: string) => {
    const stats = statSync(path, { throwIfNoEntry: false, bigint: true });
    return stats && `${stats.dev} ${stats.ino}`;
  };
  if (identityOf(output) && inputs.map(identityOf).includes(identityOf(output)))
    throw new ArgumentError(
      "output",
      output,
      `would replace ${describe(output)}, which is an input`,
      "pass another path",
    );
}

export function startRun(input: string, output: string, options: SmoothFileOptions): FileRun {
  const file = openPath(input, readingOptions(options));
  const drafts: FileDraft[] = [];
  const close = () => {
    for (const draft of drafts) draft.discard();
    file.close();
  };
  try {
    const encoder = encoderFor(output, options);
    const opening = openingOf(file, options);
    const plan = stepsOf(file, opening, encoder, options);
    const sinkFor = (bytes: number, companion?: string) => {
      const path = companion ? besidePath(output, companion) : output;
      checkNotInput(inputPaths(input, options), path);
      return drafts[drafts.push(startDraft(path, encoder, options, bytes)) - 1].sink;
    };
    const chunksFor = (opened: PartSmoothing) => chunksWithin(spillingSchedule(opened, options).shape, CHUNK_SAMPLES);
    const outputs = writing(output, () => startOutputs(file, opening, plan, { encoder, sinkFor, chunksFor }, options));
    return { opening, steps: plan.steps, outputs, drafts, close };
  } catch (error) {
    close();
    throw error;
  }
}
