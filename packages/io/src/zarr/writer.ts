// Writes a Zarr store as xarray does: one group, with consolidated metadata and each version's default compressor.
import type { FloatArray } from "@nanvolve/core";
import { sizeOf } from "@nanvolve/core/internal";
import { copyOverlap, forEachChunk, overlapOf } from "../bytes/boxes.js";
import { bytesAs } from "../bytes/numbers.js";
import { concat, latin1 } from "../bytes/source.js";
import { without } from "../cf/labels.js";
import { blockOf, layoutFor } from "../cf/outline.js";
import type { Outline } from "../contents/format.js";
import { type ArrayWriter, type Box, type FolderSink, wholeBox } from "../contents/stored.js";
import type { Companion, NumberType, Variable } from "../contents/variables.js";
import { tasksOf } from "../libraries/tasks.js";
import { DATA_TYPES, type Json, type ZarrVariable } from "./metadata.js";

const tasks = tasksOf<typeof import("./zarr-tasks.js")>("Zarr");

const CHUNKS_IN_SHARD = 8;

const ZSTD = { name: "zstd", configuration: { level: 1, checksum: false } };
const BLOSC = { name: "blosc", configuration: { cname: "lz4", clevel: 5, shuffle: 1, blocksize: 0 } };
const BYTES = { name: "bytes", configuration: { endian: "little" } };

/** How one array is cut. Each file holds a `block`: one chunk, or a shard of several. */
interface Cutting {
  chunks: number[];
  block: number[];
  isSharded: boolean;
}

export function zarrWriter(outline: Outline, sink: FolderSink, version: 2 | 3): ArrayWriter {
  const { globals, companions, arrays, place } = layoutFor(outline);
  const [main, ...extras] = arrays;
  const { name: codec, configuration } = version === 2 ? BLOSC : ZSTD;
  const isSharded = version === 3 && Boolean((outline.source?.cf?.variable as ZarrVariable | undefined)?.isSharded);
  const cutting = { chunks: main.chunks as number[], block: blockOf(main, isSharded ? CHUNKS_IN_SHARD : 1), isSharded };
  const putBlock = (name: string, index: number[], bytes: Uint8Array) =>
    sink.put(`${name}/${version === 2 ? index.join(".") || "0" : ["c", ...index].join("/")}`, bytes);
  const write = ({ name, type, shape }: Variable, box: Box, data: FloatArray) =>
    forEachChunk(box, cutting.block, (block, index) => {
      const chunks: Uint8Array[] = [];
      forEachChunk(block, cutting.chunks, (cell) => {
        const values = new (type === "f4" ? Float32Array : Float64Array)(sizeOf(cell.shape)).fill(Number.NaN);
        if (overlapOf(cell, wholeBox(shape)).shape.every((length) => length > 0))
          copyOverlap({ ...box, data }, { ...cell, data: values });
        chunks.push(new Uint8Array(values.buffer));
      });
      const packed = tasks.compress(codec, configuration, chunks);
      putBlock(name, index, cutting.isSharded ? shardOf(packed) : packed[0]);
    });
  const packed = tasks.compress(codec, configuration, companions.map(bytesOf));
  for (const [index, { name, shape }] of companions.entries())
    putBlock(
      name,
      shape.map(() => 0),
      packed[index],
    );
  for (const [index, extra] of extras.entries()) write(extra, wholeBox(extra.shape), outline.extras[index].data);
  const described = [
    ...companions.map((one) => [one, { chunks: one.shape, block: one.shape, isSharded: false }] as const),
    ...arrays.map((one) => [one, cutting] as const),
  ];
  const documents =
    version === 2 ? documents2(globals.attributes, described) : documents3(globals.attributes, described);
  for (const [key, document] of Object.entries(documents)) sink.put(key, new TextEncoder().encode(toJson(document)));
  const axes = place({ first: [], shape: outline.shape.map((_, axis) => -1 - axis) }).shape;
  return {
    chunks: cutting.block.filter((_, dimension) => axes[dimension] < 0),
    write: (box, data) => write(main, place(box), data),
    finish() {},
  };
}

