import { readBox, readStoredBox } from "../bytes/boxes.js";
import { peek } from "../bytes/source.js";
import { listVariables } from "../cf/dataset.js";
import { datasetParts } from "../cf/parts.js";
import { type StoredDataset, unpacked } from "../cf/stored.js";
import type { Encoder, Reader } from "../contents/format.js";
import type { Box, Sink, Source } from "../contents/stored.js";
import type { NumberType, Variable } from "../contents/variables.js";
import { tasksOf } from "../libraries/tasks.js";
import { openClassic } from "./classic.js";
import { classicWriter } from "./classic-writer.js";
import type { Held } from "./hdf5-boxes.js";
import { hdf5Writer } from "./hdf5-writer.js";

const hdf5 = tasksOf<typeof import("./hdf5-tasks.js")>("HDF5");

/** Parts of shorter rows are read quicker by the library, many at a time. */
const LEAST_ROW = 128;

function datasetOf(source: Source): StoredDataset {
  if (peek(source, 0, 3).join() === "67,68,70") return openClassic(source);
  const layoutOf = (variable: Variable, box: Box) => {
    const { offset, shape, type } = variable as Held;
    const isThin = shape.length > 1 && box.shape.at(-1) !== shape.at(-1) && (shape.at(-1) as number) < LEAST_ROW;
    return offset === undefined || isThin ? undefined : { offset, shape, type: type as NumberType, littleEndian: true };
  };
  return {
    ...hdf5.contentsOf(source),
    valuesOf: (variables) => (variables.length > 0 ? hdf5.valuesOf(source, variables) : []),
    stored(variable, box) {
      const layout = layoutOf(variable, box);
      return layout ? readStoredBox(source, layout, box) : hdf5.stored(source, variable, box);
    },
    read(variable, box, packing) {
      const layout = layoutOf(variable, box);
      return layout ? unpacked(readBox(source, layout, box), packing) : hdf5.read(source, variable, box, packing);
    },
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
