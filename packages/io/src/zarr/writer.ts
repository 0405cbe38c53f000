// Writes a Zarr store as xarray does: with consolidated metadata, and each version's default compressor.
import { sizeOf } from "@nanvolve/core/internal";
import { copyOverlap, forEachChunk, overlapOf } from "../bytes/boxes.js";
import { bytesAs, roomFor, typedAs } from "../bytes/numbers.js";
import { release } from "../bytes/release.js";
import { concat } from "../bytes/source.js";
import { blockOf } from "../cf/outline.js";
import { type Folder, type FolderSink, wholeBox } from "../contents/stored.js";
import type { DatasetWriter, Structure } from "../contents/structure.js";
import type { NumberType, SmallVariable, Variable } from "../contents/variables.js";
import { crewFor } from "../libraries/crew.js";
import { giving, tasksOf } from "../libraries/tasks.js";
import { BLOSC, type Cutting, documentsOf, ZSTD } from "./documents.js";
import { keyIn, type ZarrVariable } from "./metadata.js";

const tasks = tasksOf<typeof import("./zarr-tasks.js")>("Zarr");

const CHUNKS_IN_SHARD = 8;

/** The nanoseconds that packing a sample takes. */
const COST = 15;

/** Without a `version` it is that of the source, or else 3. */
export function zarrWriter(structure: Structure, sink: FolderSink, given?: 2 | 3): DatasetWriter {
  const model = structure.model as ZarrVariable | undefined;
  const version = given ?? model?.version ?? 3;
  const { name: codec, configuration } = version === 2 ? BLOSC : ZSTD;
  const cuttingOf = (variable: Variable): Cutting => {
    const chunks = ("values" in variable ? variable.shape : (variable.chunks as number[])).map((length) =>
      Math.max(1, length),
    );
    const isSharded = version === 3 && Boolean(model?.isSharded) && !("values" in variable);
    return { chunks, block: isSharded ? blockOf(variable, CHUNKS_IN_SHARD) : chunks, isSharded };
  };
  const putBlock = (name: string, index: number[], bytes: Uint8Array) =>
    sink.put(`${name}/${version === 2 ? index.join(".") || "0" : ["c", ...index].join("/")}`, bytes);
  const small = structure.variables.filter((own): own is SmallVariable => "values" in own && sizeOf(own.shape) > 0);
  const packed = tasks.compress(codec, configuration, small.map(bytesOf));
  for (const [index, { name, shape }] of small.entries()) putBlock(name, wholeBox(shape).first, packed[index]);
  const verbatim = new Map<Variable, Record<string, string>>();
  return {
    blockOf: (variable) => cuttingOf(variable).block,
    write(variable, box, data) {
      const { name, shape } = variable;
      const type = variable.type as NumberType;
      const { chunks, block, isSharded } = cuttingOf(variable);
      const numbers = type[0] === "f" ? data : typedAs(type, data);
      const work = { module: "Zarr", task: "compress", here: tasks.compress, isRemote: true, bytes: 4 * sizeOf(block) };
      const crew = crewFor(work, sizeOf(box.shape) > sizeOf(block) ? COST * sizeOf(box.shape) : 0);
      forEachChunk(box, block, (outer, index) => {
        const cells: Uint8Array[] = [];
        forEachChunk(outer, chunks, (cell) => {
          const values = roomFor(type, sizeOf(cell.shape));
          if (overlapOf(cell, wholeBox(shape)).shape.every((length) => length > 0))
            copyOverlap({ ...box, data: numbers }, { ...cell, data: values });
          cells.push(new Uint8Array(values.buffer));
        });
        crew.add([codec, configuration, giving(cells, cells)], (parts) => {
          putBlock(name, index, isSharded ? shardOf(parts) : parts[0]);
          release(parts.map(({ buffer }) => buffer as ArrayBuffer));
        });
      });
      crew.finish();
    },
    *copy(variable, folder) {
      const texts: Record<string, string> = {};
      verbatim.set(variable, texts);
      const fetch = (file: string) => folder.get(keyIn((variable as ZarrVariable).key, file)) as Uint8Array | undefined;
      for (const file of version === 2 ? [".zarray", ".zattrs"] : ["zarr.json"])
        texts[file] = new TextDecoder().decode(fetch(file)) || "{}";
      for (const file of filesOf(variable as ZarrVariable)) {
        const bytes = fetch(file);
        if (bytes) yield sink.put(`${variable.name}/${file}`, bytes);
      }
    },
    finish() {
      const documents = documentsOf(structure, version, cuttingOf, verbatim);
      for (const [key, text] of Object.entries(documents)) sink.put(key, new TextEncoder().encode(text));
    },
  };
}

/** Whether an array of this store can be copied file by file, whatever its type and codecs. */
export const isCopiable = (variable: Variable, folder: Partial<Folder>, version?: 2 | 3) =>
  folder.path !== undefined && (variable as ZarrVariable).version === (version ?? (variable as ZarrVariable).version);

/** The names that an array's chunks or shards have, if they were written. */
function filesOf({ document, version, shape }: ZarrVariable): string[] {
  const { name = "default", configuration } =
    version === 2 ? { name: "v2", configuration: undefined } : (document.chunk_key_encoding ?? {});
  const separator = document.dimension_separator ?? configuration?.separator ?? (name === "v2" ? "." : "/");
  const files: string[] = [];
  if (shape.includes(0)) return files;
  forEachChunk(wholeBox(shape), document.chunks ?? document.chunk_grid.configuration.chunk_shape, (_, index) =>
    files.push(name === "v2" ? index.join(separator) || "0" : ["c", ...index].join(separator)),
  );
  return files;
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
function bytesOf({ type, values, exact }: SmallVariable): Uint8Array {
  if (!Array.isArray(values)) return bytesAs(type as NumberType, exact ?? values, true);
  const texts = values.map((text) => new TextEncoder().encode(text));
  return concat([
    bytesAs("u4", [texts.length], true),
    ...texts.flatMap((text) => [bytesAs("u4", [text.length], true), text]),
  ]);
}
