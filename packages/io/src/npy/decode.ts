import { describe, sizeOf, stridesOf, toArray } from "@nanvolve/core/internal";
import { readBox } from "../bytes/boxes.js";
import { allocate, isSampleType, type SampleType, widthOf } from "../bytes/samples.js";
import { checkRange, latin1, type Source, take, viewOf } from "../bytes/source.js";
import { fileLabels, imageInfo, indexAxes } from "../contents/labels.js";
import type { StoredArray } from "../contents/stored.js";
import type { HduInfo } from "../contents/types.js";
import { damaged, unsupported } from "../validation/errors.js";
import { checkClaim, MAX_STORED_SAMPLES } from "../validation/limits.js";

const OTHER_KINDS: Record<string, string> = {
  c: "complex numbers",
  O: "pickled objects",
  S: "strings",
  U: "strings",
  M: "dates",
  m: "time spans",
  f: "extended-precision floats",
};

export function openNpy(source: Source): StoredArray {
  const { isFortran, ...layout } = readHeader(source);
  const { shape, type } = layout;
  const reversed = (list: readonly number[]) => [...list].reverse();
  return {
    labels: fileLabels("npy", shape, indexAxes(shape)),
    isFloat32: allocate(type, 0).BYTES_PER_ELEMENT === 4,
    read(box) {
      if (!isFortran) return readBox(source, layout, box);
      const turned = { first: reversed(box.first), shape: reversed(box.shape) };
      const data = readBox(source, { ...layout, shape: reversed(shape) }, turned);
      return toArray({ data, shape: box.shape, stride: stridesOf(turned.shape).reverse() }, "array").data;
    },
  };
}

export const inspectNpy = (source: Source): HduInfo[] => [imageInfo(readHeader(source).shape)];

interface NpyHeader {
  type: SampleType;
  littleEndian: boolean;
  isFortran: boolean;
  shape: number[];
  offset: number;
}

/** After the magic string and version comes a Python dictionary, which is matched and never evaluated. */
export function readHeader(source: Source): NpyHeader {
  const lead = viewOf(take(source, 0, 12, "the header"));
  const version = lead.getUint8(6);
  if (version < 1 || version > 3) throw unsupported(`version ${version} of .npy`, "save it again with numpy.save");
  const [start, length] = version === 1 ? [10, lead.getUint16(8, true)] : [12, lead.getUint32(8, true)];
  const text = latin1(take(source, start, Math.min(length, 2 ** 16), "the header")).replaceAll('"', "'");
  if (/'descr': *\[/.test(text)) throw unsupported("a structured dtype", "save one field of it with numpy.save");
  const [, order, code] = /'descr': *'([<>|=]?)([^']*)'/.exec(text) ?? [];
  const fortran = /'fortran_order': *(True|False)/.exec(text)?.[1];
  const lengths = /'shape': *\(([\dL, ]*)\)/.exec(text)?.[1];
  if (!code || !fortran || lengths === undefined) throw damaged("its header lacks descr, fortran_order or shape");
  const type = code === "b1" ? "u1" : code;
  if (!isSampleType(type))
    throw unsupported(`${OTHER_KINDS[code[0]] ?? "a dtype"} (${describe(code)})`, "save it as float64");
  // A scalar has no axes, and is read as one sample.
  const shape = lengths.match(/\d+/g)?.map(Number) ?? [1];
  if (shape.length > 64) throw damaged(`its header lists ${shape.length} axes`);
  // A file that is as large as it claims may be past the limit, since it can be read in parts.
  checkClaim(shape, sizeOf(shape) <= source.size ? MAX_STORED_SAMPLES : undefined);
  checkRange(source, start + length, sizeOf(shape) * widthOf(type), "the data");
  return { type, littleEndian: order !== ">", isFortran: fortran === "True", shape, offset: start + length };
}
