// A whole dataset again, with some variables replaced. The others are copied with their stored numbers, types and attributes.
import { advance, type Run, sizeOf } from "@nanvolve/core/internal";
import { copyOverlap, forEachChunk, overlapOf, partOfRuns } from "../bytes/boxes.js";
import { roomFor } from "../bytes/numbers.js";
import type { Encoder } from "../contents/format.js";
import type { Extra, Outline } from "../contents/output.js";
import type { Change, Rewriter } from "../contents/rewriting.js";
import { type Box, type Folder, type FolderSink, type Sink, wholeBox } from "../contents/stored.js";
import type { DatasetWriter } from "../contents/structure.js";
import type { NumberType, SmallVariable, StoredNumbers, Variable } from "../contents/variables.js";
import { attributesFor, markAttributes } from "./attributes.js";
import { cutCompanion, STATISTICS } from "./cut.js";
import { axesOf, baseName, boundsName, type Dataset, isNumeric, namesIn, referredTo, without } from "./dataset.js";
import { layoutOf } from "./layout.js";
import { legalName } from "./names.js";
import { blockOf, chunksFor, unlimitedOf } from "./outline.js";
import { PACKING_ATTRIBUTES } from "./packing.js";
import { inCfSpelling } from "./spellings.js";

/** What `select` takes of each dimension that it names. */
export type Cuts = Map<string, { runs: Run[]; isDropped: boolean }>;

export interface DatasetRewriting {
  dataset: Dataset;
  changes: readonly Change[];
  cuts: Cuts;
  /** The variables to write. */
  kept: (variable: Variable) => boolean;
  /** The source's folder, if it is a Zarr store. */
  folder?: Folder;
}

const COPIED_SAMPLES = 2 ** 21;
const LINKS = ["coordinates", "grid_mapping", "cell_measures"];

export function rewriteDataset(rewriting: DatasetRewriting, encoder: Encoder, sink: Sink | FolderSink): Rewriter {
  const { dataset, changes, cuts, kept, folder } = rewriting;
  const old = dataset.variables;
  /** What stands in each old variable's place. */
  const replaced = new Map<Variable, Variable[]>();
  const history = new Set<string>();
  const moved = new Map<string, SmallVariable>();
  const targets = changes.map(({ part, outline: make, dropped }) => {
    const outline = make();
    const arrays = arraysOf(dataset, old[part], outline, dropped, cuts);
    const added = arrays.filter((_, index) => index === 0 || outline.extras[index - 1].part === undefined);
    for (const stale of dropped) replaced.set(old[stale], []);
    replaced.set(old[part], added);
    for (const [index, { part: own }] of outline.extras.entries())
      if (own !== undefined) replaced.set(old[own], [arrays[index + 1]]);
    const known = [outline.source?.cf?.globals.attributes.history ?? []].flat().join("\n").split("\n");
    for (const line of outline.history.slice(known.some(Boolean) ? known.length : 0)) history.add(line);
    // Longitudes that are taken across the seam run on, and so differ from the stored ones.
    if ([...cuts.values()].some(({ runs }) => runs.length > 1))
      for (const own of layoutOf(outline, true).companions) if (own.dimensions.length > 0) moved.set(own.name, own);
    return { arrays, place: placing(old[part], cuts) };
  });

  const copies: [from: Variable, to: Variable, isVerbatim: boolean][] = [];
  const leftOut: string[] = [];
  const variables = old.filter(kept).flatMap((variable): Variable[] => {
    if (replaced.has(variable)) return replaced.get(variable) as Variable[];
    const isCut = variable.dimensions.some((name) => cuts.has(name));
    const isVerbatim = !isCut && folder !== undefined && Boolean(encoder.copies?.(variable, folder));
    const own = isVerbatim ? variable : copyOf(dataset, variable, cuts, isCut ? moved : new Map());
    if (own) copies.push([variable, own, isVerbatim]);
    else leftOut.push(variable.name);
    return own ? [own] : [];
  });
  const isUsed = (path: string) =>
    path === "" || old.every(kept) || variables.some(({ name }) => name.startsWith(`${path}/`));
  const groups = dataset.groups
    .filter(([path]) => isUsed(path))
    .map(([path, group]) => [path, { ...group }] as (typeof dataset.groups)[0]);
  if (groups[0]?.[0] !== "") groups.unshift(["", { attributes: {} }]);
  const top = groups[0][1];
  top.attributes = { ...top.attributes, history: [...[top.attributes.history || []].flat(), ...history].join("\n") };
  if (!old.every(kept)) delete top.attributes.coordinates;
  const structure = { groups, variables, unlimited: unlimitedOf(old), model: old[changes[0].part] };
  const writer = encoder.dataset?.(structure, sink) as DatasetWriter;

  return {
    writers: targets.map(({ arrays, place }) => ({
      chunks: place.onAxes(writer.blockOf?.(arrays[0])),
      write: (box, data, array = 0) => writer.write(arrays[array], place.box(box), data),
    })),
    copied: copies.map(([{ name }]) => name),
    leftOut,
    *complete() {
      for (const [from, to, isVerbatim] of copies) {
        if (isVerbatim) yield* writer.copy?.(from, folder as Folder) ?? [];
        else if (!("values" in to) && sizeOf(to.shape) > 0) yield* copySamples(dataset, from, to, cuts, writer);
      }
      writer.finish();
    },
  };
}

