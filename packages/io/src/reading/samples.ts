// Samples in a file as the options see them: selected, with missing values as gaps, or spread over another array's axes.
import type { FloatArray } from "@nanvolve/core";
import {
  advance,
  blockAt,
  gather,
  labelsOf,
  layOutBlocks,
  picksOf,
  type Run,
  sameShape,
  sizeOf,
  stridesOf,
} from "@nanvolve/core/internal";
import { copyOverlap, partOfRuns } from "../bytes/boxes.js";
import { blankOut } from "../bytes/samples.js";
import type { Part } from "../contents/parts.js";
import type { ReadOptions } from "../contents/read-options.js";
import { type Box, type FileLabels, runsOf, type Samples, wholeBox } from "../contents/stored.js";

/** A selection that is scattered over more boxes than this is picked from the one box around them. */
const MAX_BOXES = 64;
/** A box of row-major samples stays in the caches. One of chunks is larger, so that it holds whole ones. */
const BOX_SAMPLES = { plain: 2 ** 18, chunked: 2 ** 21 };

export function blankMissing(data: FloatArray, { missing = [] }: ReadOptions): FloatArray {
  // "-999" in quotes means the number too.
  for (const sentinel of [missing].flat()) if (String(sentinel).trim() !== "") blankOut(data, Number(sentinel));
  return data;
}

/** A mask or flags as they are stored: the file's no-data value is a value like any other. */
export function asStored(samples: Samples, noData: number | undefined): Samples {
  if (noData === undefined || Number.isNaN(noData)) return samples;
  const read = (box: Box) => {
    const data = samples.read(box);
    for (let i = 0; i < data.length; i++) if (Number.isNaN(data[i])) data[i] = noData;
    return data;
  };
  return { isFloat32: samples.isFloat32, read };
}

/**
 * The axis of an array on which each of a part's axes lies: by their names, or else the last ones. A map lies before an image's
 * colours or bands, and a table's flags on its rows. Undefined if the shapes do not allow it.
 */
export function placesOn(
  part: Pick<Part, "shape" | "dimensions">,
  { shape, axisInfo, dimensions }: Pick<FileLabels, "shape" | "axisInfo"> & Pick<Part, "dimensions">,
  isTable = false,
): number[] | undefined {
  const from = (first: number) => part.shape.map((_, axis) => first + axis);
  const last = shape.length - part.shape.length;
  const endsInBands = ["channel", "text"].includes(axisInfo[shape.length - 1].kind);
  const named = part.dimensions?.map((name) => (name ? (dimensions?.indexOf(name) ?? -1) : -1));
  const choices = [named ?? [], ...(isTable ? [from(0)] : []), ...(endsInBands ? [from(last - 1)] : []), from(last)];
  return choices.find(
    (places) =>
      sameShape(
        places.map((axis) => shape[axis]),
        part.shape,
      ) && new Set(places).size === places.length,
  );
}

/** Samples that lie on these axes of an array, repeated along its others. */
export function repeated(samples: Samples, places: readonly number[], rank: number): Samples {
  if (places.length === rank && places.every((axis, own) => axis === own)) return samples;
  const read = (box: Box) => {
    const [first, shape] = [box.first, box.shape].map((list) => places.map((axis) => list[axis]));
    const strides = stridesOf(shape);
    const stride = box.shape.map((_, axis) => strides[places.indexOf(axis)] ?? 0);
    return gather(
      { data: samples.read({ first, shape }), shape: box.shape, stride, offset: 0 },
      runsOf(wholeBox(box.shape)),
    );
  };
  return { isFloat32: samples.isFloat32, read };
}

export interface Selected {
  labels: FileLabels;
  /** For each axis of the whole array, the samples that are taken. */
  runs: Run[][];
  /** The entries for the axes that remain. */
  kept<Entry>(perAxis: readonly Entry[]): Entry[];
  /** The same part of any samples of that array's shape. */
  within(samples: Samples): Samples;
}

export function selectionOf(stored: FileLabels, selection: NonNullable<ReadOptions["select"]>): Selected {
  // Without their provenance the cuts are those of this selection alone, which tells the axes that it drops.
  const whole = labelsOf(stored, stored.shape, "array");
  const { runs, labels } = picksOf(whole, selection);
  const cuts = (whole.provenance ? picksOf({ ...whole, provenance: undefined }, selection).labels : labels).provenance
    ?.cuts;
  const kept = runs.map((_, axis) => cuts?.[axis].axis ?? null);
  const runsIn = (box: Box) =>
    runs.map((list, axis) => {
      const own = kept[axis];
      return own === null ? list : partOfRuns(list, box.first[own], box.shape[own]);
    });
  return {
    labels: labels as FileLabels,
    runs,
    kept: (perAxis) => perAxis.filter((_, axis) => kept[axis] !== null),
    within: (samples) => ({ isFloat32: samples.isFloat32, read: (box) => readRuns(samples, runsIn(box)) }),
  };
}

/** The samples in these runs of each axis. */
export function readRuns(stored: Samples, runs: Run[][]): FloatArray {
  const counts = runs.map((list) => list.length);
  if (sizeOf(counts) === 1 || sizeOf(counts) > MAX_BOXES) {
    const first = runs.map((list) => list.reduce((least, [start]) => Math.min(least, start), list[0][0]));
    const within = runs.map((list, axis) => list.map(([start, length]): Run => [start - first[axis], length]));
    const shape = within.map((list) => list.reduce((most, [start, length]) => Math.max(most, start + length), 0));
    const data = stored.read({ first, shape });
    return sizeOf(counts) === 1 ? data : gather({ data, shape, stride: stridesOf(shape), offset: 0 }, within);
  }
  const lengthOf = (list: Run[]) => list.reduce((sum, [, length]) => sum + length, 0);
  const box = wholeBox(runs.map(lengthOf));
  const data = new (stored.isFloat32 ? Float32Array : Float64Array)(sizeOf(box.shape));
  const index = runs.map(() => 0);
  do {
    const shape = index.map((i, axis) => runs[axis][i][1]);
    const part = stored.read({ first: index.map((i, axis) => runs[axis][i][0]), shape });
    copyOverlap(
      { data: part, shape, first: index.map((i, axis) => lengthOf(runs[axis].slice(0, i))) },
      { ...box, data },
    );
  } while (advance(index, counts));
  return data;
}

/** Boxes that cover an array, suit its chunks and are quick to read. */
export function* boxesOf(shape: readonly number[], chunks: readonly number[] | undefined): Iterable<Box> {
  const memory = BOX_SAMPLES[chunks ? "chunked" : "plain"];
  if (sizeOf(shape) <= memory) return yield wholeBox(shape);
  const halo = shape.map(() => ({ samples: 0, wraps: false }));
  const layout = layOutBlocks({ shape, halo, readChunks: chunks, bytesOf: sizeOf, memory });
  for (let number = 0; number < sizeOf(layout.grid); number++) {
    const block = blockAt(layout, shape, number);
    yield { first: [...block.first], shape: [...block.shape] };
  }
}
