// The weights, variance and mask of a file that is smoothed: numbers, arrays or other files.
import type { ArrayInput } from "@nanvolve/core";
import {
  ArgumentError,
  checkSameGrid,
  formatShape,
  gather,
  type Labels,
  option,
  type Run,
  sameShape,
  say,
  toView,
  type Words,
} from "@nanvolve/core/internal";
import type { ReadOptions } from "../contents/types.js";
import { isUrl, toPath } from "../disk/paths.js";
import { openArray } from "../disk/read.js";
import { readRuns } from "../reading/samples.js";
import type { SmoothFileOptions } from "./types.js";

export const ARRAY_OPTIONS = ["weights", "variance", "mask"] as const;
export type ArrayOption = (typeof ARRAY_OPTIONS)[number];

export interface OptionArray {
  /** The part that goes with these runs of the data. */
  read(runs: Run[][]): ArrayInput | number;
  /** Its file, if it has one. */
  path?: string;
  /** The number of the data's trailing axes that it has. */
  rank: number;
  /** Whether it is held whole, so that another thread would need a copy. */
  isInMemory: boolean;
  close?(): void;
}

/** The path and options of an array option that names a file. */
function fileOf(given: unknown, input: string): { path: string; options: ReadOptions } | undefined {
  if (typeof given === "string" || isUrl(given)) return { path: toPath(given), options: {} };
  if (Object.prototype.toString.call(given) !== "[object Object]" || "data" in (given as object)) return undefined;
  const { path = input, ...options } = given as ReadOptions & { path?: string | URL };
  return { path: toPath(path), options };
}

/** The input, and the other files that its options name. */
export function inputPaths(input: string, options: SmoothFileOptions): string[] {
  return [...new Set([input, ...ARRAY_OPTIONS.flatMap((name) => fileOf(options?.[name], input)?.path ?? [])])];
}

/** The option in a form that crosses to another thread, which a URL does not. */
export function portable(given: unknown, input: string): unknown {
  const file = fileOf(given, input);
  return file ? { ...file.options, path: file.path } : given;
}

export function openOptionArray(name: ArrayOption, all: SmoothFileOptions, input: string, labels: Labels): OptionArray {
  const { shape } = labels;
  const given = all[name];
  if (typeof given === "number") return { read: () => given, rank: 0, isInMemory: false };
  const trailing = <Entry>(list: Entry[], rank: number) => list.slice(Math.max(0, list.length - rank));
  const check = (own: number[], ...remedies: Words[]) => {
    if (sameShape(own, trailing(shape, own.length))) return own.length;
    const rule = `has shape ${formatShape(own)}, but must have the data's, ${formatShape(shape)}, or that of its trailing axes`;
    throw new ArgumentError(name, given, rule, ...remedies);
  };
  const lengthsOf = (runs: Run[][]) => runs.map((list) => list.reduce((sum, [, count]) => sum + count, 0));
  const file = fileOf(given, input);
  if (!file) {
    const view = toView(given as ArrayInput, name);
    const rank = check(view.shape);
    checkSameGrid(labels, given, name);
    const read = (runs: Run[][]) => ({
      data: gather(view, trailing(runs, rank)),
      shape: lengthsOf(trailing(runs, rank)),
    });
    return { read, rank, isInMemory: true };
  }
  // Another array of the input's own file is cut as the data is.
  const inherited = file.path === input && all.select !== undefined ? { select: all.select } : {};
  const stored = openArray(file.path, { ...inherited, ...file.options });
  try {
    const rank = check(stored.labels.shape, ...(all.select ? [say`give it its own ${option(`${name}.select`)}`] : []));
    checkSameGrid(labels, stored.labels, name);
    const read = (runs: Run[][]) => ({
      data: readRuns(stored, trailing(runs, rank)),
      shape: lengthsOf(trailing(runs, rank)),
    });
    return { read, path: file.path, rank, isInMemory: stored.isInMemory ?? false, close: stored.close };
  } catch (error) {
    stored.close();
    throw error;
  }
}
