// One variable of a file, as a stored array.

import type { FloatArray } from "@nanvolve/core";
import { withLazyLabels } from "../contents/parts.js";
import type { ReadOptions } from "../contents/read-options.js";
import type { Box, StoredArray } from "../contents/stored.js";
import type { FileFormat } from "../contents/types.js";
import type { Variable } from "../contents/variables.js";
import { axesOf, chooseVariable, type Dataset } from "./dataset.js";
import { labelsOfVariable } from "./labels.js";
import { type Packing, packingOf, unpack } from "./packing.js";
import { rangeCheckOf, type Unpacked } from "./valid-range.js";

export type { Unpacked };

export interface StoredDataset extends Dataset {
  /** The box is on all of the variable's dimensions. */
  read(variable: Variable, box: Box, packing: Packing): Unpacked;
}

/** Stored numbers as values, in their own array where it has the right precision. */
export function unpacked(numbers: FloatArray, packing: Packing): Unpacked {
  const isApt = packing.isFloat32 === (numbers.BYTES_PER_ELEMENT === 4);
  const data = isApt ? numbers : new (packing.isFloat32 ? Float32Array : Float64Array)(numbers);
  return { data, outside: unpack(data, packing) };
}

export function openVariable(
  format: FileFormat,
  dataset: StoredDataset,
  { variable: wanted, validRange }: ReadOptions,
): StoredArray {
  const variable = chooseVariable(dataset, wanted);
  const kept = axesOf(variable);
  const packing = packingOf(variable, validRange);
  const spread = (list: number[], rest: number) => variable.shape.map((_, axis) => list[kept.indexOf(axis)] ?? rest);
  const read = (box: Box) => dataset.read(variable, box, packing);
  const check = validRange ? undefined : rangeCheckOf(variable, packing, read);
  const samples: Omit<StoredArray, "labels"> = {
    isFloat32: packing.isFloat32,
    chunks: kept.length > 0 ? variable.chunks && kept.map((axis) => (variable.chunks as number[])[axis]) : undefined,
    read(box) {
      const found = read({ first: spread(box.first, 0), shape: spread(box.shape, 1) });
      check?.(found);
      return found.data;
    },
  };
  return withLazyLabels(samples, () => labelsOfVariable(format, dataset, variable, kept));
}
