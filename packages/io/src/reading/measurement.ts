// An array with its errors and flags: what `read` gives, to be read whole or a block at a time.

import type { FloatArray } from "@nanvolve/core";
import {
  type CompanionName,
  type Companions,
  call,
  correlationFromText,
  describe,
  formatShape,
  type Labels,
  MAX_SAMPLES,
  mapCompanions,
  option,
  provenanceOf,
  type Run,
  say,
  sizeOf,
  withLabels,
} from "@nanvolve/core/internal";
import { release } from "../bytes/release.js";
import { blankFlagged, flagsLine, toVariance } from "../contents/errors-and-flags.js";
import { withSamples } from "../contents/labels.js";
import { type FileParts, IMAGE_MARKS, MARKS, marksOf, titleOf } from "../contents/parts.js";
import type { ReadOptions } from "../contents/read-options.js";
import { type FileLabels, runsOf, type Samples, type StoredArray, wholeBox } from "../contents/stored.js";
import type { FileArray, FlagsSource } from "../contents/types.js";
import { libraries } from "../libraries/registry.js";
import { outOfMemory, refused } from "../validation/errors.js";
import { checkChunkCount } from "../validation/limits.js";
import { type Attending, attendantsFor, type Opener } from "./attendants.js";
import { blankMissing, boxesOf, readRuns, selectionOf } from "./samples.js";

/** Its `read` gives the values, with bad samples as gaps. */
export interface StoredMeasurement extends StoredArray {
  attending: Attending;
  /** The companions that `readAll` can give. */
  companions: CompanionName[];
  /** For each axis of the part as it is stored, the samples that `select` takes. */
  picks?: Run[][];
  readAll(runs: Run[][], wanted: readonly CompanionName[]): Measured;
  /** One array of flags alone. */
  readFlags(index: number, runs: Run[][]): FloatArray;
}

export interface Measured extends Companions<FloatArray> {
  data: FloatArray;
  /** The errors as the file has them. */
  errors?: FloatArray;
  /** Each array of flags, and the number of samples that it marks. */
  flags: { values: FloatArray; count: number }[];
}

export function openMeasurement(
  file: FileParts,
  owner: number,
  options: ReadOptions,
  openOther?: Opener,
): StoredMeasurement {
  const stored = file.open(owner);
  const whole = markedLabels(stored.labels, marksOf(file.parts[owner]).correlation);
  const attending = attendantsFor({ file, owner, labels: whole, openOther }, options);
  const { errors, flags } = attending;
  if (errors) whole.source.errors = { name: errors.part.name, kind: errors.kind };
  const selection = options.select === undefined ? undefined : selectionOf(whole, options.select);
  const take = (samples: Samples, runs: Run[][]) => readRuns(selection?.within(samples) ?? samples, runs);
  const readFlags = (index: number, runs: Run[][]) => take(flags[index].samples, runs);

  function readAll(runs: Run[][], wanted: readonly CompanionName[]): Measured {
    const data = blankMissing(take(stored, runs), options);
    const measured: Measured = {
      data,
      flags: flags.map(({ rule }, index) => {
        const values = readFlags(index, runs);
        return { values, count: blankFlagged(values, rule, data) };
      }),
    };
    // An inverse variance makes gaps, so it is needed for the values too.
    if (errors && (wanted.includes("variance") || errors.kind === "ivar")) {
      const values = take(errors.samples, runs);
      const marked = errors.kind === "ivar" || options.missing === undefined ? values : blankMissing(values, options);
      measured.errors = values;
      measured.variance = toVariance(marked, errors.kind, errors.factor, data, !errors.isInMemory());
    }
    for (const name of wanted)
      if (name !== "variance" && attending[name]) measured[name] = take(attending[name].samples, runs);
    return measured;
  }

  const labels = selection?.labels ?? whole;
  const chunks = selection && stored.chunks ? selection.kept(stored.chunks) : stored.chunks;
  return {
    labels,
    isFloat32: stored.isFloat32,
    chunks,
    isInMemory: stored.isInMemory,
    attending,
    companions: Object.keys(mapCompanions({ ...attending, variance: errors }, Boolean)) as CompanionName[],
    picks: selection?.runs,
    read: (box) => readAll(runsOf(box), []).data,
    readAll,
    readFlags,
  };
}

