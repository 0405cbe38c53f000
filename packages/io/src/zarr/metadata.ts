// A Zarr store's metadata, of version 2 or 3, as variables.

import type { Contents } from "../cf/dataset.js";
import type { Folder } from "../contents/stored.js";
import type { Annotated, NumberType, Variable } from "../contents/variables.js";
import { damaged, refused, unsupported } from "../validation/errors.js";

// biome-ignore lint/suspicious/noExplicitAny: JSON from a file, which is checked where it is used
export type Json = Record<string, any>;

export interface ZarrVariable extends Variable {
  /** Its folder's key. */
  key: string;
  version: 2 | 3;
  isSharded: boolean;
  /** Its metadata, without the attributes. */
  document: Json;
}

export const DATA_TYPES: Record<string, NumberType> = {
  uint8: "u1",
  bool: "u1",
  int8: "i1",
  uint16: "u2",
  int16: "i2",
  uint32: "u4",
  int32: "i4",
  uint64: "u8",
  int64: "i8",
  float16: "f2",
  float32: "f4",
  float64: "f8",
};

const TIME_UNITS: Record<string, string> = {
  D: "days",
  h: "hours",
  m: "minutes",
  s: "seconds",
  ms: "milliseconds",
  us: "microseconds",
  ns: "nanoseconds",
};
const MAX_NODES = 2 ** 16;
const MAX_DEPTH = 32;

export const keyIn = (folder: string, name: string) => (folder === "" ? name : `${folder}/${name}`);

/** Undefined unless it is a JSON object. Python writes NaN and Infinity bare, which JSON does not allow. */
export function parseDocument(bytes: Uint8Array): Json | undefined {
  const text = new TextDecoder()
    .decode(bytes)
    .replace(/"(?:[^"\\]|\\.)*"|(NaN|-?Infinity)/g, (whole, word) => (word ? `"\\u0000${word}"` : whole));
  try {
    const found = JSON.parse(text, (_, value) =>
      typeof value === "string" && value[0] === "\0" ? Number(value.slice(1)) : value,
    );
    return isObject(found) ? found : undefined;
  } catch {
    return undefined;
  }
}

async function documentAt(folder: Folder, key: string): Promise<Json | undefined> {
  const bytes = await folder.get(key);
  const document = bytes && parseDocument(bytes);
  if (bytes && !document) throw damaged(`${key} is not a JSON object`);
  return document;
}

const isObject = (value: unknown): value is Json =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const attributesOf = (value: unknown): Annotated["attributes"] => (isObject(value) ? value : {});

/** `name` is what a store that is one bare array calls it. */
export async function contentsOf(folder: Folder, name: string): Promise<Contents> {
  const contents: Contents = { variables: [], groups: [] };
  const visit = async (key: string, depth: number): Promise<boolean> => {
    const modern = await documentAt(folder, keyIn(key, "zarr.json"));
    const array = modern ? modern.node_type === "array" && modern : await documentAt(folder, keyIn(key, ".zarray"));
    if (!modern && !array && !(await folder.get(keyIn(key, ".zgroup")))) return false;
    const attributes = attributesOf(modern ? modern.attributes : await documentAt(folder, keyIn(key, ".zattrs")));
    if (array) contents.variables.push(variableOf(key || name, key, array, attributes, modern ? 3 : 2));
    else contents.groups.push([key, { attributes }]);
    if (depth > MAX_DEPTH || contents.groups.length + contents.variables.length > MAX_NODES)
      throw refused(
        `has more than ${MAX_NODES} arrays and groups, or a link that leads back into it`,
        "read one of its folders",
      );
    for (const child of array ? [] : [...(await folder.list(key))].sort()) await visit(keyIn(key, child), depth + 1);
    return true;
  };
  if (!(await visit("", 0)))
    throw refused("is a folder, but not a Zarr store: it has no zarr.json, .zgroup or .zarray", "pass a file");
  return contents;
}

