// Attributes as NetCDF stores them: a list of numbers of one type, or of texts.
import { convertInto, roomFor } from "../bytes/numbers.js";
import { widthOf } from "../bytes/samples.js";
import { legalName } from "../cf/names.js";
import type { Annotated, NumberType, SmallVariable } from "../contents/variables.js";

export type Entry =
  | [name: string, values: string[], type?: undefined, digits?: undefined]
  | [name: string, values: number[], type: NumberType, digits?: string];

export function numberEntry(name: string, bytes: Uint8Array, type: NumberType, littleEndian: boolean): Entry {
  const numbers = roomFor(type, bytes.length / widthOf(type));
  convertInto(numbers, bytes.slice(), type, littleEndian);
  const values = Array.from(numbers as ArrayLike<number | bigint>, Number);
  const isRounded = typeof numbers[0] === "bigint" && values.length === 1 && !Number.isSafeInteger(values[0]);
  return [name, values, type, isRounded ? String(numbers[0]) : undefined];
}

/** Up to the first NUL. Text that is not UTF-8 is Latin-1, as older programs wrote it. */
export function decodeText(bytes: Uint8Array): string {
  const text = bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes;
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(text);
  } catch {
    return new TextDecoder("latin1").decode(text);
  }
}

/** A list of one value is that value. `_Encoding` is left out, since text is decoded on reading. */
export function annotated(stored: Entry[]): Annotated {
  const entries = stored.filter(([name]) => !RESERVED.test(name) && name !== "_Encoding");
  const digits = entries.flatMap(([name, , , own]) => (own ? [[name, own]] : []));
  return {
    ...(stored.some(([name]) => name === "_Encoding") && { isEncoded: true }),
    ...(digits.length > 0 && { digits: Object.fromEntries(digits) }),
    attributes: Object.fromEntries(entries.map(([name, values]) => [name, values.length === 1 ? values[0] : values])),
    types: Object.fromEntries(entries.flatMap(([name, , type]) => (type ? [[name, type]] : []))),
  };
}

/** The attributes that HDF5's scales and the NetCDF library keep for themselves. */
const RESERVED =
  /^(CLASS|NAME|DIMENSION_LIST|DIMENSION_LABELS|REFERENCE_LIST|_Netcdf4\w+|_NCProperties|_nc3_strict|_IsNetcdf4|_SuperblockVersion|_Format|_Codecs|_ARRAY_DIMENSIONS)$/;

/** Whether a type holds these numbers exactly. */
export function holds(type: NumberType, values: ArrayLike<number> & Iterable<number>): boolean {
  const top = 256 ** Number(type[1]);
  const [low, high] = type[0] === "u" ? [0, top] : [-top / 2, top / 2];
  for (const value of values) {
    const fits =
      type[0] === "f"
        ? type === "f8" || Object.is(Math.fround(value), value)
        : Number.isInteger(value) && value >= low && value < high;
    if (!fits) return false;
  }
  return true;
}

/** Numbers keep their type while it holds them. What NetCDF has no type for is written as JSON. */
export function entriesOf({ attributes, types = {}, digits = {} }: Annotated): Entry[] {
  const entries = Object.entries(attributes).flatMap(([key, value]): Entry[] => {
    if (value === undefined || value === null) return [];
    const name = RESERVED.test(key)
      ? `${key.replace(/^_/, "")}_`
      : /^\w[\w.@+: -]*(?<! )$/.test(key)
        ? key
        : legalName(key);
    const values: unknown[] = ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : [value].flat();
    if (values.length > 0 && values.every((one) => typeof one === "string")) return [[name, values as string[]]];
    if (values.length === 0 || !values.every((one) => typeof one === "number"))
      return [[name, [JSON.stringify(value)]]];
    if (Object.hasOwn(digits, key) && value === Number(digits[key])) return [[name, [value], types[key], digits[key]]];
    const given = Object.hasOwn(types, key) ? [types[key] === "f2" ? "f4" : types[key]] : ["i4"];
    return [
      [name, values as number[], (given as NumberType[]).find((type) => holds(type, values as number[])) ?? "f8"],
    ];
  });
  return [...new Map(entries.map((entry) => [entry[0], entry])).values()];
}

/** Text as NetCDF's letters, along one more dimension. Text that was not stored so says that it is UTF-8. */
export function withCharacters(variable: SmallVariable): SmallVariable & { bytes: Uint8Array } {
  const { characters, isEncoded, dimensions, shape, attributes } = variable;
  const texts = (variable.values as string[]).map((text) => new TextEncoder().encode(text));
  const length = texts.reduce((most, text) => Math.max(most, text.length), characters?.length ?? 1);
  const bytes = new Uint8Array(length * texts.length);
  for (const [i, text] of texts.entries()) bytes.set(text, i * length);
  const dimension = length === characters?.length ? characters.dimension : `string${length}`;
  return {
    ...variable,
    ...(dimension && { dimensions: [...dimensions, dimension], shape: [...shape, length] }),
    attributes: { ...attributes, ...((isEncoded || !characters) && { _Encoding: "utf-8" }) },
    bytes,
  };
}
