import { describe, sizeOf, stridesOf, toArray } from "@nanvolve/core/internal";
import { isSampleType, loadSamples, type SampleType, widthOf } from "../bytes/samples.js";
import { checkRange, latin1, type Source, take, viewOf } from "../bytes/source.js";
import { imageInfo, indexAxes, labelled } from "../contents/labels.js";
import type { FileArray, HduInfo } from "../contents/types.js";
import { damaged, unsupported } from "../validation/errors.js";
import { checkClaim } from "../validation/limits.js";

const OTHER_KINDS: Record<string, string> = {
  c: "complex numbers",
  O: "pickled objects",
  S: "strings",
  U: "strings",
  M: "dates",
  m: "time spans",
  f: "extended-precision floats",
};

export function decodeNpy(source: Source): FileArray {
  const { type, littleEndian, isFortran, shape, offset } = readHeader(source);
  const data = loadSamples(source, offset, sizeOf(shape), type, littleEndian);
  const stride = isFortran ? stridesOf([...shape].reverse()).reverse() : stridesOf(shape);
  return labelled("npy", toArray({ data, shape, stride }, "array"), indexAxes(shape));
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
function readHeader(source: Source): NpyHeader {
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
  checkClaim(shape);
  checkRange(source, start + length, sizeOf(shape) * widthOf(type), "the data");
  return { type, littleEndian: order !== ">", isFortran: fortran === "True", shape, offset: start + length };
}