function variableOf(
  name: string,
  key: string,
  metadata: Json,
  given: Annotated["attributes"],
  version: 2 | 3,
): ZarrVariable {
  const { attributes: _, ...document } = metadata;
  const { _ARRAY_DIMENSIONS: listed, ...attributes } = given;
  const { shape } = document;
  if (version === 3 && document.chunk_grid?.name !== "regular" && typeof document.chunk_grid?.name === "string")
    throw unsupported(`a ${document.chunk_grid.name} grid of chunks`, "save it again with regular chunks");
  const sharding =
    Array.isArray(document.codecs) && document.codecs.find((codec) => codec?.name === "sharding_indexed");
  const chunks = version === 2 ? document.chunks : (sharding || document.chunk_grid)?.configuration?.chunk_shape;
  const isList = (list: unknown, least: number) =>
    Array.isArray(list) && list.length <= 64 && list.every((length) => Number.isSafeInteger(length) && length >= least);
  if (!isList(shape, 0) || !isList(chunks, shape.includes(0) ? 0 : 1) || chunks.length !== shape.length)
    throw damaged(`the metadata of ${name} lacks a proper shape, or chunks`);
  const names = version === 2 ? listed : (document.dimension_names ?? listed);
  const dimensions = shape.map((_: number, axis: number) =>
    typeof names?.[axis] === "string" && Array.isArray(names) ? names[axis] : "",
  );
  const { type, unit } = typeOf(version === 2 ? document.dtype : document.data_type);
  if (unit) Object.assign(attributes, { units: `${unit} since 1970-01-01`, calendar: "proleptic_gregorian" });
  // In version 2 xarray keeps its _FillValue as the array's own. In a bare array that is only what an absent chunk holds.
  const isCoordinate = dimensions.length === 1 && name.endsWith(dimensions[0]);
  const fill = document.fill_value ?? undefined;
  if (
    version === 2 &&
    listed &&
    fill !== undefined &&
    type !== "text" &&
    document.dtype !== "|b1" &&
    !(isCoordinate && fill === 0)
  )
    attributes._FillValue = Number(fill);
  // In version 3 it gives a float's as the base 64 of a little-endian double.
  if (typeof attributes._FillValue === "string" && /^[\w+/]{11}=$/.test(attributes._FillValue))
    attributes._FillValue = new DataView(
      Uint8Array.from(atob(attributes._FillValue), (letter) => letter.charCodeAt(0)).buffer,
    ).getFloat64(0, true);
  const codecs = JSON.stringify([document.compressor, document.codecs]);
  const compression = /zstd|blosc|gzip|zlib|lz4/.test(codecs) ? { level: 1, shuffle: true } : undefined;
  return {
    name,
    key,
    compression,
    dimensions,
    shape,
    chunks,
    type,
    attributes,
    version,
    isSharded: Boolean(sharding),
    document,
  };
}

/** `unit` is that of NumPy's dates, which are integers. */
function typeOf(dtype: unknown): { type: Variable["type"]; unit?: string } {
  const { name = dtype, configuration } = isObject(dtype) ? dtype : ({} as Json);
  const code = String(name).replace(/^[<>|]/, "");
  const time =
    name === "numpy.datetime64" && configuration?.scale_factor === 1
      ? configuration.unit
      : /^M8\[(\w+)]$/.exec(code)?.[1];
  if (Object.hasOwn(TIME_UNITS, time)) return { type: "i8", unit: TIME_UNITS[time] };
  if (/^([SU]\d+|O|string|fixed_length_utf32|null_terminated_bytes)$/.test(code)) return { type: "text" };
  const known = Object.hasOwn(DATA_TYPES, code)
    ? DATA_TYPES[code]
    : Object.values(DATA_TYPES).find((type) => type === code);
  return { type: code === "b1" ? "u1" : (known ?? "other") };
}
