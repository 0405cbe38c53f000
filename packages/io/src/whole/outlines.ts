// The labels and extras of one smoothed array.
import { ArgumentError, type CompanionName, derive, describe, option, say } from "@nanvolve/core/internal";
import { type Extra, type OutputLabels, toOutputLabels } from "../contents/output.js";
import { type FileParts, titleOf } from "../contents/parts.js";
import type { FileLabels } from "../contents/stored.js";
import { countFlagged, withFlagCounts } from "../reading/measurement.js";
import type { OpenFile } from "../reading/open-file.js";
import { companionExtra } from "../writing/companions.js";
import type { PartSmoothing } from "./part-smoothing.js";

/** Variables often share their flags. */
const counted = new WeakMap<OpenFile, Map<string, number[]>>();

/** The result's labels. A file's header is written first, so the flags are counted in a pass of their own. */
export function resultLabels(file: OpenFile, { measurement, labels, smoothing }: PartSmoothing): FileLabels {
  const known = counted.get(file) ?? new Map<string, number[]>();
  const key = JSON.stringify([
    labels.shape,
    measurement.picks,
    measurement.attending.flags.map(({ index, rule }) => [index, rule]),
  ]);
  const counts = known.get(key) ?? countFlagged(measurement);
  counted.set(file, known.set(key, counts));
  return derive(
    file.guard(() => withFlagCounts(labels, measurement, counts)),
    smoothing.change,
  ) as FileLabels;
}

/** A new variance is float64, since the square of a small float32 error is not a float32. */
export function extraFor({ measurement }: PartSmoothing, labels: OutputLabels, name: CompanionName): Extra {
  const { errors } = measurement.attending;
  const fits = name !== "variance" || errors?.kind === "sigma" || errors?.part.type === "f4";
  return companionExtra(labels, name, measurement.isFloat32 && fits);
}

/** The parts of the file that an array's new companions replace, and those that they leave out of date. */
export function successionOf(
  file: FileParts,
  opened: PartSmoothing,
): { replaced: Partial<Record<CompanionName, number>>; dropped: number[] } {
  const { part, gives, measurement } = opened;
  const found = file.attendantsOf(part);
  const isWhole = (other: number | undefined) =>
    other !== undefined && String(file.parts[other].shape) === String(file.parts[part].shape);
  const errors = [
    measurement.attending.errors?.index,
    ...found.errors.filter(({ doubt }) => !doubt).map((own) => own.part),
  ].filter(isWhole);
  const old = { variance: errors[0], coverage: found.coverage, clipped: found.clipped };
  const replaced = Object.fromEntries(gives.map((name) => [name, isWhole(old[name]) ? old[name] : undefined]));
  const stale = [...errors, old.coverage, old.clipped].filter(
    (other) => isWhole(other) && !Object.values(replaced).includes(other),
  );
  return { replaced, dropped: [...new Set(stale as number[])] };
}

/** An array's labels and extras where they replace parts of its own file, in whose convention its errors then are. */
export function replacing(
  file: OpenFile,
  opened: PartSmoothing,
  result: FileLabels,
): { labels: OutputLabels; extras: Extra[] } {
  const { parts, attendantsOf } = file.parts;
  const { replaced } = successionOf(file.parts, opened);
  const found = attendantsOf(opened.part).errors.find(({ part }) => part === replaced.variance);
  const isOwn = opened.measurement.attending.errors?.index !== undefined;
  const errors = found && !isOwn ? { name: parts[found.part].name, kind: found.kind } : result.source.errors;
  const labels = toOutputLabels({ ...result, source: { ...result.source, errors } });
  return { labels, extras: opened.gives.map((name) => ({ ...extraFor(opened, labels, name), part: replaced[name] })) };
}

/** Errors that the options name must not be given to several arrays. */
export function checkUnshared({ parts }: FileParts, errors: (number | undefined)[]): void {
  const shared = errors.find((part, index) => part !== undefined && errors.indexOf(part) < index);
  if (shared === undefined) return;
  const name = titleOf(parts[shared]);
  const remedy = say`name the array that they belong to, with ${option("column")}, ${option("variable")} or ${option("hdu")}`;
  throw new ArgumentError("errors", name, `is ${describe(name)}, which cannot be the errors of several arrays`, remedy);
}
