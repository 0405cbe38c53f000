// Reads HDF5, and so NetCDF-4. Each task opens the file anew, so that none depends on a thread that may be replaced.

import { sameShape, sizeOf } from "@nanvolve/core/internal";
import { baseName, type Contents, isNumeric } from "../cf/dataset.js";
import type { Box, Source } from "../contents/stored.js";
import type { NumberType, StoredNumbers, Variable } from "../contents/variables.js";
import { patience } from "../libraries/tasks.js";
import { annotated, type Entry, numberEntry } from "./attributes.js";
import { boxOf, DEFLATE, type Held, headerOf, METADATA_SECONDS, SHUFFLE, SZIP } from "./hdf5-boxes.js";
import type { Chunking } from "./hdf5-chunks.js";
import { contiguousAt, indexAt } from "./hdf5-layout.js";
import { h5, textsIn, typeOf, withBytes, withFile } from "./hdf5-library.js";

/** NetCDF stores a dimension that has no coordinates as an empty scale, and marks a variable that has its name but is not it. */
export const BARE_DIMENSION = "This is a netCDF dimension but not a netCDF variable.";
export const NOT_A_COORDINATE = "_nc4_non_coord_";

export function contentsOf(source: Source): Contents {
  patience.allow(METADATA_SECONDS);
  return withFile(source, "r", (file) => {
    const contents: Contents = { variables: [], groups: [["", annotated(entriesAt(file, "/"))]] };
    const datasets: [path: string, entries: Entry[]][] = [];
    const order = file.keys();
    const rank = (path: string) => order.indexOf(path.split("/")[0]);
    for (const path of file.paths().sort((a, b) => rank(a) - rank(b))) {
      patience.allow(METADATA_SECONDS);
      const type = typeAt(file, path);
      if (type === h5.Module.H5G_GROUP) contents.groups.push([path, annotated(entriesAt(file, path))]);
      if (type === h5.Module.H5G_DATASET) datasets.push([path, entriesAt(file, path)]);
    }
    const first = (entries: Entry[], key: string) => entries.find(([name]) => name === key)?.[1];
    const byNumber = new Map(
      datasets
        .map(([path, entries]) => [first(entries, "_Netcdf4Dimid")?.[0], first(entries, "CLASS") && path])
        .filter(([, path]) => path) as [number, string][],
    );
    for (const [path, entries] of datasets) {
      patience.allow(METADATA_SECONDS);
      const dataset = new h5.Dataset(file.file_id, `/${path}`);
      const { metadata } = dataset;
      const { shape, chunks, maxshape, littleEndian, size } = metadata;
      if (!shape || String(first(entries, "NAME")).startsWith(BARE_DIMENSION)) continue;
      const isScale = first(entries, "CLASS")?.[0] === "DIMENSION_SCALE";
      const scales = shape.map((_, axis) => {
        if (isScale) return axis === 0 ? path : byNumber.get(first(entries, "_Netcdf4Coordinates")?.[axis] as number);
        return dataset.get_attached_scales(axis)[0]?.replace(/^\//, "");
      });
      const labels = first(entries, "DIMENSION_LABELS");
      const dimensions = scales.map((scale, axis) => (scale ? baseName(scale) : String(labels?.[axis] ?? "")));
      const type = typeOf(metadata);
      const filters = chunks ? dataset.filters : [];
      // NetCDF's characters are texts of one letter, along one more dimension.
      const count = type === "text" && size === 1 ? Math.max(0, shape.length - 1) : shape.length;
      const place = {
        dimensions: dimensions.slice(0, count),
        shape: shape.slice(0, count),
        chunks: chunks ?? undefined,
        scales,
        ...(count < shape.length && { characters: { dimension: dimensions[count], length: shape[count] } }),
        unlimited: shape.slice(0, count).map((_, axis) => isUnlimited(maxshape?.[axis])),
        compression: compressionOf(filters),
      };
      const variable: Held = { name: path.replace(NOT_A_COORDINATE, ""), path, ...place, type, ...annotated(entries) };
      if ((littleEndian || size === 1) && shape.length > 0 && isNumeric(variable)) {
        if (chunks) variable.chunking = chunkingOf(indexAt(source, headerOf(dataset)), filters, size);
        else variable.offset = contiguousAt(source, headerOf(dataset), sizeOf(shape) * size);
      }
      contents.variables.push(variable);
    }
    fillRecords(contents.variables as Held[]);
    return contents;
  });
}

/** The library gives the largest 64-bit number, cut to 32 bits or not. */
const isUnlimited = (most: number | undefined) => most !== undefined && (most < 0 || most >= 2 ** 32 - 1);

function compressionOf(filters: h5.Dataset["filters"]): Variable["compression"] {
  const packing = filters.find(({ id }) => id === DEFLATE || id === SZIP);
  return (
    packing && {
      level: packing.id === DEFLATE ? packing.cd_values[0] : 1,
      shuffle: filters.some(({ id }) => id === SHUFFLE),
    }
  );
}

function chunkingOf(root: number | undefined, filters: h5.Dataset["filters"], width: number): Chunking | undefined {
  const ids = filters.map(({ id }) => id).join();
  const isShuffled = ids === `${SHUFFLE},${DEFLATE}` && filters[0].cd_values[0] === width;
  const isDeflated = isShuffled || ids === `${DEFLATE}`;
  return root !== undefined && (isDeflated || ids === "") ? { root, isDeflated, isShuffled } : undefined;
}

/** What NetCDF gives where nothing was written. */
const DEFAULT_FILLS: Record<string, number> = {
  i1: -127,
  u1: 255,
  i2: -32767,
  u2: 65535,
  i4: 1 - 2 ** 31,
  u4: 2 ** 32 - 1,
  i8: -(2 ** 63),
  u8: 2 ** 64 - 2048,
};

/** A dimension that may grow is as long as its longest variable. The others have gaps in the records that they lack. */
function fillRecords(variables: Held[]): void {
  const lengths = new Map<string | undefined, number>();
  for (const { scales = [], shape, unlimited = [] } of variables)
    for (const [axis, scale] of scales.entries())
      if (scale && unlimited[axis]) lengths.set(scale, Math.max(shape[axis], lengths.get(scale) ?? 0));
  for (const variable of variables.filter(isNumeric)) {
    const { scales = [], shape, unlimited = [], type } = variable;
    const whole = shape.map((length, axis) => (unlimited[axis] ? (lengths.get(scales[axis]) ?? length) : length));
    if (sameShape(whole, shape)) continue;
    Object.assign(variable, { shape: whole, written: shape, chunking: undefined });
    if (type[0] !== "f") variable.attributes._FillValue ??= DEFAULT_FILLS[type];
  }
}

/** A link to another file is passed over. Asking for its type would make the library look for that file. */
function typeAt(file: h5.File, path: string): number | undefined {
  try {
    return file.get_type(path);
  } catch (error) {
    if (/external (file|link)|traversal callback/.test(String(error))) return undefined;
    throw error;
  }
}

function entriesAt({ file_id: id }: h5.File, path: string): Entry[] {
  return h5.Module.get_attribute_names(id, path).flatMap((name): Entry[] => {
    const metadata = h5.Module.get_attribute_metadata(id, path, name);
    const type = typeOf(metadata);
    if (type === "other") return [];
    if (!metadata.shape || metadata.total_size === 0) return type === "text" ? [[name, [""]]] : [];
    const entry = withBytes(
      metadata.size * metadata.total_size,
      (address) => h5.Module.get_attribute_data(id, path, name, address),
      (bytes): Entry => (type === "text" ? [name, textsIn(bytes, metadata)] : numberEntry(name, bytes, type, true)),
    );
    return [entry];
  });
}

export function textsOf(source: Source, { path, shape }: Held): string[] {
  return withFile(source, "r", (file) => {
    const { metadata } = new h5.Dataset(file.file_id, path);
    const size = (metadata.size * metadata.total_size) / sizeOf(shape);
    return withBytes(
      metadata.size * metadata.total_size,
      (address) => h5.Module.get_dataset_data(file.file_id, path, null, null, null, address),
      (bytes) => textsIn(bytes, { ...metadata, size }),
    );
  });
}

export function stored(source: Source, variable: Held, box: Box, as: NumberType): StoredNumbers {
  return withFile(source, "r", (file) => boxOf(file, variable, box, as));
}
