// Starts the file that a smoothing writes: its input again, or else one array with all that it depends on.
import type { FloatArray } from "@nanvolve/core";
import { type Block, type CompanionName, companionLabels, type Smoothed, warn } from "@nanvolve/core/internal";
import { baseName } from "../cf/dataset.js";
import { withDependents } from "../cf/dependents.js";
import type { DatasetParts } from "../cf/parts.js";
import { type Cuts, rewriteDataset } from "../cf/rewrite.js";
import type { Encoder } from "../contents/format.js";
import { type Extra, toOutputLabels } from "../contents/output.js";
import { titleOf } from "../contents/parts.js";
import type { Change, Rewriter } from "../contents/rewriting.js";
import {
  type ArrayWriter,
  type FileLabels,
  type Folder,
  type FolderSink,
  runsOf,
  type Sink,
  type Source,
  wholeBox,
} from "../contents/stored.js";
import type { FitsParts } from "../fits/parts.js";
import { rewriteFits } from "../fits/rewrite.js";
import type { OpenFile } from "../reading/open-file.js";
import { boxesOf } from "../reading/samples.js";
import { correlationIn } from "../text/parsing/correlated.js";
import { rewriteText, type TextParts } from "../text/rewrite.js";
import { rewriteTiff } from "../tiff/rewrite.js";
import { companionSamples, companionsLeft, flagsExtra } from "../writing/companions.js";
import { extrasOf } from "../writing/extras.js";
import { correlationNote, hasRoom, outlineOf, takesFlags } from "../writing/outline.js";
import { bytesOfSamples, writerFor } from "../writing/writer.js";
import { namesOneArray } from "./options.js";
import { checkUnshared, extraFor, replacing, resultLabels, successionOf } from "./outlines.js";
import type { Opening, PartSmoothing, Step } from "./part-smoothing.js";
import type { Steps } from "./steps.js";
import type { Outcome, SmoothFileOptions } from "./types.js";

export interface Destination {
  encoder: Encoder;
  /** The output's, or that of the file beside it for one companion. Undefined if there can be no such file. */
  sinkFor(bytes: number, companion?: CompanionName | "correlation"): Sink | FolderSink | undefined;
  /** The shape of chunk that suits an array's blocks. */
  chunksFor?(opened: PartSmoothing): number[];
}

export interface Target {
  /** If present, each block must be made of whole chunks of this shape. */
  chunks?: number[];
  /** Gives the arrays that it made on the way. */
  write(block: Block, result: Smoothed): FloatArray[];
}

export interface Outputs extends Outcome {
  /** One for each step. */
  targets: Target[];
  /** The size of the new samples, without headers or compression. */
  bytes: number;
  isInMemory: boolean;
  complete(): Iterable<unknown>;
}

export function startOutputs(
  file: OpenFile,
  opening: Opening,
  { steps, isRewritten }: Steps,
  to: Destination,
  options: SmoothFileOptions,
): Outputs {
  const outputs = isRewritten
    ? rewritten(file, opening, steps, to, options)
    : alone(file, opening.open(steps[0]), to, options);
  const { leftOut } = outputs;
  if (leftOut.length > 0)
    warn(
      "left-out",
      `the output lacks ${leftOut.slice(0, 20).join(", ")}${leftOut.length > 20 ? ` and ${leftOut.length - 20} more` : ""}`,
    );
  return outputs;
}

const boxOf = ({ first, shape }: Block) => ({ first: [...first], shape: [...shape] });

/** Writes a block's values, and then its companions as the extras from the first on. */
function writeResult(
  writer: Pick<ArrayWriter, "write">,
  extras: readonly Extra[],
  block: Block,
  result: Smoothed,
): FloatArray[] {
  const arrays = [result.data, ...extras.map((extra) => companionSamples(extra, result, true))];
  for (const [index, data] of arrays.entries()) writer.write(boxOf(block), data, index);
  return arrays;
}

