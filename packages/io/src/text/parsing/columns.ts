import type { Column } from "../../tables/columns.js";
import { hasZone, looksLikeDate, parseCompactDate } from "../../tables/dates.js";
import { isNumber } from "./cells.js";
import { withClock } from "./clock-columns.js";
import { readDates } from "./date-cells.js";
import { joinDateParts } from "./date-parts.js";
import { type CellReader, unlessRefused } from "./reader.js";

const DATE_NAME = /dat[eu]|time|day|month|yyyy|fecha/i;

/** A table's columns, and after them the date that its year and month columns make, if it has those. */
export function columnsOf(reader: CellReader): Column[] {
  const own = Array.from({ length: reader.table.width }, (_, index) => columnAt(reader, index));
  if (own.length === 2 && own[0].kind !== "other" && own[1].kind === "number") return loadingTogether(reader, own);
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
    const data = isDate ? readDates(reader, index, isCompact) : reader.columns([index])[0];
    return { data, shape: [data.length] };
  };
  const kind = isDate ? "date" : isText ? "other" : "number";
  const isZoned = isDate && cells.some(hasZone);
  const texts = () => Array.from(reader.table.rows, (line) => reader.table.cut(line)[index] ?? "");
  return { name, unit, kind, load: once(reader, load), texts, isEmpty, isZoned, ...(heading && { heading }) };
}

/** Two columns are nearly always x and the values, so one pass reads both. What that refuses is left for each alone. */
function loadingTogether(reader: CellReader, pair: Column[]): Column[] {
  const both = once(reader, () => unlessRefused(() => reader.columns([0, 1], pair[0].kind === "date" ? 0 : -1)));
  return pair.map((column, index) => {
    const load = () => {
      const data = both()?.[index];
      return data ? { data, shape: [data.length] } : column.load();
    };
    return { ...column, load };
  });
}

/** Parses once, unless the table's rows change. */
function once<Result>({ table }: CellReader, parse: () => Result): () => Result {
  let last: { rows: Uint32Array; result: Result } | undefined;
  return () => {
    if (last?.rows !== table.rows) last = { rows: table.rows, result: parse() };
    return last.result;
  };
}
