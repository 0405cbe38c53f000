// Writes NetCDF-4: HDF5 whose dimensions are scales.
import type { FloatArray } from "@nanvolve/core";
import { sizeOf } from "@nanvolve/core/internal";
import { copyOverlap, forEachChunk, overlapOf } from "../bytes/boxes.js";
import { typedAs } from "../bytes/numbers.js";
import { memorySink } from "../bytes/sink.js";
import type { Layout } from "../cf/layout.js";
import { type Box, type Sink, type Source, wholeBox } from "../contents/stored.js";
import type { Annotated, NumberType, Variable } from "../contents/variables.js";
import { entriesOf } from "./attributes.js";
import { h5, withFile } from "./hdf5-library.js";
import { BARE_DIMENSION } from "./hdf5-read.js";

const DTYPES = {
  i1: "<b",
  u1: "<B",
  i2: "<h",
  u2: "<H",
  i4: "<i",
  u4: "<I",
  i8: "<q",
  u8: "<Q",
  f2: "<f",
  f4: "<f",
  f8: "<d",
};

type Data = Parameters<h5.Group["create_dataset"]>[0]["data"];
type Structure = Omit<Layout, "place">;

/** Writes all but the arrays' samples. */
export function create(draft: Sink, { globals, companions, arrays }: Structure): void {
  withFile(draft as Sink & Source, "w", (file) => {
    annotate(file, globals);
    const variables = [...companions, ...arrays];
    const lengths = new Map(
      variables.flatMap(({ dimensions, shape }) => dimensions.map((name, axis) => [name, shape[axis]] as const)),
    );
    const isScale = ({ name, dimensions }: Variable) => dimensions.length === 1 && dimensions[0] === name;
    for (const [name, length] of lengths)
      if (!companions.some((companion) => companion.name === name && isScale(companion)))
        emptyDataset(file, name, [length], "f4", [1]).make_scale(BARE_DIMENSION + String(length).padStart(10));
    for (const { name, shape, type, values } of companions) {
      const content = Array.isArray(values)
        ? { data: values, dtype: "S" }
        : { data: typedAs(type as NumberType, values) as Data, dtype: DTYPES[type as NumberType] };
      file.create_dataset({ name, shape, ...content, track_order: true });
    }
    for (const { name, shape, type, chunks = shape } of arrays)
      emptyDataset(file, name, shape, type as NumberType, chunks);
    const datasetOf = ({ name }: Variable) => new h5.Dataset(file.file_id, `/${name}`);
    for (const scale of companions.filter(isScale)) datasetOf(scale).make_scale(scale.name);
    for (const variable of variables) {
      const dataset = datasetOf(variable);
      if (!isScale(variable))
        for (const [axis, name] of variable.dimensions.entries()) dataset.attach_scale(axis, `/${name}`);
      annotate(
        dataset,
        variable.type === "text"
          ? variable
          : { ...variable, types: { ...variable.types, _FillValue: variable.type as NumberType } },
      );
    }
  });
}

/** h5wasm makes a dataset only from all its values, so this one starts with none and grows. */
function emptyDataset(file: h5.File, name: string, shape: number[], type: NumberType, chunks: number[]): h5.Dataset {
  const layout = { shape: shape.map(() => 0), maxshape: shape, chunks };
  const dataset = file.create_dataset({
    name,
    data: typedAs(type, []) as Data,
    dtype: DTYPES[type],
    ...layout,
    track_order: true,
  });
  dataset.resize(shape);
  return dataset;
}

function annotate(target: h5.Group | h5.Dataset, annotations: Annotated): void {
  for (const [name, values, type] of entriesOf(annotations)) {
    if (type) target.create_attribute(name, typedAs(type, values) as Data, [values.length], DTYPES[type]);
    else if (values.length > 1) target.create_attribute(name, values, [values.length], "S");
    else target.create_attribute(name, values[0], [], `S${Math.max(1, new TextEncoder().encode(values[0]).length)}`);
  }
}

export function write(draft: Sink, { name, shape, type, chunks = shape }: Variable, box: Box, data: FloatArray): void {
  withFile(draft as Sink & Source, "a", (file) => {
    const dataset = new h5.Dataset(file.file_id, `/${name}`);
    const scratch = new (type === "f4" ? Float32Array : Float64Array)(sizeOf(chunks));
    forEachChunk(box, chunks, (cell) => {
      const part = overlapOf(cell, box);
      const values = scratch.subarray(0, sizeOf(part.shape));
      copyOverlap({ ...box, data }, { ...part, data: values });
      dataset.write_slice(
        part.first.map((first, axis) => [first, first + part.shape[axis]]),
        values,
      );
    });
  });
}

/** A whole file in memory. `samples` has those of each array. */
export function encode(structure: Structure, samples: FloatArray[]): Uint8Array {
  const sink = memorySink(1.05 * samples.reduce((sum, data) => sum + data.byteLength, 0));
  create(sink, structure);
  for (const [index, array] of structure.arrays.entries()) write(sink, array, wholeBox(array.shape), samples[index]);
  return sink.fetch(0, sink.size).slice();
}