function rewritten(
  file: OpenFile,
  opening: Opening,
  steps: Step[],
  to: Destination,
  options: SmoothFileOptions,
): Outputs {
  const { parts } = file.parts;
  const { encoder } = to;
  const extras: Extra[][] = [];
  const cuts: Cuts = new Map();
  const copiedBands = new Set<string>();
  let lead: Pick<Outcome, "shape" | "history"> | undefined;
  let bytes = 0;
  const changes = steps.map((step, index): Change => {
    const outline = () => {
      const opened = opening.open(step);
      const result = resultLabels(file, opened);
      const own = replacing(file, opened, result);
      const made = outlineOf(
        encoder,
        { ...own.labels, chunks: to.chunksFor?.(opened) },
        opened.measurement.isFloat32,
        own.extras,
        options.gaps === "fill",
      );
      extras[index] = own.extras;
      bytes += bytesOfSamples(made);
      lead ??= { shape: result.shape, history: result.history ?? [] };
      return made;
    };
    const opened = opening.open(step);
    for (const [axis, runs] of opened.measurement.picks?.entries() ?? []) {
      const name = parts[step.part].dimensions?.[axis] as string;
      const isDropped = !opened.labels.axisInfo.some((info) => info.name === name);
      if (isDropped || String(runs) !== String([0, parts[step.part].shape[axis]])) cuts.set(name, { runs, isDropped });
    }
    for (const band of opened.copiedBands) copiedBands.add(band);
    const { dropped, replaced } = successionOf(file.parts, opened);
    return { part: step.part, outline, dropped, errors: replaced.variance };
  });
  checkUnshared(
    file.parts,
    changes.map(({ errors }) => errors),
  );
  const sink = to.sinkFor("size" in file.source ? file.source.size : Number.POSITIVE_INFINITY) as Sink;
  const rewriter = rewriterFor(file, changes, cuts, encoder, sink, namesOneArray(options));
  const dropped = changes
    .flatMap((change) => change.dropped)
    .map((part) => `${titleOf(parts[part])} (true only of the old values)`);
  return {
    ...(lead as Pick<Outcome, "shape" | "history">),
    smoothed: [...new Set(steps.map(({ part }) => titleOf(parts[part])))],
    copied: [...copiedBands, ...rewriter.copied],
    leftOut: [...new Set([...dropped, ...rewriter.leftOut])],
    targets: rewriter.writers.map((writer, index) => ({
      chunks: writer.chunks,
      write: (block, result) => writeResult(writer, extras[index], block, result),
    })),
    bytes,
    isInMemory: rewriter.isInMemory ?? false,
    complete: rewriter.complete,
  };
}

function rewriterFor(
  { format, source, parts }: OpenFile,
  changes: Change[],
  cuts: Cuts,
  encoder: Encoder,
  sink: Sink,
  isNamed: boolean,
): Rewriter {
  if (format === "fits") return rewriteFits(source as Source, parts as FitsParts, changes, sink);
  if (format === "text") return rewriteText(source as Source, parts as TextParts, changes, encoder, sink);
  if (format === "tiff")
    return rewriteTiff(parts, changes, sink, ({ labels, chunks }) => boxesOf(labels.shape, chunks));
  const { dataset } = parts as DatasetParts;
  const [{ part, errors }] = changes;
  const { coverage, clipped } = parts.attendantsOf(part);
  const labels = isNamed ? parts.open(part).labels.source.cf?.companions.map(({ name }) => name) : [];
  const start = dataset.variables.filter(
    ({ name }, own) => [part, errors, coverage, clipped].includes(own) || labels?.includes(baseName(name)),
  );
  const needed = withDependents(dataset, start);
  const folder = format === "zarr" ? (source as Folder) : undefined;
  return rewriteDataset(
    { dataset, changes, cuts, folder, kept: (variable) => !isNamed || needed.has(variable) },
    encoder,
    sink,
  );
}

