import type { Column } from "../tables/columns.js";
import { hasZone, looksLikeDate, parseCompactDate } from "../tables/dates.js";
import { isNumber } from "./cells.js";
import { withClock } from "./clock-columns.js";
import { readDates } from "./date-cells.js";
import { joinDateParts } from "./date-parts.js";
import type { CellReader } from "./reader.js";

const DATE_NAME = /dat[eu]|time|day|month|yyyy|fecha/i;

/** A table's columns, and after them the date that its year and month columns make, if it has those. */
export function columnsOf(reader: CellReader): Column[] {
  const own = Array.from({ length: reader.table.width }, (_, index) => remembering(reader, columnAt(reader, index)));
  const date = own.findIndex(({ kind }) => kind === "date");
  return date >= 0 ? withClock(reader, own, date) : joinDateParts(reader, own);
}

function columnAt(reader: CellReader, index: number): Column {
  const { name, unit, heading } = reader.labelsOf(index);
  const sample = reader.sampleOf(index);
  const cells = sample.filter((cell) => !reader.isGap(cell, index));
  const isEmpty = sample.every((cell) => cell === "");
  const share = (test: (cell: string) => boolean) => cells.filter(test).length / cells.length;
  // Plain digits are dates if the heading says so, or if all in the first column are valid as YYYYMMDD.
  const isCompact = DATE_NAME.test(heading)
    ? share((cell) => parseCompactDate(cell) !== undefined) > 0.9
    : index === 0 &&
      reader.table.width > 1 &&
      share((cell) => /^\d{8}$/.test(cell) && parseCompactDate(cell) !== undefined) === 1;
  const numbers = cells.length === 0 ? 1 : share(isNumber);
  const isDate = isCompact || (numbers < 0.5 && share(looksLikeDate) > 0.5);
  // A few numbers are enough: the words among them are then reported, rather than the column passed over.
  const isText = numbers < 0.1 || (isEmpty && !heading) || reader.table.declared?.[index].isText;
  const load = () => {
    const data = isDate ? readDates(reader, index, isCompact) : reader.numbers([index]);
    return { data, shape: [data.length] };
  };
  const kind = isDate ? "date" : isText ? "other" : "number";
  const isZoned = isDate && cells.some(hasZone);
  return { name, unit, kind, load, isEmpty, isZoned, ...(heading && { heading }) };
}

/** Parses a column once, unless the table's rows change. */
function remembering({ table }: CellReader, column: Column): Column {
  let last: { rows: Uint32Array; array: ReturnType<Column["load"]> } | undefined;
  const load = () => {
    if (last?.rows !== table.rows) last = { rows: table.rows, array: column.load() };
    return last.array;
  };
  return { ...column, load };
}
