// Reads and compresses Zarr's chunks with zarrita.

import type { FloatArray } from "@nanvolve/core";
import { advance, sameShape, sizeOf, stridesOf } from "@nanvolve/core/internal";
import * as zarr from "zarrita";
import { copyOverlap, forEachChunk } from "../bytes/boxes.js";
import { inflate } from "../bytes/inflate.js";
import { convertInto, roomFor, unclearedFor } from "../bytes/numbers.js";
import { widthOf } from "../bytes/samples.js";
import { viewOf } from "../bytes/source.js";
import { type Box, type Folder, wholeBox } from "../contents/stored.js";
import type { NumberType, SmallVariable, StoredNumbers } from "../contents/variables.js";
import { damaged, FileError, inWords, unsupported } from "../validation/errors.js";
import { checkChunks, MAX_UNPACKED_BYTES } from "../validation/limits.js";
import { plainCodecs } from "./codecs.js";
import { type Json, keyIn, type ZarrVariable } from "./metadata.js";

export { contentsOf } from "./metadata.js";

interface ByteCodec {
  encode(bytes: Uint8Array): Promise<Uint8Array>;
  decode(bytes: Uint8Array): Promise<Uint8Array>;
}

/** zarrita's own gzip has no bound on its output, and its Blosc reads on past the end of a chunk that was cut short. */
export function start(): void {
  const blosc = zarr.registry.get("blosc") as () => Promise<{ fromConfig(configuration: Json): ByteCodec }>;
  const checkedBlosc = async () => {
    const Blosc = await blosc();
    return { fromConfig: (configuration: Json) => checkingLength(Blosc.fromConfig(configuration)) } as never;
  };
  for (const name of ["blosc", "numcodecs.blosc"]) zarr.registry.set(name, checkedBlosc);
  const codec = { kind: "bytes_to_bytes", decode: (bytes: Uint8Array) => inflate(bytes, MAX_UNPACKED_BYTES) };
  for (const name of ["gzip", "zlib", "numcodecs.gzip", "numcodecs.zlib"])
    zarr.registry.set(name, async () => ({ fromConfig: () => codec }) as never);
}

/** A Blosc header gives the unpacked length at byte 4, and its own at byte 12. */
function checkingLength(codec: ByteCodec): ByteCodec {
  return {
    encode: (bytes) => codec.encode(bytes),
    decode(bytes) {
      const [unpacked, packed] = [4, 12].map((at) => (bytes.length < 16 ? -1 : viewOf(bytes).getUint32(at, true)));
      if (packed !== bytes.length || unpacked > MAX_UNPACKED_BYTES)
        throw damaged("a Blosc chunk is truncated or corrupt");
      return codec.decode(bytes);
    },
  };
}

/** The metadata in the types that zarrita knows: dates and half floats as the integers that hold them. */
function documentFor({ document, type, version, name }: ZarrVariable): Json {
  const given = document.fill_value;
  let fill = given ?? (type === "text" ? "" : 0);
  if (typeof fill === "number" && !Number.isFinite(fill)) fill = String(fill);
  if (type === "f2") {
    if (fill !== "NaN" && fill !== 0)
      throw unsupported(`half floats with a fill value of ${fill} in ${name}`, "save it as float32");
    fill = fill === 0 ? 0 : 0x7e00;
  }
  if (type === "i8" && fill === "NaT") fill = -(2 ** 63);
  if (typeof fill === "string" && fill.startsWith("0x") && type[0] === "f") {
    const bits = new DataView(new ArrayBuffer(8));
    bits.setBigUint64(0, BigInt(fill));
    fill = String(type === "f4" ? bits.getFloat32(4) : bits.getFloat64(0));
  }
  if (version === 2) {
    const dtype = String(document.dtype).replace("f2", "u2").replace(/M8.*/, "i8").replace("b1", "u1");
    return { ...document, dtype, fill_value: typeof fill === "boolean" ? Number(fill) : fill };
  }
  const { name: kind = document.data_type, configuration } = document.data_type;
  const standIns: Json = {
    float16: "uint16",
    bool: "uint8",
    "numpy.datetime64": "int64",
    fixed_length_utf32: `v2:U${configuration?.length_bytes / 4}`,
    null_terminated_bytes: `v2:S${configuration?.length_bytes}`,
  };
  return {
    ...document,
    codecs: plainCodecs(document),
    data_type: standIns[kind] ?? kind,
    fill_value: typeof fill === "boolean" ? Number(fill) : fill,
    attributes: {},
  };
}

function open(folder: Folder, variable: ZarrVariable): Promise<zarr.Array<zarr.DataType>> {
  const document = new TextEncoder().encode(JSON.stringify(documentFor(variable)));
  const keyOf = (path: string) => keyIn(variable.key, path.slice(1));
  let last: [key: string, bytes: ReturnType<Folder["get"]>] | undefined;
  const store: zarr.AsyncReadable = {
    get: async (path) => (path === "/zarr.json" || path === "/.zarray" ? document : folder.get(keyOf(path))),
    async getRange(path, range) {
      const [offset, length] =
        "suffixLength" in range ? [-range.suffixLength, range.suffixLength] : [range.offset, range.length];
      if (!folder.getRange && last?.[0] !== path) last = [path, folder.get(keyOf(path))];
      const whole = folder.getRange ? undefined : await last?.[1];
      const bytes = folder.getRange
        ? await folder.getRange(keyOf(path), offset, length)
        : whole?.slice(offset, offset < 0 ? undefined : offset + length);
      if (bytes && bytes.length < length) throw damaged(`the shard ${keyOf(path)} is truncated`);
      return bytes;
    },
  };
  return variable.version === 2
    ? zarr.open.v2(store, { kind: "array", attrs: false })
    : zarr.open.v3(store, { kind: "array" });
}

