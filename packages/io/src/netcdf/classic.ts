// The classic NetCDF formats: CDF-1, CDF-2 with 64-bit offsets, and CDF-5 with 64-bit sizes. All are big-endian.
import { sizeOf } from "@nanvolve/core/internal";
import { readBox, readStoredBox } from "../bytes/boxes.js";
import { widthOf } from "../bytes/samples.js";
import { checkRange, type Source, take, viewOf } from "../bytes/source.js";
import { type StoredDataset, unpacked } from "../cf/stored.js";
import { wholeBox } from "../contents/stored.js";
import type { Annotated, NumberType, Variable } from "../contents/variables.js";
import { damaged } from "../validation/errors.js";
import { annotated, decodeText, type Entry, numberEntry } from "./attributes.js";

/** The types by their codes, from 1. Those past the sixth belong to CDF-5. */
export const CLASSIC_TYPES = ["i1", "text", "i2", "i4", "f4", "f8", "u1", "u2", "u4", "i8", "u8"] as const;
export const [DIMENSIONS, VARIABLES, ATTRIBUTES] = [10, 11, 12];
export const padded = (bytes: number) => Math.ceil(bytes / 4) * 4;

const MAX_ENTRIES = 2 ** 16;
const MAX_RANK = 64;
const MAX_ATTRIBUTE_BYTES = 2 ** 24;

interface Placed extends Variable {
  offset: number;
  /** Text has one more dimension, for its characters. */
  storedShape: number[];
  isRecord: boolean;
}

const bytesOf = (type: Variable["type"]) => (type === "text" ? 1 : widthOf(type as NumberType));

export function openClassic(source: Source): StoredDataset {
  const { globals, variables, records } = readHeader(source);
  const inRecords = variables.filter(({ isRecord }) => isRecord);
  const sizes = inRecords.map(({ storedShape, type }) => sizeOf(storedShape.slice(1)) * bytesOf(type));
  // A record of only one variable is not padded.
  const recordBytes = sizes.length === 1 ? sizes[0] : sizes.reduce((sum, size) => sum + padded(size), 0);
  const count = records ?? Math.floor((source.size - (inRecords[0]?.offset ?? 0)) / recordBytes);
  for (const { shape, storedShape } of inRecords) {
    storedShape[0] = count;
    if (shape.length > 0) shape[0] = count;
  }
  const layoutOf = (variable: Placed) => {
    const { offset, storedShape: shape, isRecord } = variable;
    const type = variable.type === "text" ? "u1" : (variable.type as NumberType);
    const bytes = isRecord
      ? (count - 1) * recordBytes + sizeOf(shape.slice(1)) * widthOf(type)
      : sizeOf(shape) * widthOf(type);
    checkRange(source, offset, bytes, `the variable ${variable.name}`);
    return { offset, shape, type, littleEndian: false, recordBytes: isRecord ? recordBytes : undefined };
  };
  return {
    variables,
    groups: [["", globals]],
    valuesOf: (wanted) =>
      (wanted as Placed[]).map((variable) => {
        const values = readBox(source, layoutOf(variable), wholeBox(variable.storedShape));
        if (variable.type !== "text") return values;
        const length = variable.storedShape.at(-1) ?? 1;
        return Array.from({ length: sizeOf(variable.shape) }, (_, i) =>
          decodeText(Uint8Array.from(values.subarray(i * length, (i + 1) * length))),
        );
      }),
    stored: (variable, box) => readStoredBox(source, layoutOf(variable as Placed), box),
    read: (variable, box, packing) => unpacked(readBox(source, layoutOf(variable as Placed), box), packing),
  };
}

/** `records` is undefined for a file that was written as a stream, whose size alone gives their number. */
function readHeader(source: Source): { globals: Annotated; variables: Placed[]; records: number | undefined } {
  const version = take(source, 0, 4, "the header")[3];
  let at = 4;
  const next = (length: number) => {
    const bytes = take(source, at, length, "the header");
    at += padded(length);
    return bytes;
  };
  const whole = (isLong: boolean) => (isLong ? Number(viewOf(next(8)).getBigUint64(0)) : viewOf(next(4)).getUint32(0));
  const size = (limit: number, what: string) => {
    const value = whole(version === 5);
    if (value > limit) throw damaged(`its header claims ${value} ${what}`);
    return value;
  };
  const name = () => decodeText(next(size(1024, "letters in a name")));
  const type = () => {
    const code = whole(false);
    if (!CLASSIC_TYPES[code - 1]) throw damaged(`its header names the unknown type ${code}`);
    return CLASSIC_TYPES[code - 1];
  };
  const list = <Item>(tag: number, item: () => Item): Item[] => {
    const [found, length] = [whole(false), size(MAX_ENTRIES, "entries in a list")];
    if (found !== tag && (found !== 0 || length !== 0)) throw damaged(`its header is out of order at byte ${at}`);
    return Array.from({ length }, item);
  };
  const attributes = () =>
    annotated(
      list(ATTRIBUTES, (): Entry => {
        const [key, kind] = [name(), type()];
        const bytes = next(size(MAX_ATTRIBUTE_BYTES / bytesOf(kind), "values in an attribute") * bytesOf(kind));
        if (kind === "text") return [key, [decodeText(bytes)]];
        return numberEntry(key, bytes, kind, false);
      }),
    );
  const records = whole(version === 5);
  const dimensions = list(DIMENSIONS, () => ({ name: name(), length: whole(version === 5) }));
  const globals = attributes();
  const variables = list(VARIABLES, (): Placed => {
    const own = name();
    const used = Array.from(
      { length: size(MAX_RANK, "dimensions of a variable") },
      () => dimensions[whole(version === 5)],
    );
    if (used.some((dimension) => !dimension)) throw damaged(`its variable ${own} lies on a dimension that it lacks`);
    const [annotations, kind, , offset] = [attributes(), type(), whole(version === 5), whole(version > 1)];
    const listed = kind === "text" ? used.slice(0, -1) : used;
    return {
      name: own,
      dimensions: listed.map((dimension) => dimension.name),
      shape: listed.map(({ length }) => length),
      type: kind,
      ...annotations,
      ...(kind === "text" && { characters: { dimension: used.at(-1)?.name ?? "", length: used.at(-1)?.length || 1 } }),
      offset,
      storedShape: used.map(({ length }) => length),
      isRecord: used[0]?.length === 0,
      unlimited: listed.map(({ length }) => length === 0),
    };
  });
  return { globals, variables, records: records === (version === 5 ? 2 ** 64 : 2 ** 32 - 1) ? undefined : records };
}