/** The labels, with the correlation that a result's file remembers in place of our marks. */
function markedLabels(labels: FileLabels, correlation: string | undefined): FileLabels {
  for (const key of [...Object.values(MARKS), ...Object.values(IMAGE_MARKS)]) {
    delete labels.header[key];
  }
  if (correlation !== undefined) labels.correlation = correlationFromText(correlation, labels.shape.length);
  return labels;
}

/** The number of samples that each array of flags marks, from a pass over the flags alone. */
export function countFlagged({ attending, labels, chunks, readFlags }: StoredMeasurement): number[] {
  return attending.flags.map(({ rule }, index) => {
    let count = 0;
    for (const box of boxesOf(labels.shape, chunks)) {
      const flags = readFlags(index, runsOf(box));
      count += blankFlagged(flags, rule);
      if (flags.length < sizeOf(labels.shape)) release([flags.buffer as ArrayBuffer]);
    }
    return count;
  });
}

/** The labels once the flags have been counted. Flags that leave nothing of a whole array do not mean what we took them to. */
export function withFlagCounts<Given extends Labels & Pick<FileLabels, "source">>(
  labels: Given,
  { attending, picks }: StoredMeasurement,
  counts: readonly number[],
): Given {
  if (counts.length === 0) return labels;
  const flags = attending.flags.map(({ part, rule, isOwnRule }, index): FlagsSource => {
    if (counts[index] === sizeOf(labels.shape) && !picks)
      throw refused(
        `has flags in ${describe(titleOf(part))} that mark every sample as bad`,
        say`say which bits are bad with ${option("bits")}`,
        say`pass ${option("flags", false)} to do without`,
      );
    const { type, attributes } = part;
    const meanings = Object.entries(attributes).filter(([key]) =>
      /^(flag_\w+|(long|standard)_name|_FillValue)$/.test(key),
    );
    return {
      name: part.name,
      count: counts[index],
      ...rule,
      isOwnRule,
      type,
      attributes: Object.fromEntries(meanings),
    };
  });
  const lines = flags.flatMap((own, index) =>
    own.count > 0 ? flagsLine(titleOf(attending.flags[index].part), own, own.count) : [],
  );
  const history = [...(labels.history ?? []), ...lines];
  return { ...labels, source: { ...labels.source, flags }, ...(lines.length > 0 && { history }) };
}

/** All the samples, with their labels and companions. */
export function readWhole(measurement: StoredMeasurement): FileArray {
  const { shape } = measurement.labels;
  if (sizeOf(shape) > MAX_SAMPLES)
    throw refused(
      `claims shape ${formatShape(shape)}, which is past the limit of ${MAX_SAMPLES} samples`,
      say`if it is not damaged, read a part with ${option("select")}`,
      say`smooth it with ${call("smoothFile")}`,
    );
  if (measurement.chunks) checkChunkCount(measurement.chunks, shape);
  // The system grants more memory than it has, and ends the process when that is filled.
  const bytes = sizeOf(shape) * (measurement.isFloat32 ? 4 : 8) * (1 + measurement.companions.length);
  if (bytes > 2 ** 28 && bytes > (libraries.totalMemory?.() ?? bytes)) throw outOfMemory();
  const {
    data,
    flags,
    errors: _,
    ...companions
  } = measurement.readAll(runsOf(wholeBox(shape)), measurement.companions);
  const counts = flags.map(({ count }) => count);
  const labels = withFlagCounts(measurement.labels, measurement, counts);
  for (const [index, own] of labels.source.flags?.entries() ?? [])
    own.samples = { data: compact(flags[index].values), shape: [...shape], cuts: provenanceOf(labels).cuts };
  if (measurement.companions.length === 0) return withSamples(data, labels);
  const parts = mapCompanions(companions, (part) => ({ data: part, shape }));
  return withLabels({ data, shape, ...parts }, labels) as FileArray;
}

/** Flags are kept for writing, in as few bytes as hold them. */
function compact(values: FloatArray): NonNullable<FlagsSource["samples"]>["data"] {
  let [least, most] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value === 0) continue;
    if (!Number.isInteger(value)) return values;
    if (value < least) least = value;
    if (value > most) most = value;
  }
  if (least < 0) return least >= -(2 ** 31) && most < 2 ** 31 ? new Int32Array(values) : values;
  return most < 2 ** 8 ? new Uint8Array(values) : most < 2 ** 32 ? new Uint32Array(values) : values;
}
