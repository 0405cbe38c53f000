// Reads a box of an HDF5 dataset.

import { sizeOf } from "@nanvolve/core/internal";
import { copyOverlap, forEachChunk, overlapOf, startWithin } from "../bytes/boxes.js";
import { convertInto, roomFor, typedAs } from "../bytes/numbers.js";
import { widthOf } from "../bytes/samples.js";
import { numbersOf } from "../cf/dataset.js";
import type { Box } from "../contents/stored.js";
import { wholeBox } from "../contents/stored.js";
import type { NumberType, StoredNumbers, Variable } from "../contents/variables.js";
import { patience } from "../libraries/tasks.js";
import { unsupported } from "../validation/errors.js";
import { checkChunks } from "../validation/limits.js";
import type { Chunking } from "./hdf5-chunks.js";
import { h5, withBytes } from "./hdf5-library.js";

export interface Held extends Variable {
  path: string;
  /** The shape that the file holds, where that lacks the last records. */
  written?: number[];
  /** Where its numbers start, if they are little-endian and in one run. Then they are read without the library. */
  offset?: number;
  /** The same for chunks. */
  chunking?: Chunking;
}

/** The seconds that the library may take over one object's metadata. Some damage sends it into an endless loop. */
export const METADATA_SECONDS = 3;
const BYTES_A_SECOND = 2 ** 23;
const SLAB_SAMPLES = 2 ** 20;

export const [DEFLATE, SHUFFLE, SZIP] = [1, 2, 4];

/** The filters that the library lacks, by their registered numbers. Those below 256 are built in. */
const FILTERS: Record<number, string> = {
  307: "bzip2",
  32000: "LZF",
  32001: "Blosc",
  32004: "LZ4",
  32008: "bitshuffle",
  32013: "ZFP",
  32015: "Zstandard",
};

/** The stored numbers, in an array of the type `as`: their own, or floats. */
export function boxOf(file: h5.File, variable: Held, wanted: Box, as: NumberType): StoredNumbers {
  const { path, written, chunks = wanted.shape.map(() => 1) } = variable;
  const box = written ? overlapOf(wanted, wholeBox(written)) : wanted;
  const type = variable.type as NumberType;
  const dataset = new h5.Dataset(file.file_id, path);
  const filter = dataset.filters.find(({ id }) => id > 255);
  if (filter)
    throw unsupported(
      `${FILTERS[filter.id] ?? `filter ${filter.id}`} compression`,
      "copy it with nccopy -F none, or h5repack -f GZIP=4",
    );
  if (dataset.metadata.virtual_sources?.some(({ file_name }) => file_name !== "."))
    throw unsupported(
      "a virtual dataset, whose values lie in other files",
      "read those, or copy it with h5repack -l CONTI",
    );
  if (variable.chunks) checkChunks(chunks, widthOf(type), box.shape);
  const data = roomFor(as, sizeOf(wanted.shape));
  if (written) data.fill(typedAs(as, [numbersOf(variable, "_FillValue")[0] ?? Number.NaN])[0] as never);
  if (box.shape.some((length) => length <= 0)) return data;
  const slab = slabOf(box, chunks);
  const scratch = roomFor(as, sizeOf(slab.map((length, axis) => Math.min(length, box.shape[axis]))));
  const longs = (list: number[]) => (list.length > 0 ? list.map(BigInt) : null);
  forEachChunk(box, slab, (cell) => {
    const part = overlapOf(cell, box);
    patience.allow(METADATA_SECONDS + (Math.max(sizeOf(part.shape), sizeOf(chunks)) * widthOf(type)) / BYTES_A_SECOND);
    const put = (bytes: Uint8Array) => {
      const start = startWithin(part, wanted);
      const values = (start === undefined ? scratch : data.subarray(start)).subarray(0, sizeOf(part.shape));
      convertInto(values, bytes, type);
      if (start === undefined) copyOverlap({ ...part, data: values }, { ...wanted, data });
    };
    const [count, first, steps] = [part.shape, part.first, part.shape.map(() => 1)].map(longs);
    withBytes(
      sizeOf(part.shape) * widthOf(type),
      (address) => h5.Module.get_dataset_data(file.file_id, path, count, first, steps, address),
      put,
    );
  });
  patience.allow(METADATA_SECONDS + data.byteLength / BYTES_A_SECOND);
  return data;
}

/** What is asked of the library at once. It is made of whole chunks, so that none is unpacked twice. */
function slabOf(box: Box, chunks: number[]): number[] {
  const slab = [...chunks];
  for (let axis = slab.length - 1; axis >= 0; axis--) {
    const reach = Math.ceil((box.first[axis] + box.shape[axis]) / slab[axis]);
    const room =
      SLAB_SAMPLES / sizeOf(slab.map((length, own) => Math.max(chunks[own], Math.min(length, box.shape[own]))));
    slab[axis] *= Math.max(1, Math.min(reach, Math.floor(room)));
  }
  return slab;
}

/** A reference to an object is the address of its header. */
export const headerOf = (dataset: h5.Dataset) =>
  Number(new DataView(Uint8Array.from(dataset.create_reference().ref_data).buffer).getBigUint64(0, true));