const lengthOf = (runs: Run[]) => runs.reduce((sum, [, count]) => sum + count, 0);

/** A variable's place in the new file. A dimension that is dropped leaves its coordinate as a scalar one. */
function cutShape({ name, dimensions, shape, attributes, scales }: Variable, cuts: Cuts, dataset: Dataset) {
  const kept = <Entry>(list: Entry[]) => list.filter((_, axis) => !cuts.get(dimensions[axis])?.isDropped);
  const isScalar = (own: string) =>
    cuts.get(own)?.isDropped &&
    own !== baseName(name) &&
    dataset.variables.some((other) => baseName(other.name) === own);
  const scalars = dimensions.filter(isScalar);
  return {
    name,
    dimensions: kept(dimensions),
    shape: kept(shape.map((length, axis) => lengthOf(cuts.get(dimensions[axis])?.runs ?? [[0, length]]))),
    scales: scales && kept(scales),
    attributes:
      scalars.length > 0
        ? { ...attributes, coordinates: [attributes.coordinates ?? [], scalars].flat().join(" ") }
        : attributes,
  };
}

/** Between the axes of a variable as it is read, and its dimensions in the new file. */
function placing(variable: Variable, cuts: Cuts) {
  const remaining = [...variable.shape.keys()].filter((place) => !cuts.get(variable.dimensions[place])?.isDropped);
  const axes = axesOf(variable).filter((place) => remaining.includes(place));
  const spread = (list: readonly number[], rest: number) => remaining.map((place) => list[axes.indexOf(place)] ?? rest);
  return {
    spread,
    box: ({ first, shape }: Box) => ({ first: spread(first, 0), shape: spread(shape, 1) }),
    onAxes: (list?: number[]) => list && axes.map((place) => list[remaining.indexOf(place)]),
  };
}

/** The smoothed variable, and then its extras. */
function arraysOf(dataset: Dataset, source: Variable, outline: Outline, dropped: number[], cuts: Cuts): Variable[] {
  const place = cutShape(source, cuts, dataset);
  const chunks = outline.chunks ? placing(source, cuts).spread(outline.chunks, 1) : chunksFor(place.shape);
  const links = Object.fromEntries(Object.entries(place.attributes).filter(([key]) => LINKS.includes(key)));
  const array = (name: string, type: NumberType, own: Pick<Variable, "attributes" | "types">): Variable => ({
    ...place,
    name,
    type,
    chunks,
    compression: source.compression,
    attributes: { _FillValue: Number.NaN, ...own.attributes },
    types: { ...own.types, _FillValue: type },
  });
  const taken = new Set(dataset.variables.map(({ name }) => name));
  const extras = outline.extras.map(({ name, unit, type, part }: Extra) => {
    const units = unit && { units: unit };
    if (part === undefined) {
      let path = source.name.replace(/[^/]*$/, () => legalName(name));
      while (taken.has(path)) path += "_";
      return array(path, type, { attributes: { ...units, ...links } });
    }
    const { attributes, types } = inCfSpelling({
      ...dataset.variables[part],
      ...cutShape(dataset.variables[part], cuts, dataset),
    });
    const rest = without(attributes, [...PACKING_ATTRIBUTES, ...STATISTICS]);
    return array(dataset.variables[part].name, type, { attributes: { ...rest, ...("units" in rest && units) }, types });
  });
  const isStale = (name: string) =>
    dropped.some((part) => dataset.variables[part] === referredTo(dataset, source, name));
  const added = extras.filter((_, index) => outline.extras[index].part === undefined).map(({ name }) => baseName(name));
  const ancillary = [...namesIn(source, "ancillary_variables").filter((name) => !isStale(name)), ...added];
  const { attributes, types } = attributesFor(outline).own;
  const own = {
    ...attributes,
    ...(outline.unit && { units: outline.unit }),
    ...links,
    ...(ancillary.length > 0 && { ancillary_variables: ancillary.join(" ") }),
    ...markAttributes(outline.marks),
  };
  return [array(source.name, outline.isFloat32 ? "f4" : "f8", { attributes: own, types }), ...extras];
}

