// Writes NetCDF-4: HDF5 whose dimensions are scales.
import { typedAs } from "../bytes/numbers.js";
import { memorySink } from "../bytes/sink.js";
import { baseName, groupsAround } from "../cf/dataset.js";
import type { Structure } from "../contents/structure.js";
import type { Annotated, NumberType, SmallVariable, Variable } from "../contents/variables.js";
import { entriesOf, withCharacters } from "./attributes.js";
import { headerOf } from "./hdf5-boxes.js";
import { h5, withBytes, withFile } from "./hdf5-library.js";
import { BARE_DIMENSION, NOT_A_COORDINATE } from "./hdf5-read.js";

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
type Given = Variable & Partial<SmallVariable> & { bytes?: Uint8Array };

/** For each axis of each variable, the path of its dimension: the one that the source had, or the nearest that fits. */
function dimensionsOf(variables: readonly Variable[]): {
  lengths: Map<string, number>;
  paths: Map<Variable, string[]>;
} {
  const lengths = new Map<string, number>();
  const depth = ({ name }: Variable) => groupsAround(name).length;
  const pathOf = (variable: Variable, name: string, axis: number) => {
    const length = variable.shape[axis];
    const around = groupsAround(variable.name).map((group) => (group ? `${group}/${name}` : name));
    const scale = variable.scales?.[axis];
    const fits = (path: string) => (lengths.get(path) ?? length) === length;
    const known =
      scale && baseName(scale) === name && fits(scale) ? scale : around.find((own) => lengths.get(own) === length);
    const path = known ?? (fits(around[0]) ? around[0] : `${around[0]}_${length}`);
    lengths.set(path, length);
    return path;
  };
  const ordered = [...variables].sort((a, b) => depth(a) - depth(b));
  const paths = ordered.map(
    (own) => [own, own.dimensions.map((name, axis) => name && pathOf(own, name, axis))] as const,
  );
  return { lengths, paths: new Map(paths) };
}

/** A dataset whose chunks are still to be written. `header` is the address of its object header. */
export interface EmptyDataset {
  header: number;
  chunks: number[];
  isDeflated: boolean;
}

/** A file with all but the samples that come by box, and the dataset of each variable that has such. */
export function create(structure: Structure): { bytes: Uint8Array; datasets: (EmptyDataset | undefined)[] } {
  const sink = memorySink();
  const datasets = withFile(sink, "w", (file) => {
    // Each group is made when it is first needed, which keeps its place among the variables.
    const waiting = new Map(structure.groups);
    const inGroups = (name: string) => {
      for (const path of groupsAround(name).reverse()) {
        if (waiting.has(path)) annotate(path ? file.create_group(path, true) : file, waiting.get(path) as Annotated);
        waiting.delete(path);
      }
      return name;
    };
    const variables: Given[] = structure.variables.map((own) =>
      own.characters ? withCharacters(own as SmallVariable) : own,
    );
    const { lengths, paths } = dimensionsOf(variables);
    const isScale = (variable: Variable) => String(paths.get(variable)) === variable.name;
    const grows = (dimension: string) => structure.unlimited.includes(baseName(dimension));
    const scales = new Set(variables.filter(isScale).map(({ name }) => name));
    for (const [name, length] of lengths) {
      if (scales.has(name)) continue;
      const bare: Variable = { name, dimensions: [name], shape: [length], type: "f4", attributes: {}, chunks: [1] };
      createDataset(file, inGroups(name), bare, grows).make_scale(BARE_DIMENSION + String(length).padStart(10));
    }
    const places = variables.map((own) =>
      lengths.has(own.name) && !isScale(own) ? own.name.replace(/[^/]*$/, `${NOT_A_COORDINATE}$&`) : own.name,
    );
    const datasets = variables.map((variable, index) => createDataset(file, inGroups(places[index]), variable, grows));
    for (const [index, variable] of variables.entries())
      if (isScale(variable)) datasets[index].make_scale(baseName(variable.name));
    for (const [index, variable] of variables.entries()) {
      const dimensions = isScale(variable) ? [] : (paths.get(variable) ?? []);
      for (const [axis, path] of dimensions.entries()) if (path) datasets[index].attach_scale(axis, `/${path}`);
      const types = { ...variable.types, _FillValue: variable.type as NumberType };
      annotate(datasets[index], variable.type === "text" ? variable : { ...variable, types });
    }
    for (const [path] of structure.groups) inGroups(`${path}/`);
    return datasets.map((dataset, index) =>
      variables[index].values
        ? undefined
        : { header: headerOf(dataset), chunks: dataset.metadata.chunks ?? [], isDeflated: dataset.filters.length > 0 },
    );
  });
  return { bytes: sink.fetch(0, sink.size).slice(), datasets };
}

function createDataset(
  file: h5.File,
  name: string,
  variable: Given,
  grows: (dimension: string) => boolean,
): h5.Dataset {
  const { shape, type, values, exact, bytes, compression, dimensions } = variable;
  const dtype = bytes ? "S1" : type === "text" ? "S" : DTYPES[type as NumberType];
  const isText = Array.isArray(values) && !bytes;
  const maxshape = shape.map((length, axis) => (grows(dimensions[axis]) || length === 0 ? null : length));
  const chunks = (variable.chunks?.length === shape.length ? variable.chunks : shape).map((length, axis) =>
    Math.max(1, Math.min(length, shape[axis])),
  );
  const packing = compression &&
    !isText && { compression: "gzip" as const, compression_opts: Math.min(compression.level, MOST_EFFORT) };
  const isChunked = shape.length > 0 && (!values || bytes || packing || maxshape.includes(null));
  const layout = { name, dtype, track_order: true, ...(isChunked && { maxshape, chunks, ...packing }) };
  if (values && (!bytes || shape.length === 0)) {
    const data = isText || bytes ? values : typedAs(type as NumberType, exact ?? (values as Float64Array));
    file.create_dataset({ ...layout, shape, data: data as Data });
    return new h5.Dataset(file.file_id, `/${name}`);
  }
  // h5wasm makes a dataset only from all its values, so this one starts with none and grows.
  file.create_dataset({
    ...layout,
    shape: shape.map(() => 0),
    data: (bytes ? [] : typedAs(type as NumberType, [])) as Data,
  });
  const dataset = new h5.Dataset(file.file_id, `/${name}`);
  dataset.resize(shape);
  if (bytes?.length) {
    const put = (address: bigint) => {
      h5.Module.HEAPU8.set(bytes, Number(address));
      h5.Module.set_dataset_data(file.file_id, `/${name}`, null, null, null, address);
    };
    withBytes(bytes.length, put, () => {});
  }
  return dataset;
}

/** Deflate's higher levels take several times as long, and gain a few percent on floats. */
const MOST_EFFORT = 1;

function annotate(target: h5.Group | h5.Dataset, annotations: Annotated): void {
  for (const [name, values, type, digits] of entriesOf(annotations)) {
    if (type)
      target.create_attribute(
        name,
        typedAs(type, digits ? [BigInt(digits)] : values) as Data,
        [values.length],
        DTYPES[type],
      );
    else if (values.length > 1) target.create_attribute(name, values, [values.length], "S");
    else target.create_attribute(name, values[0], [], `S${Math.max(1, new TextEncoder().encode(values[0]).length)}`);
  }
}
