import type { FloatArray } from "@nanvolve/core";
import { readBox, readStoredBox } from "../bytes/boxes.js";
import { typedAs } from "../bytes/numbers.js";
import { peek } from "../bytes/source.js";
import { listVariables } from "../cf/dataset.js";
import { datasetParts } from "../cf/parts.js";
import { type StoredDataset, unpacked } from "../cf/stored.js";
import type { Encoder, Reader } from "../contents/format.js";
import { type Box, type Sink, type Source, wholeBox } from "../contents/stored.js";
import type { NumberType, StoredNumbers } from "../contents/variables.js";
import { tasksOf } from "../libraries/tasks.js";
import { openClassic } from "./classic.js";
import { classicWriter } from "./classic-writer.js";
import type { Held } from "./hdf5-boxes.js";
import { chunkedBox } from "./hdf5-chunks.js";
import { hdf5Writer } from "./hdf5-writer.js";

const hdf5 = tasksOf<typeof import("./hdf5-tasks.js")>("HDF5");

/** Parts of shorter rows are read quicker by the library, many at a time. */
const LEAST_ROW = 128;

function datasetOf(source: Source): StoredDataset {
  if (peek(source, 0, 3).join() === "67,68,70") return openClassic(source);
  /** The stored numbers, in an array of the type `as`: their own, or floats. */
  const boxOf = (variable: Held, box: Box, as: NumberType): StoredNumbers => {
    const { offset, shape, chunking } = variable;
    const type = variable.type as NumberType;
    const byLibrary = (part: Box) => hdf5.stored(source, variable, part, as);
    if (chunking) return chunkedBox(source, variable, chunking, box, as, byLibrary) ?? byLibrary(box);
    const isThin = shape.length > 1 && box.shape.at(-1) !== shape.at(-1) && (shape.at(-1) as number) < LEAST_ROW;
    if (offset === undefined || isThin) return byLibrary(box);
    const layout = { offset, shape, type, littleEndian: true };
    return as[0] === "f" ? typedAs(as, readBox(source, layout, box)) : readStoredBox(source, layout, box);
  };
  const valuesOf = (variable: Held) =>
    variable.type === "text"
      ? hdf5.textsOf(source, variable)
      : (boxOf(variable, wholeBox(variable.shape), variable.type === "f4" ? "f4" : "f8") as FloatArray);
  return {
    ...hdf5.contentsOf(source),
    valuesOf: (variables) => (variables as Held[]).map(valuesOf),
    stored: (variable, box) => boxOf(variable as Held, box, variable.type as NumberType),
    read: (variable, box, packing) =>
      unpacked(boxOf(variable as Held, box, packing.isFloat32 ? "f4" : "f8") as FloatArray, packing),
  };
}

export const netcdfReader: Reader = {
  title: "NetCDF or HDF5",
  signatures: ["CDF\x01", "CDF\x02", "CDF\x05", "\x89HDF"],
  extensions: /\.(nc[34]?|cdf|h5|he5|hdf5)$/,
  options: ["variable", "validRange"],
  inspect: (source) => listVariables(datasetOf(source)),
  parts: (source, options) => datasetParts("netcdf", datasetOf(source), options),
};

export const netcdfEncoder: Encoder = {
  title: "NetCDF",
  extensions: /\.(nc4?|h5|hdf5)$/,
  takesExtras: true,
  family: "variables",
  dataset: (structure, sink) => hdf5Writer(structure, sink as Sink),
};

export const classicEncoder: Encoder = {
  title: "NetCDF",
  extensions: /\.(nc3|cdf)$/,
  takesExtras: true,
  family: "variables",
  dataset: (structure, sink) => classicWriter(structure, sink as Sink),
};
