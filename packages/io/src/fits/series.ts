// A table HDU's values with their coordinates.

import {
  ArgumentError,
  agreementOf,
  beamOfKeywords,
  option,
  roleOf,
  sameShape,
  say,
  warn,
  withoutKeywords,
} from "@nanvolve/core/internal";
import type { Source } from "../bytes/source.js";
import { labelled } from "../contents/labels.js";
import type { ReadOptions } from "../contents/read-options.js";
import type { FileArray, HduInfo } from "../contents/types.js";
import { type Column, describeColumns, selectColumns } from "../tables/columns.js";
import { type TableParts, tableParts } from "../tables/parts.js";
import { beamsOfTable } from "./extensions.js";
import { fieldsOf } from "./fields.js";
import { checkData, type Hdu, sourceInfoOf } from "./hdus.js";
import { countOf, textOf } from "./header/cards.js";
import { historyOf } from "./header/history.js";
import { missionRuleOf } from "./roles.js";
import { columnsOf } from "./table.js";

/** Our keyword for the column of values, in a table that has extras beside it. */
export const VALUE_COLUMN = "VALUECOL";

/** The columns that share the flux's unit in an SDSS spectrum, which gives that unit as BUNIT. */
const IN_FLUX_UNITS = /^(flux|sky|model)$/i;

const WAVELENGTHS = /^(wave|wavelength|lambda|loglam|freq|frequency)$/i;

export function fitsTableParts(source: Source, hdu: Hdu, primary: Hdu, options: ReadOptions): TableParts {
  checkData(source, hdu);
  const all = labelledColumns(source, options.row === undefined ? hdu : rowOf(hdu, options.row), primary);
  const columns = options.row === undefined ? all : withoutPadding(all);
  const asked = { ...options, column: options.column ?? valueColumnOf(hdu, columns) };
  const read = (own: Column[], wanted: ReadOptions) => seriesOf(source, hdu, primary, own, wanted);
  return tableParts(columns, asked, read, missionRuleOf(hdu.header, primary.header));
}

function seriesOf(source: Source, hdu: Hdu, primary: Hdu, columns: Column[], options: ReadOptions): FileArray {
  const header = withoutKeywords(hdu.header, /^T(CORR|FLAG)\d+$/);
  const { array, axes, name, unit } = selectColumns(columns, options);
  const rows = hdu.shape[0];
  const wavelengths = columns.find((own) => WAVELENGTHS.test(own.name) && own.name !== name && own.kind === "number");
  const isWhole = array.shape.length > 1 && rows > 1 && options.row === undefined;
  if (isWhole && wavelengths && sameShape(wavelengths.load().shape, array.shape)) {
    // The spectra are of different wavelengths, so they are not smoothed into one another.
    axes[0].role = "band";
    const length = array.data.length / rows;
    for (const [row, count] of (lengthsOf(columns) ?? []).entries())
      if (count > 0) array.data.fill(Number.NaN, row * length + count, (row + 1) * length);
    if (options.x === undefined)
      warn(
        "several-spectra",
        `each of the table's ${rows} rows has its own ${wavelengths.name}`,
        say`pass ${option("row")}, from 0 to ${rows - 1}, to read one with it`,
      );
  }
  const calendar = textOf(header, "CALENDAR") || undefined;
  const meant = axes.map((axis) => ({ ...axis, role: roleOf(axis), ...(/ since /.test(axis.unit) && { calendar }) }));
  const hasBeams = header.CASAMBM === true && array.shape.length === 1;
  const beam = (hasBeams ? beamsOfTable(source, header, [array.shape[0], 1, 1]) : undefined) ?? beamOfKeywords(header);
  // NAXIS2 counts the rows. No keyword has the number 0.
  const numbers = array.shape.map((length, axis) => (axis === 0 && length === rows ? 2 : 0));
  return labelled("fits", array, meant, {
    name,
    unit,
    origin: "bottom",
    header,
    source: sourceInfoOf(hdu, hdu.cards, primary, array.shape),
    agreed: agreementOf(header, { shape: array.shape, beam }, { of: "table", numbers }),
    beam,
    history: historyOf(header),
  });
}

export function describeTable(
  source: Source,
  hdu: Hdu,
  primary: Hdu,
): Pick<HduInfo, "columns" | "column" | "x" | "rows"> {
  const columns = labelledColumns(source, hdu, primary);
  const column = valueColumnOf(hdu, columns);
  const [rows] = hdu.shape;
  return { ...describeColumns(columns), ...(column !== undefined && { column }), ...(hasSpectra(hdu) && { rows }) };
}

/** Whether each of several rows is a spectrum, with wavelengths of its own. */
export const hasSpectra = (hdu: Hdu) =>
  hdu.shape[0] > 1 &&
  fieldsOf(hdu).some(({ name, repeat, pointer }) => WAVELENGTHS.test(name) && (repeat > 1 || pointer));

function valueColumnOf({ header }: Hdu, columns: readonly Column[]): number | undefined {
  const index = columns.findIndex(({ name }) => name === header[VALUE_COLUMN]);
  return index < 0 ? undefined : index;
}

function labelledColumns(source: Source, hdu: Hdu, primary: Hdu): Column[] {
  const unit = textOf(hdu.header, "BUNIT") || textOf(primary.header, "BUNIT");
  return columnsOf(source, hdu).map((column) =>
    !column.unit && IN_FLUX_UNITS.test(column.name) ? { ...column, unit } : column,
  );
}

/** A table of that one row, with the same heap. */
function rowOf(hdu: Hdu, row: number): Hdu {
  const [rows, rowBytes] = hdu.shape;
  if (row >= rows)
    throw new ArgumentError(
      "row",
      row,
      `is ${row}, but the table has ${rows} rows`,
      `pass a number from 0 to ${rows - 1}`,
    );
  const skipped = row * rowBytes;
  const header = { ...hdu.header, THEAP: countOf(hdu.header, "THEAP", rows * rowBytes) - skipped };
  return {
    ...hdu,
    header,
    shape: [1, rowBytes],
    dataOffset: hdu.dataOffset + skipped,
    dataBytes: hdu.dataBytes - skipped,
  };
}

/** HST's spectra fill only the first NELEM places of a row's arrays. */
const lengthsOf = (columns: readonly Column[]) =>
  columns.find(({ name, kind }) => name.toUpperCase() === "NELEM" && kind === "number")?.load().data;

function withoutPadding(columns: Column[]): Column[] {
  const count = lengthsOf(columns)?.[0];
  if (!(count && Number.isInteger(count) && count > 0)) return columns;
  return columns.map((column) => ({
    ...column,
    load() {
      const array = column.load();
      return array.shape.length === 1 && array.shape[0] > count
        ? { data: array.data.slice(0, count), shape: [count] }
        : array;
    },
  }));
}
