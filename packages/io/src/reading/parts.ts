// Applies the options that every format shares to a stored array, and reads it.

import type { FloatArray } from "@nanvolve/core";
import {
  advance,
  formatShape,
  gather,
  labelsOf,
  MAX_SAMPLES,
  picksOf,
  type Run,
  sizeOf,
  stridesOf,
} from "@nanvolve/core/internal";
import { copyOverlap } from "../bytes/boxes.js";
import { blankOut } from "../bytes/samples.js";
import { withSamples } from "../contents/labels.js";
import { type Box, type FileLabels, type StoredArray, wholeBox, withoutSamples } from "../contents/stored.js";
import type { FileArray, ReadOptions } from "../contents/types.js";
import { libraries } from "../libraries/registry.js";
import { FileError, outOfMemory } from "../validation/errors.js";
import { checkChunkCount } from "../validation/limits.js";

/** A selection that is scattered over more boxes than this is picked from the one box around them. */
const MAX_BOXES = 64;

export function blankMissing(data: FloatArray, { missing = [] }: ReadOptions): void {
  // "-999" in quotes means the number too.
  for (const sentinel of [missing].flat()) if (String(sentinel).trim() !== "") blankOut(data, Number(sentinel));
}

export function inMemory(array: FileArray): StoredArray {
  const view = { ...array, stride: stridesOf(array.shape), offset: 0 };
  const runsOf = (box: Box) => box.first.map((first, axis): Run[] => [[first, box.shape[axis]]]);
  return {
    labels: withoutSamples(array),
    isFloat32: array.data.BYTES_PER_ELEMENT === 4,
    isInMemory: true,
    read: (box) => gather(view, runsOf(box)),
  };
}

/** The stored array after `missing` and `select`. If they are refused, it is closed. */
export function withOptions(stored: StoredArray, options: ReadOptions): StoredArray {
  const blanked: StoredArray = {
    labels: stored.labels,
    isFloat32: stored.isFloat32,
    chunks: stored.chunks,
    isInMemory: stored.isInMemory,
    close: () => stored.close?.(),
    read(box) {
      const data = stored.read(box);
      blankMissing(data, options);
      return data;
    },
  };
  try {
    const part = options.select === undefined ? blanked : selected(blanked, options.select);
    if (part.chunks) checkChunkCount(part.chunks, part.labels.shape);
    return part;
  } catch (error) {
    stored.close?.();
    throw error;
  }
}

/** All the samples, with their labels. It closes the stored array. */
export function readWhole(stored: StoredArray): FileArray {
  const { shape } = stored.labels;
  try {
    // The system grants more memory than it has, and ends the process when that is filled.
    const bytes = sizeOf(shape) * (stored.isFloat32 ? 4 : 8);
    if (sizeOf(shape) <= MAX_SAMPLES && bytes > 2 ** 28 && bytes > (libraries.totalMemory?.() ?? bytes))
      throw outOfMemory();
    if (sizeOf(shape) <= MAX_SAMPLES) return withSamples(stored.read(wholeBox(shape)), stored.labels);
    const remedy = "if it is not damaged, read a part with select, or smooth it with smoothFile";
    throw new FileError(
      `claims shape ${formatShape(shape)}, which is past the limit of ${MAX_SAMPLES} samples; ${remedy}`,
    );
  } finally {
    stored.close?.();
  }
}

function selected(stored: StoredArray, selection: NonNullable<ReadOptions["select"]>): StoredArray {
  // Without their provenance the cuts are those of this selection alone, which tells the axes that it drops.
  const whole = labelsOf(stored.labels, stored.labels.shape, "array");
  const { runs, labels } = picksOf(whole, selection);
  const cuts = (whole.provenance ? picksOf({ ...whole, provenance: undefined }, selection).labels : labels).provenance
    ?.cuts;
  const kept = runs.map((_, axis) => cuts?.[axis].axis ?? null);
  return {
    ...stored,
    labels: labels as FileLabels,
    chunks: stored.chunks?.filter((_, axis) => kept[axis] !== null),
    read: (box) =>
      readRuns(
        stored,
        runs.map((list, axis) => {
          const own = kept[axis];
          return own === null ? list : partOf(list, box.first[own], box.shape[own]);
        }),
      ),
  };
}

/** The runs that hold `count` of these runs' samples, from the `first`. */
function partOf(runs: Run[], first: number, count: number): Run[] {
  let passed = 0;
  return runs.flatMap(([start, length]): Run[] => {
    const [from, to] = [Math.max(0, first - passed), Math.min(length, first + count - passed)];
    passed += length;
    return from < to ? [[start + from, to - from]] : [];
  });
}

/** The samples in these runs of each axis. */
export function readRuns(stored: StoredArray, runs: Run[][]): FloatArray {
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
