// The metadata of a Zarr store that is written.
import { bytesAs } from "../bytes/numbers.js";
import { latin1 } from "../bytes/source.js";
import { namedDimensions } from "../cf/dataset.js";
import type { Structure } from "../contents/structure.js";
import type { Annotated, Variable } from "../contents/variables.js";
import { DATA_TYPES, type Json, keyIn } from "./metadata.js";

export const ZSTD = { name: "zstd", configuration: { level: 1, checksum: false } };
export const BLOSC = { name: "blosc", configuration: { cname: "lz4", clevel: 5, shuffle: 1, blocksize: 0 } };
const BYTES = { name: "bytes", configuration: { endian: "little" } };

/** How one array is cut. Each file holds a `block`: one chunk, or a shard of several. */
export interface Cutting {
  chunks: number[];
  block: number[];
  isSharded: boolean;
}

/** JSON that is written as it is: NaN, an integer too large for a double, or a document of the source. */
class Verbatim {
  constructor(readonly text: string) {}
}

/** NaN and Infinity are bare, as Python writes and reads them. */
function toJson(document: unknown): string {
  const texts: string[] = [];
  const marked = (_: string, value: unknown) => {
    if (ArrayBuffer.isView(value)) return [...(value as Float64Array)];
    const isBare = value instanceof Verbatim || (typeof value === "number" && !Number.isFinite(value));
    return isBare ? `\0${texts.push(value instanceof Verbatim ? value.text : String(value)) - 1}` : value;
  };
  return JSON.stringify(document, marked, 2).replace(/"\\u0000(\d+)"/g, (whole, index) => texts[index] ?? whole);
}

function attributesOf({ attributes, digits = {} }: Annotated): Json {
  const exact = Object.entries(digits).filter(([key, text]) => attributes[key] === Number(text));
  return { ...attributes, ...Object.fromEntries(exact.map(([key, text]) => [key, new Verbatim(text)])) };
}

/** Each file of metadata, by its key. `copied` has the source's own files for the arrays that were copied as they are. */
export function documentsOf(
  { groups, variables }: Structure,
  version: 2 | 3,
  cuttingOf: (variable: Variable) => Cutting,
  copied: Map<Variable, Record<string, string>>,
): Record<string, string> {
  const documents: Record<string, unknown> = {};
  const add = (folder: string, files: Json) => {
    for (const [file, document] of Object.entries(files)) documents[keyIn(folder, file)] = document;
  };
  for (const [path, group] of groups) {
    const attributes = attributesOf(group);
    add(
      path,
      version === 2
        ? { ".zgroup": { zarr_format: 2 }, ".zattrs": attributes }
        : { "zarr.json": { zarr_format: 3, node_type: "group", attributes } },
    );
  }
  for (const variable of variables) {
    const texts = Object.entries(copied.get(variable) ?? {}).map(([file, text]) => [file, new Verbatim(text)]);
    add(
      variable.name,
      texts.length > 0 ? Object.fromEntries(texts) : (version === 2 ? array2 : array3)(variable, cuttingOf(variable)),
    );
  }
  if (version === 2) documents[".zmetadata"] = { zarr_consolidated_format: 1, metadata: { ...documents } };
  else {
    const inner = Object.entries(documents).filter(([key]) => key !== "zarr.json");
    const metadata = Object.fromEntries(inner.map(([key, document]) => [key.replace(/\/zarr\.json$/, ""), document]));
    Object.assign(documents["zarr.json"] as Json, {
      consolidated_metadata: { kind: "inline", must_understand: false, metadata },
    });
  }
  return Object.fromEntries(Object.entries(documents).map(([key, document]) => [key, toJson(document)]));
}

const storedType = ({ type }: Variable) => (type === "f2" ? "f4" : type);

function array2(variable: Variable, { chunks }: Cutting): Json {
  const type = storedType(variable);
  const { _FillValue: fill = null, ...attributes } = attributesOf(variable);
  const document = {
    zarr_format: 2,
    shape: variable.shape,
    chunks,
    dtype: type === "text" ? "|O" : `${type[1] === "1" ? "|" : "<"}${type}`,
    fill_value: type === "text" ? null : typeof fill === "number" && !Number.isFinite(fill) ? String(fill) : fill,
    order: "C",
    filters: type === "text" ? [{ id: "vlen-utf8" }] : null,
    compressor: { id: BLOSC.name, ...BLOSC.configuration },
  };
  return { ".zattrs": { ...attributes, _ARRAY_DIMENSIONS: namedDimensions(variable) }, ".zarray": document };
}

function array3(variable: Variable, { chunks, block, isSharded }: Cutting): Json {
  const type = storedType(variable);
  const codecs = [type === "text" ? { name: "vlen-utf8", configuration: {} } : BYTES, ZSTD];
  const sharding = { chunk_shape: chunks, codecs, index_codecs: [BYTES], index_location: "end" };
  const attributes = attributesOf(variable);
  const isFloat = type[0] === "f";
  if (isFloat && typeof attributes._FillValue === "number")
    attributes._FillValue = btoa(latin1(bytesAs("f8", [attributes._FillValue], true)));
  const document = {
    zarr_format: 3,
    node_type: "array",
    shape: variable.shape,
    data_type: Object.keys(DATA_TYPES).find((key) => DATA_TYPES[key] === type) ?? "string",
    chunk_grid: { name: "regular", configuration: { chunk_shape: block } },
    chunk_key_encoding: { name: "default", configuration: { separator: "/" } },
    fill_value: type === "text" ? "" : isFloat ? "NaN" : 0,
    codecs: isSharded ? [{ name: "sharding_indexed", configuration: sharding }] : codecs,
    attributes,
    dimension_names: namedDimensions(variable),
  };
  return { "zarr.json": document };
}