/** One array, as `write` would store it. */
function alone(file: OpenFile, opened: PartSmoothing, to: Destination, options: SmoothFileOptions): Outputs {
  const { encoder } = to;
  const { measurement, gives, part } = opened;
  const result = resultLabels(file, opened);
  file.guard(() => file.parts.addDependents?.(part, result.source));
  const labels = { ...toOutputLabels(result), chunks: to.chunksFor?.(opened) };
  const given = extrasOf(options.extras, labels, encoder);
  const names = companionsLeft((name) => gives.includes(name), labels, given);
  const isInside = hasRoom(encoder, labels.shape);
  const companions = isInside ? names.map((name) => extraFor(opened, labels, name)) : [];
  const flags = takesFlags(encoder, labels.shape) ? (labels.source?.flags ?? []).map(flagsExtra) : [];
  const outline = outlineOf(
    encoder,
    labels,
    measurement.isFloat32,
    [...companions, ...flags, ...given],
    options.gaps === "fill",
  );
  const writers = [writerFor(encoder, outline, to.sinkFor(bytesOfSamples(outline)) as Sink)];
  for (const [index, { data }] of given.entries())
    writers[0].write(wholeBox(labels.shape), data, 1 + companions.length + flags.length + index);
  const beside = (isInside ? [] : names).filter((name) => {
    const own = outlineOf(
      encoder,
      toOutputLabels(companionLabels(result, name)),
      measurement.isFloat32 && name !== "variance",
      [],
      false,
    );
    const sink = to.sinkFor(bytesOfSamples(own), name);
    return sink && writers.push(writerFor(encoder, own, sink));
  });
  const note = beside.includes("variance") && correlationNote(outline);
  if (note) (to.sinkFor(note.length, "correlation") as Sink).put(0, note);
  const write = (block: Block, smoothed: Smoothed) => {
    const arrays = writeResult(writers[0], companions, block, smoothed);
    for (const index of flags.keys())
      writers[0].write(boxOf(block), measurement.readFlags(index, runsOf(boxOf(block))), 1 + companions.length + index);
    for (const [index, name] of beside.entries())
      writers[index + 1].write(boxOf(block), smoothed[name]?.data as FloatArray);
    return arrays;
  };
  const lost = names.filter((name) => !isInside && !beside.includes(name));
  return {
    shape: result.shape,
    history: result.history ?? [],
    smoothed: [titleOf(file.parts.parts[part])].filter(Boolean),
    copied: [...flags.map(({ name }) => name), ...opened.copiedBands],
    leftOut: [...lost, ...(namesOneArray(options) ? [] : othersOf(file, opened, result, flags.length > 0))],
    targets: [{ chunks: writers[0].chunks, write }],
    bytes: bytesOfSamples(outline) * (1 + beside.length),
    isInMemory: writers[0].isInMemory ?? false,
    *complete() {
      for (const writer of writers) yield writer.finish();
    },
  };
}

/** What a file holds besides one array and what is written with it. */
function othersOf(
  { parts: file }: OpenFile,
  { part, measurement, gives }: PartSmoothing,
  labels: FileLabels,
  hasFlags: boolean,
): string[] {
  const { errors, flags, coverage, clipped } = measurement.attending;
  const attendants = [
    gives.includes("variance") && errors,
    gives.includes("coverage") && coverage,
    gives.includes("clipped") && clipped,
    ...(hasFlags ? flags : []),
  ];
  const written = [part, ...attendants.map((own) => (own ? own.index : undefined))];
  const { companions = [], terms = [] } = labels.source.cf ?? {};
  const placing = [...labels.axisInfo, ...companions, ...terms, ...(labels.source.carried ?? [])].map(
    ({ name }) => name,
  );
  const isCarried = (name: string) =>
    placing.includes(baseName(name)) || correlationIn(name)?.owner === file.parts[part].name;
  const others = file.parts.filter(({ name }, index) => !written.includes(index) && !isCarried(name));
  return [...others.map(titleOf), ...(file.others?.() ?? [])];
}
