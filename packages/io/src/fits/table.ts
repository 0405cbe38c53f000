import type { FloatArray, NdArray } from "@nanvolve/core";
import { describe, option, say, sizeOf, warn } from "@nanvolve/core/internal";
import { allocate, readSamples, type SampleType, widthOf } from "../bytes/samples.js";
import { forEachPiece, latin1, type Source, viewOf } from "../bytes/source.js";
import { squeeze } from "../contents/labels.js";
import { COLUMN_MARKS, MARKS } from "../contents/parts.js";
import type { Column } from "../tables/columns.js";
import { parseDate } from "../tables/dates.js";
import { damaged, refused, unsupported } from "../validation/errors.js";
import { checkClaim, MAX_PACKED_SAMPLES } from "../validation/limits.js";
import { cellOf, type Field, fieldsOf } from "./fields.js";
import type { Hdu } from "./hdus.js";
import { numberOf, textOf } from "./header/cards.js";
import { applyScaling, type Scaling, scalingOf } from "./scaling.js";
import { holdsTimePairs, timeColumn } from "./time.js";

const CONTENT: Record<string, string> = { A: "text", X: "bit fields", C: "complex numbers", M: "complex numbers" };

/** The columns of a binary or ASCII table that has rows. */
export function columnsOf(source: Source, hdu: Hdu): Column[] {
  return fieldsOf(hdu).map((field) => {
    const keyword = (stem: string) => hdu.header[stem + field.number];
    const attributes = {
      [MARKS.correlation]: keyword(COLUMN_MARKS.correlation),
      [MARKS.flagsApplied]: keyword(COLUMN_MARKS.flagsApplied),
    };
    const labels = { name: field.name, unit: textOf(hdu.header, `TUNIT${field.number}`), attributes };
    if (holdsDates(source, hdu, field)) return { ...labels, kind: "date", load: () => loadDates(source, hdu, field) };
    if (field.code in CONTENT) {
      const load = () => {
        throw refused(
          `has ${CONTENT[field.code]} in column ${describe(field.name)}`,
          say`pass a numeric ${option("column")}`,
        );
      };
      const texts = () =>
        Array.from({ length: hdu.shape[0] }, (_, row) =>
          latin1(cellOf(source, hdu, field, row))
            .replace(/\0.*/s, "")
            .trim(),
        );
      return { ...labels, kind: "other", load, ...(field.code === "A" && { texts }) };
    }
    const { type } = field;
    const isScaled = (keyword("TZERO") ?? 0) !== 0 || (keyword("TSCAL") ?? 1) !== 1;
    const load = () => (type ? loadBinary(source, hdu, field, type) : loadAscii(source, hdu, field));
    const column: Column = { ...labels, kind: "number", load, type: isScaled || type === "o8" ? undefined : type };
    return holdsTimePairs(hdu.header, field) ? timeColumn(hdu.header, field, column) : column;
  });
}

function loadBinary(source: Source, hdu: Hdu, field: Field, type: SampleType): NdArray {
  const [rows, rowBytes] = hdu.shape;
  const scaling = scalingOf(hdu.header, type, field.number);
  const repeat = field.pointer ? cellOf(source, hdu, field, 0).length / widthOf(type) : field.repeat;
  // Rows may share one array in the heap, so the file's size does not bound a variable-length column's.
  checkClaim([rows, repeat], field.pointer && MAX_PACKED_SAMPLES);
  const data = allocate(type, rows * repeat);
  const rowOf = (row: number) => data.subarray(row * repeat, (row + 1) * repeat);
  if (field.pointer) {
    for (let row = 0; row < rows; row++) {
      const cell = cellOf(source, hdu, field, row);
      if (cell.length !== repeat * widthOf(type))
        throw unsupported(
          `variable-length arrays of unequal length in ${field.name}`,
          say`pass ${option("row")} to read one`,
        );
      readSamples(viewOf(cell), scaling.type, false, rowOf(row));
    }
  } else {
    forEachPiece(source, hdu.dataOffset, rowBytes, rows, (piece, first, count) => {
      const view = viewOf(piece);
      if (repeat === 1)
        return readSamples(view, scaling.type, false, data.subarray(first, first + count), field.offset, rowBytes);
      for (let row = 0; row < count; row++)
        readSamples(view, scaling.type, false, rowOf(first + row), row * rowBytes + field.offset);
    });
  }
  const stored = [rows, ...cellShape(hdu, field, repeat)];
  const values =
    field.code === "L" ? fromLogical(data) : applyScaling(data, withNullAsMeant(data, scaling, hdu, field));
  return { data: values, shape: squeeze(stored, stored) };
}

