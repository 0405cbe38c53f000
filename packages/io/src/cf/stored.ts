// One variable of a file, as a stored array.

import type { FloatArray } from "@nanvolve/core";
import { option, say, warn } from "@nanvolve/core/internal";
import { withLazyLabels } from "../contents/parts.js";
import type { Box, StoredArray } from "../contents/stored.js";
import type { FileFormat, ReadOptions } from "../contents/types.js";
import type { Variable } from "../contents/variables.js";
import { axesOf, chooseVariable, type Dataset } from "./dataset.js";
import { labelsOfVariable } from "./labels.js";
import { type Packing, packingOf } from "./packing.js";

export interface Unpacked {
  data: FloatArray;
  /** The number of values outside the valid range. */
  outside: number;
}

export interface StoredDataset extends Dataset {
  /** The box is on all of the variable's dimensions. */
  read(variable: Variable, box: Box, packing: Packing): Unpacked;
}

/** The packing that leaves stored numbers as they are. */
export function asStored({ type }: Variable): Packing {
  return { gaps: [], scale: 1, offset: 0, wrap: 0, isFloat32: type === "f4" };
}

export function openVariable(
  format: FileFormat,
  dataset: StoredDataset,
  { variable: wanted, missing = [] }: ReadOptions,
): StoredArray {
  const variable = chooseVariable(dataset, wanted);
  const kept = axesOf(variable);
  const packing = packingOf(variable);
  const spread = (list: number[], rest: number) => variable.shape.map((_, axis) => list[kept.indexOf(axis)] ?? rest);
  // With `missing` the user has dealt with such values.
  let hasWarned = [missing].flat().length > 0;
  const samples: Omit<StoredArray, "labels"> = {
    isFloat32: packing.isFloat32,
    chunks: kept.length > 0 ? variable.chunks && kept.map((axis) => (variable.chunks as number[])[axis]) : undefined,
    read(box) {
      const { data, outside } = dataset.read(
        variable,
        { first: spread(box.first, 0), shape: spread(box.shape, 1) },
        packing,
      );
      if (outside > 0 && !hasWarned) {
        hasWarned = true;
        const range = `its valid range, ${packing.valid?.join(" to ")}`;
        warn(
          "outside-valid-range",
          `${variable.name} has ${outside} ${outside === 1 ? "value" : "values"} outside ${range}. They are kept, as in xarray`,
          say`if they mark gaps, pass them as ${option("missing")}`,
        );
      }
      return data;
    },
  };
  return withLazyLabels(samples, () => labelsOfVariable(format, dataset, variable, kept));
}
