// The files that a smoothing writes: the result, and one beside it for each of its companions.

import { statSync } from "node:fs";
import { ArgumentError, chunksWithin, companionLabels, derive, describe, type Labels } from "@nanvolve/core/internal";
import { toOutputLabels } from "../contents/output.js";
import { besidePath, staleBeside } from "../disk/side-files.js";
import { createArray, type DraftWriter } from "../disk/write.js";
import { type FileSmoothing, OUTPUT_OPTIONS, pick } from "./file-smoothing.js";
import { companionsOf, type Schedule, scheduleOf } from "./schedule.js";
import type { SmoothFileOptions } from "./types.js";

/** The most samples in one chunk of an output. */
const CHUNK_SAMPLES = 2 ** 20;

export interface Outputs {
  labels: Labels;
  /** The result's file comes first. */
  files: { path: string; companion?: ReturnType<typeof companionsOf>[number]; writer: DraftWriter }[];
  schedule: Schedule;
  /** Removes the drafts of those that were not finished. */
  close(): void;
}

export function pathsOf(opened: FileSmoothing, output: string): string[] {
  return [output, ...companionsOf(opened).map((name) => besidePath(output, name))];
}

export function checkNotInput(opened: FileSmoothing, input: string, output: string): void {
  const identityOf = (path: string) => {
    const stats = statSync(path, { throwIfNoEntry: false, bigint: true });
    return stats && `${stats.dev} ${stats.ino}`;
  };
  const inputs = [input, ...[...opened.optionArrays.values()].flatMap(({ path }) => path ?? [])].map(identityOf);
  const clash = [...pathsOf(opened, output), ...staleBeside(output)].find(
    (path) => identityOf(path) && inputs.includes(identityOf(path)),
  );
  if (clash === undefined) return;
  const rule = `would replace ${describe(clash)}, which is an input`;
  throw new ArgumentError("output", output, rule, "pass another path");
}

/** Starts a draft of each file. Formats with chunks are asked for ones that suit the blocks, and have the last word. */
export function openOutputs(opened: FileSmoothing, output: string, options: SmoothFileOptions): Outputs {
  const labels = derive(opened.labels, opened.smoothing.change);
  const free = scheduleOf(opened, options);
  const chunks = chunksWithin(free.shape, CHUNK_SAMPLES);
  const files: Outputs["files"] = [];
  const close = () => {
    for (const { writer } of files) writer.close();
  };
  try {
    for (const [index, path] of pathsOf(opened, output).entries()) {
      const companion = index > 0 ? companionsOf(opened)[index - 1] : undefined;
      const outline = toOutputLabels(companion ? companionLabels(labels, companion) : labels);
      const writeOptions = pick(options, companion ? ["format", "overwrite"] : OUTPUT_OPTIONS);
      files.push({
        path,
        companion,
        writer: createArray(path, { ...outline, chunks }, opened.stored.isFloat32, writeOptions),
      });
    }
    const chosen = files[0].writer.chunks;
    return { labels, files, schedule: chosen ? scheduleOf(opened, options, chosen) : free, close };
  } catch (error) {
    close();
    throw error;
  }
}