/** TNULL is a stored value, but astropy writes it after TZERO. That meaning is taken where it alone marks any cell. */
function withNullAsMeant(stored: FloatArray, scaling: Scaling, { header }: Hdu, field: Field): Scaling {
  const [given, zero] = ["TNULL", "TZERO"].map((keyword) => numberOf(header, keyword + field.number));
  if (given === undefined || !zero || scaling.scale !== 1 || scaling.blank === undefined) return scaling;
  const blank = given - scaling.zero;
  if (stored.includes(scaling.blank) || !stored.includes(blank)) return scaling;
  warn(
    "null-after-zero",
    `no stored value of column ${describe(field.name)} equals its TNULL, ${given}, so it is taken to apply after TZERO, as astropy writes it`,
  );
  return { ...scaling, blank };
}

function cellShape({ header }: Hdu, field: Field, repeat: number): number[] {
  const lengths = textOf(header, `TDIM${field.number}`).match(/\d+/g)?.map(Number).reverse();
  return lengths && sizeOf(lengths) === repeat ? lengths : [repeat];
}

/** A logical is the letter T or F; a zero byte is undefined. */
function fromLogical(codes: FloatArray): FloatArray {
  return codes.map((code) => (code === 0 ? Number.NaN : Number(code === "T".charCodeAt(0))));
}

function loadAscii(source: Source, hdu: Hdu, field: Field): NdArray {
  const blank = String(hdu.header[`TNULL${field.number}`] ?? "").trim();
  const column = parseCells(source, hdu, field, (text) => {
    if (text === "" || text === blank || /^nan$/i.test(text)) return Number.NaN;
    // Fortran writes the exponent with D, or with its sign alone.
    const value = Number(
      text
        .replace(/inf(inity)?$/i, "Infinity")
        .replace(/D/i, "E")
        .replace(/([\d.])([+-]\d+)$/, "$1E$2"),
    );
    return Number.isNaN(value) ? undefined : value;
  });
  applyScaling(column.data, scalingOf(hdu.header, "f8", field.number));
  return column;
}

function holdsDates(source: Source, hdu: Hdu, field: Field): boolean {
  if (field.code !== "A" || field.pointer || field.bytes > 64) return false;
  return /^\d{4}-\d\d-\d\d/.test(latin1(cellOf(source, hdu, field, 0)));
}

function loadDates(source: Source, hdu: Hdu, field: Field): NdArray {
  return parseCells(source, hdu, field, (text) => (text === "" ? Number.NaN : parseDate(text, "dmy")));
}

function parseCells(source: Source, hdu: Hdu, field: Field, parse: (text: string) => number | undefined): NdArray {
  const [rows, rowBytes] = hdu.shape;
  checkClaim([rows]);
  const data = new Float64Array(rows);
  forEachPiece(source, hdu.dataOffset, rowBytes, rows, (piece, first, count) => {
    for (let row = 0, at = field.offset; row < count; row++, at += rowBytes) {
      const text = latin1(piece.subarray(at, at + field.bytes)).replaceAll("\0", " ");
      const value = parse(text.trim());
      if (value === undefined) throw damaged(`row ${first + row} of ${field.name} holds ${describe(text)}`);
      data[first + row] = value;
    }
  });
  return { data, shape: [rows] };
}
