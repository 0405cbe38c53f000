import { describe } from "@nanvolve/core/internal";
import { type SampleType, sampleAt, widthOf } from "../bytes/samples.js";
import { type Source, viewOf } from "../bytes/source.js";
import { damaged } from "../validation/errors.js";
import type { Hdu } from "./hdus.js";
import { countOf, textOf } from "./header/cards.js";

/** Where one column lies in each row of a table. */
export interface Field {
  /** From 1, as in the keywords. */
  number: number;
  name: string;
  /** TFORM's letter for an element. */
  code: string;
  /** Undefined unless the elements are stored as binary real numbers. */
  type: SampleType | undefined;
  repeat: number;
  offset: number;
  bytes: number;
  /** For a variable-length array, the type of the length and heap offset that the row holds in its place. */
  pointer: SampleType | undefined;
}

const TYPES: Record<string, SampleType> = { L: "u1", B: "u1", I: "i2", J: "i4", K: "i8", E: "f4", D: "f8" };
const OTHER_BYTES: Record<string, number> = { A: 1, X: 1 / 8, C: 8, M: 16 };

export function fieldsOf({ header, type: tableType, shape }: Hdu): Field[] {
  const count = countOf(header, "TFIELDS");
  if (count > 999 || shape.length !== 2 || header.BITPIX !== 8)
    throw damaged("a table's TFIELDS, NAXIS or BITPIX is not what the format allows");
  let end = 0;
  return Array.from({ length: count }, (_, index) => {
    const number = index + 1;
    const form = textOf(header, `TFORM${number}`).toUpperCase();
    const place = tableType === "TABLE" ? asciiField(form, countOf(header, `TBCOL${number}`)) : binaryField(form, end);
    if (!place) throw damaged(`TFORM${number} is ${describe(form)}, which is not a column format`);
    end = place.offset + place.bytes;
    if (place.offset < 0 || end > shape[1]) throw damaged(`column ${number} lies outside its row of ${shape[1]} bytes`);
    return { number, name: textOf(header, `TTYPE${number}`) || `column ${index}`, ...place };
  });
}

type Place = Omit<Field, "number" | "name">;

function binaryField(form: string, offset: number): Place | undefined {
  const [, digits, indirect, code] = /^(\d*)([PQ]?)([LBIJKEDAXCM])/.exec(form) ?? [];
  if (!code) return undefined;
  const repeat = Number(digits || 1);
  const pointer = indirect === "P" ? "u4" : indirect === "Q" ? "u8" : undefined;
  const width = pointer ? 2 * widthOf(pointer) : (OTHER_BYTES[code] ?? widthOf(TYPES[code]));
  return { code, type: TYPES[code], repeat, offset, bytes: Math.ceil(repeat * width), pointer };
}

function asciiField(form: string, firstColumn: number): Place | undefined {
  const [, code, width] = /^([AIFED])(\d+)/.exec(form) ?? [];
  if (!code) return undefined;
  return { code, type: undefined, repeat: 1, offset: firstColumn - 1, bytes: Number(width), pointer: undefined };
}

/** The bytes of one cell of a binary table, following a variable-length array into the heap. */
export function cellOf(source: Source, hdu: Hdu, field: Field, row: number): Uint8Array {
  const [rows, rowBytes] = hdu.shape;
  const cell = source.fetch(hdu.dataOffset + row * rowBytes + field.offset, field.bytes);
  const { pointer } = field;
  if (!pointer || field.repeat === 0) return cell;
  const length = sampleAt(viewOf(cell), 0, pointer, false) * widthOf(field.type ?? "u1");
  const start =
    countOf(hdu.header, "THEAP", rows * rowBytes) + sampleAt(viewOf(cell), widthOf(pointer), pointer, false);
  if (length === 0) return new Uint8Array(0);
  if (start + length > hdu.dataBytes) throw damaged(`row ${row} of ${field.name} points outside the table's heap`);
  return source.fetch(hdu.dataOffset + start, length);
}
