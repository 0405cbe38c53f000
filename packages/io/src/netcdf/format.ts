import { peek } from "../bytes/source.js";
import { listVariables } from "../cf/dataset.js";
import { datasetParts } from "../cf/parts.js";
import type { StoredDataset } from "../cf/stored.js";
import type { Encoder, Reader } from "../contents/format.js";
import type { Sink, Source } from "../contents/stored.js";
import { tasksOf } from "../libraries/tasks.js";
import { openClassic } from "./classic.js";
import { classicWriter } from "./classic-writer.js";
import { hdf5Writer } from "./hdf5-writer.js";

const hdf5 = tasksOf<typeof import("./hdf5-tasks.js")>("HDF5");

function datasetOf(source: Source): StoredDataset {
  if (peek(source, 0, 3).join() === "67,68,70") return openClassic(source);
  return {
    ...hdf5.contentsOf(source),
    valuesOf: (variables) => (variables.length > 0 ? hdf5.valuesOf(source, variables) : []),
    stored: (variable, box) => hdf5.stored(source, variable, box),
    read: (variable, box, packing) => hdf5.read(source, variable, box, packing),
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
