import type { FloatArray } from "@nanvolve/core";
import { sizeOf } from "@nanvolve/core/internal";
import { copyOverlap, forEachChunk, overlapOf } from "../bytes/boxes.js";
import { peek } from "../bytes/source.js";
import { listVariables } from "../cf/dataset.js";
import { blockOf, layoutFor } from "../cf/outline.js";
import { datasetParts } from "../cf/parts.js";
import type { StoredDataset } from "../cf/stored.js";
import type { Encoder, Outline, Reader } from "../contents/format.js";
import { type ArrayWriter, type Box, type Sink, type Source, wholeBox } from "../contents/stored.js";
import type { Variable } from "../contents/variables.js";
import { tasksOf } from "../libraries/tasks.js";
import { openClassic } from "./classic.js";
import { classicWriter } from "./classic-writer.js";

const hdf5 = tasksOf<typeof import("./hdf5-tasks.js")>("HDF5");

/** Samples are copied to the library's thread, this many chunks at a time. */
const SENT_CHUNKS = 8;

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

function hdf5Writer(outline: Outline, sink: Sink): ArrayWriter {
  const { place, ...structure } = layoutFor(outline);
  const [main, ...extras] = structure.arrays;
  if (sink.descriptor === undefined) {
    // Another thread cannot reach a sink in memory, so the library makes the whole file at once.
    let data: FloatArray | undefined;
    return {
      write(box, part) {
        data ??=
          part.length === sizeOf(main.shape)
            ? part
            : new (outline.isFloat32 ? Float32Array : Float64Array)(sizeOf(main.shape));
        if (data !== part) copyOverlap({ ...box, data: part }, { ...wholeBox(outline.shape), data });
      },
      finish: () =>
        sink.put(0, hdf5.encode(structure, [data as FloatArray, ...outline.extras.map((extra) => extra.data)])),
    };
  }
  let isSending = false;
  const send = (array: Variable, box: Box, data: FloatArray) => {
    forEachChunk(box, blockOf(array, SENT_CHUNKS), (cell) => {
      const part = overlapOf(cell, box);
      const values = new (array.type === "f4" ? Float32Array : Float64Array)(sizeOf(part.shape));
      copyOverlap({ ...box, data }, { ...part, data: values });
      isSending = true;
      try {
        hdf5.write(sink, array, part, values);
      } finally {
        isSending = false;
      }
    });
  };
  hdf5.create(sink, structure);
  for (const [index, extra] of extras.entries()) send(extra, wholeBox(extra.shape), outline.extras[index].data);
  return {
    write: (box, data) => send(main, place(box), data),
    finish() {},
    // A notebook's interrupt leaves the thread writing. One more task waits for it, before the descriptor is closed.
    close() {
      if (isSending) hdf5.start();
    },
  };
}

export const netcdfEncoder: Encoder = {
  title: "NetCDF",
  extensions: /\.(nc4?|h5|hdf5)$/,
  takesExtras: true,
  writer: hdf5Writer,
};

export const classicEncoder: Encoder = {
  title: "NetCDF",
  extensions: /\.(nc3|cdf)$/,
  takesExtras: true,
  writer: classicWriter,
};
