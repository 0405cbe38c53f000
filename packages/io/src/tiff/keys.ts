// GeoTIFF's directory of keys, read and written.
import type { TiffSource } from "../contents/tiff-source.js";
import type { Fields } from "./directory.js";
import type { Page } from "./tags.js";

/** A code, a list of doubles or text, by the key's number. */
export type GeoKeys = NonNullable<TiffSource["system"]>["keys"];

export const KEY = {
  model: 1024,
  raster: 1025,
  citation: 1026,
  geographic: 2048,
  datum: 2050,
  angularUnit: 2054,
  ellipsoid: 2056,
  radius: 2057,
  polarRadius: 2058,
  inverseFlattening: 2059,
  primeMeridian: 2061,
  shift: 2062,
  projected: 3072,
  projectedCitation: 3073,
  projection: 3074,
  method: 3075,
  linearUnit: 3076,
  linearUnitSize: 3077,
};

export const USER_DEFINED = 32767;
const [DOUBLES, TEXT] = [34736, 34737];

/** After four numbers of header, each key is (id, tag, count, value). With tag 0 the value is in place, and else an offset. */
export function readKeys(page: Page): GeoKeys {
  const list = page.list("GeoKeyDirectory").subarray(0, 1024);
  const keys: GeoKeys = {};
  if (list.length === 0) return keys;
  const [doubles, text] = [page.list("GeoDoubles"), page.bytes("GeoText")];
  for (let at = 4; at + 3 < list.length; at += 4) {
    const [id, tag, count, value] = list.subarray(at, at + 4);
    if (id === 0) continue;
    if (tag === 0) keys[id] = value;
    if (tag === DOUBLES) keys[id] = [...doubles.subarray(value, value + Math.min(count, 16))];
    if (tag === TEXT) keys[id] = new TextDecoder().decode(text.subarray(value, value + count)).replace(/[|\0]$/, "");
  }
  return keys;
}

export function keyFields(keys: GeoKeys): Fields {
  const directory = [1, 1, 0, Object.keys(keys).length];
  const doubles: number[] = [];
  let [text, bytes] = ["", 0];
  // Whole numbers come out of an object in ascending order, which the format asks for.
  for (const [id, value] of Object.entries(keys)) {
    if (typeof value === "number") directory.push(Number(id), 0, 1, value);
    else if (typeof value !== "string")
      directory.push(Number(id), DOUBLES, value.length, doubles.push(...value) - value.length);
    else {
      const { length } = new TextEncoder().encode(`${value}|`);
      directory.push(Number(id), TEXT, length, bytes);
      [text, bytes] = [`${text}${value}|`, bytes + length];
    }
  }
  return {
    GeoKeyDirectory: ["u2", directory],
    ...(doubles.length > 0 && { GeoDoubles: ["f8", doubles] }),
    ...(text && { GeoText: text }),
  };
}

export const numberIn = (keys: GeoKeys, id: number) => [keys[id]].flat().find((value) => typeof value === "number");

export function codeIn(keys: GeoKeys, id: number): number | undefined {
  const code = numberIn(keys, id);
  return code && code < USER_DEFINED ? code : undefined;
}