/** A variable as it is written again: with its values if they are text or one number. Undefined if they cannot be read. */
function copyOf(
  dataset: Dataset,
  variable: Variable,
  cuts: Cuts,
  moved: Map<string, SmallVariable>,
): Variable | SmallVariable | undefined {
  const own = { ...variable, ...cutShape(variable, cuts, dataset) };
  const name = baseName(variable.name);
  const isPlacing =
    cuts.has(name) ||
    [...cuts.keys()].some((key) => moved.has(key) && boundsName(moved.get(key) as SmallVariable) === name);
  if (isPlacing && moved.has(name)) return { ...(moved.get(name) as SmallVariable), name: variable.name };
  if (variable.type === "other") return undefined;
  if (!isNumeric(variable)) {
    const [values] = sizeOf(variable.shape) > 0 ? dataset.valuesOf([variable]) : [[]];
    const starts = (runs: Run[]) =>
      runs.flatMap(([first, count]) => Array.from({ length: count }, (_, i) => first + i));
    const taken = [...cuts].map(([key, { runs }]) => [key, { name: key, starts: starts(runs), step: 1 }] as const);
    return values && { ...own, values: cutCompanion({ ...variable, values }, new Map(taken), false)?.values ?? values };
  }
  if (own.shape.length > 0) {
    const isSame =
      own.shape.length === variable.chunks?.length && sizeOf(variable.chunks) >= Math.min(2 ** 12, sizeOf(own.shape));
    return {
      ...own,
      chunks: isSame
        ? variable.chunks?.map((length, axis) => Math.max(1, Math.min(length, own.shape[axis])))
        : chunksFor(own.shape),
    };
  }
  const first = variable.dimensions.map((key) => cuts.get(key)?.runs[0][0] ?? 0);
  const stored = dataset.stored(variable, { first, shape: first.map(() => 1) });
  return {
    ...own,
    values: Float64Array.of(Number(stored[0])),
    ...(typeof stored[0] === "bigint" && { exact: stored as BigInt64Array }),
  };
}

function* copySamples(
  dataset: Dataset,
  from: Variable,
  to: Variable,
  cuts: Cuts,
  writer: DatasetWriter,
): Iterable<void> {
  const unit = writer.blockOf?.(to) ?? (to.chunks as number[]);
  const blocks: Box[] = [];
  forEachChunk(
    wholeBox(to.shape),
    blockOf({ ...to, chunks: unit }, Math.max(1, COPIED_SAMPLES / sizeOf(unit))),
    (cell) => blocks.push(overlapOf(cell, wholeBox(to.shape))),
  );
  for (const box of blocks) {
    let axis = 0;
    const runs = from.dimensions.map((name, place) => {
      const { runs: all, isDropped } = cuts.get(name) ?? { runs: [[0, from.shape[place]] as Run], isDropped: false };
      return isDropped ? all : partOfRuns(all, box.first[axis], box.shape[axis++]);
    });
    yield writer.write(to, box, storedRuns(dataset, from, runs));
  }
}

function storedRuns(dataset: Dataset, variable: Variable, runs: Run[][]): StoredNumbers {
  const index = runs.map(() => 0);
  const counts = runs.map(({ length }) => length);
  const whole = wholeBox(runs.map(lengthOf));
  const read = () => {
    const box = { first: index.map((i, axis) => runs[axis][i][0]), shape: index.map((i, axis) => runs[axis][i][1]) };
    return {
      first: index.map((i, axis) => lengthOf(runs[axis].slice(0, i))),
      shape: box.shape,
      data: dataset.stored(variable, box),
    };
  };
  if (sizeOf(counts) === 1) return read().data;
  const data = roomFor(variable.type as NumberType, sizeOf(whole.shape));
  do copyOverlap(read(), { ...whole, data });
  while (advance(index, counts));
  return data;
}