/** The chunks, and then the offset and length of each. */
function shardOf(chunks: Uint8Array[]): Uint8Array {
  let end = 0;
  const index = chunks.flatMap(({ length }) => {
    end += length;
    return [end - length, length];
  });
  return concat([...chunks, bytesAs("u8", index, true)]);
}

/** Texts are their number, and then the length and the UTF-8 of each. */
function bytesOf({ type, values }: Companion): Uint8Array {
  if (!Array.isArray(values)) return bytesAs(type as NumberType, values, true);
  const texts = values.map((text) => new TextEncoder().encode(text));
  return concat([
    bytesAs("u4", [texts.length], true),
    ...texts.flatMap((text) => [bytesAs("u4", [text.length], true), text]),
  ]);
}

/** NaN and Infinity are bare, as Python writes and reads them. */
function toJson(document: Json): string {
  const marked = (_: string, value: unknown) =>
    typeof value === "number" && !Number.isFinite(value)
      ? `\0${value}`
      : ArrayBuffer.isView(value)
        ? [...(value as Float64Array)]
        : value;
  return JSON.stringify(document, marked, 2).replace(/"\\u0000(NaN|-?Infinity)"/g, "$1");
}

type Described = readonly (readonly [Variable, Cutting])[];

const storedType = ({ type }: Variable) => (type === "f2" ? "f4" : type);
const fillOf = (value: unknown) => (typeof value === "number" && !Number.isFinite(value) ? String(value) : value);

function documents2(globals: Json, described: Described): Record<string, Json> {
  const metadata: Record<string, Json> = { ".zgroup": { zarr_format: 2 }, ".zattrs": globals };
  for (const [variable, { chunks }] of described) {
    const { name, shape, attributes, dimensions } = variable;
    const type = storedType(variable);
    metadata[`${name}/.zattrs`] = { ...without(attributes, ["_FillValue"]), _ARRAY_DIMENSIONS: dimensions };
    metadata[`${name}/.zarray`] = {
      zarr_format: 2,
      shape,
      chunks,
      dtype: type === "text" ? "|O" : `${type[1] === "1" ? "|" : "<"}${type}`,
      fill_value: type === "text" ? null : (fillOf(attributes._FillValue) ?? null),
      order: "C",
      filters: type === "text" ? [{ id: "vlen-utf8" }] : null,
      compressor: { id: BLOSC.name, ...BLOSC.configuration },
    };
  }
  return { ...metadata, ".zmetadata": { zarr_consolidated_format: 1, metadata } };
}

function documents3(globals: Json, described: Described): Record<string, Json> {
  const entries = described.map(([variable, { chunks, block, isSharded }]) => {
    const { name, shape, attributes, dimensions } = variable;
    const type = storedType(variable);
    const codecs = [type === "text" ? { name: "vlen-utf8", configuration: {} } : BYTES, ZSTD];
    const sharding = { chunk_shape: chunks, codecs, index_codecs: [BYTES], index_location: "end" };
    const fill = attributes._FillValue;
    const isFloat = type[0] === "f";
    const document = {
      zarr_format: 3,
      node_type: "array",
      shape,
      data_type: Object.keys(DATA_TYPES).find((key) => DATA_TYPES[key] === type) ?? "string",
      chunk_grid: { name: "regular", configuration: { chunk_shape: block } },
      chunk_key_encoding: { name: "default", configuration: { separator: "/" } },
      fill_value: type === "text" ? "" : isFloat ? "NaN" : 0,
      codecs: isSharded ? [{ name: "sharding_indexed", configuration: sharding }] : codecs,
      attributes: {
        ...attributes,
        ...(isFloat && typeof fill === "number" && { _FillValue: btoa(latin1(bytesAs("f8", [fill], true))) }),
      },
      dimension_names: dimensions,
    };
    return [name, document] as const;
  });
  const consolidated = { kind: "inline", must_understand: false, metadata: Object.fromEntries(entries) };
  return {
    ...Object.fromEntries(entries.map(([name, document]) => [`${name}/zarr.json`, document])),
    "zarr.json": { zarr_format: 3, node_type: "group", attributes: globals, consolidated_metadata: consolidated },
  };
}