/** Gives each chunk that a box touches to `visit`. */
async function forEachStored(
  folder: Folder,
  variable: ZarrVariable,
  box: Box,
  visit: (cell: Box, chunk: zarr.Chunk<zarr.DataType>) => void,
): Promise<void> {
  const chunks = variable.chunks as number[];
  checkChunks(chunks, variable.type === "text" ? 64 : widthOf(variable.type as NumberType), box.shape);
  const array = await open(folder, variable);
  const cells: [Box, number[]][] = [];
  forEachChunk(box, chunks, (cell, index) => cells.push([cell, index]));
  for (const [cell, index] of cells) {
    const name = `chunk [${index.join(", ")}] of ${variable.name}`;
    const chunk = await array.getChunk(index).catch((error) => {
      if (zarr.isZarritaError(error, "UnknownCodecError"))
        throw unsupported(`the codec ${error.codec}`, "save it again with zstd, Blosc or gzip");
      const cause = inWords(error.cause ?? error);
      throw cause instanceof FileError || "syscall" in Object(cause)
        ? cause
        : new Error(`${name} cannot be decoded: ${(cause as Error)?.message ?? cause}`);
    });
    if (chunk.data.length !== sizeOf(chunks))
      throw damaged(`${name} has ${chunk.data.length} of its ${sizeOf(chunks)} samples`);
    visit(cell, chunk);
  }
}

/** The stored numbers, in an array of the type `as`: their own, or floats. */
export async function stored(folder: Folder, variable: ZarrVariable, box: Box, as: NumberType): Promise<StoredNumbers> {
  let data: StoredNumbers | undefined;
  let scratch: StoredNumbers | undefined;
  await forEachStored(folder, variable, box, (cell, chunk) => {
    let values = chunk.data as StoredNumbers;
    if (values.constructor !== roomFor(as, 0).constructor) {
      const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
      values = scratch ??= roomFor(as, values.length);
      convertInto(values, bytes, variable.type as NumberType);
    }
    values = rowMajor(values, cell.shape, chunk.stride);
    // On a disk, nobody else holds the bytes of a chunk that is not compressed.
    const isOwn = values.byteLength === values.buffer.byteLength && folder.path !== undefined;
    if (isOwn && sameShape(cell.first, box.first) && sameShape(cell.shape, box.shape)) data = values;
    else {
      data ??= unclearedFor(as, sizeOf(box.shape));
      copyOverlap({ ...cell, data: values }, { ...box, data });
    }
  });
  return data ?? roomFor(as, 0);
}

function rowMajor(values: StoredNumbers, shape: number[], strides: number[]): StoredNumbers {
  if (sameShape(strides, stridesOf(shape))) return values;
  const out = values.slice();
  const [length, step] = [shape[shape.length - 1], strides[shape.length - 1]];
  const index = shape.slice(0, -1).fill(0);
  for (let at = 0; at < out.length; advance(index, shape)) {
    const start = index.reduce((sum, i, axis) => sum + i * strides[axis], 0);
    for (let i = 0; i < length; i++) out[at++] = values[start + i * step];
  }
  return out;
}

export function valuesOf(folder: Folder, variables: ZarrVariable[]): Promise<(SmallVariable["values"] | undefined)[]> {
  const values = async (variable: ZarrVariable) =>
    variable.type === "text"
      ? textsOf(folder, variable).catch(() => undefined)
      : ((await stored(
          folder,
          variable,
          wholeBox(variable.shape),
          variable.type === "f4" ? "f4" : "f8",
        )) as FloatArray);
  return Promise.all(variables.map(values));
}

async function textsOf(folder: Folder, variable: ZarrVariable): Promise<string[]> {
  const { shape } = variable;
  const texts: string[] = new Array(sizeOf(shape)).fill("");
  const strides = stridesOf(shape);
  await forEachStored(folder, variable, wholeBox(shape), ({ first, shape: lengths }, { data, stride }) => {
    const list = [...(data as Iterable<unknown>)];
    const index = shape.map(() => 0);
    const inside = lengths.map((length, axis) => Math.min(length, shape[axis] - first[axis]));
    do {
      const place = index.reduce((sum, i, axis) => sum + (first[axis] + i) * strides[axis], 0);
      texts[place] = String(list[index.reduce((sum, i, axis) => sum + i * stride[axis], 0)]);
    } while (advance(index, inside));
  });
  return texts;
}

/** Each block, compressed by one of zarrita's codecs. */
export async function compress(name: string, configuration: Json, blocks: Uint8Array[]): Promise<Uint8Array[]> {
  const codec = (await zarr.registry.get(name)?.())?.fromConfig(configuration, {} as never) as unknown as ByteCodec;
  const packed: Uint8Array[] = [];
  for (const block of blocks) packed.push(await codec.encode(block));
  return packed;
}
