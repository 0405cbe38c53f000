// Warnings about an array that was read by the rules, and still may not be what the file means.
import { describe, onLine, option, say, warn } from "@nanvolve/core/internal";
import type { FileArray, ReadOptions } from "../../contents/types.js";
import { type Column, sentinelsOf } from "../../tables/columns.js";
import { isSheetError } from "./cells.js";
import { HAS } from "./lines.js";
import type { CellReader } from "./reader.js";

export function warnOfDoubts(reader: CellReader, columns: Column[], array: FileArray): void {
  warnOfUnplaced(reader, columns, array);
  warnOfSerialDates(array);
  warnOfSentinel(array, reader.table.comments, reader.options);
}

/** A spreadsheet counts days from 1899-12-30. These counts are the years 1954 to 2036; later ones are likelier to be MJD. */
function warnOfSerialDates({ axisInfo: [{ name, unit, kind }], coords }: FileArray): void {
  if (kind === "number" && unit === "" && /^dat(e|um)/i.test(name) && coords[0].every((x) => x > 20_000 && x < 50_000))
    warn(
      "serial-dates",
      `column ${describe(name)} is read as plain numbers`,
      "if they are a spreadsheet's dates, format it as dates and save it again",
    );
}

/** A spreadsheet's error is a gap, but in x it takes a whole row out of every result. */
function warnOfUnplaced({ table }: CellReader, columns: Column[], { axisInfo, coords }: FileArray): void {
  const index = axisInfo[0].kind === "index" ? -1 : columns.findIndex(({ name }) => name === axisInfo[0].name);
  const cellAt = (row: number) => table.cut(table.rows[row])[index] ?? "";
  if (index < 0 || table.lines.nextWith(table.rows[0], HAS.mark) === table.lines.length) return;
  const row = coords[0].findIndex((x, at) => Number.isNaN(x) && isSheetError(cellAt(at)));
  if (row >= 0)
    warn(
      "no-coordinate",
      say`${describe(cellAt(row))} on ${onLine(table.rows[row] + 1)} leaves that row without a coordinate`,
    );
}

/** Prose is not followed, but a comment such as "missing months are -99.99" is too plain to pass over. */
function warnOfSentinel({ data }: FileArray, comments: readonly string[], options: ReadOptions): void {
  const said = comments.filter((line) => /missing|no[ _]?data|fill[ _]?value/i.test(line)).join(" ");
  const marks = new Set((said.match(/-9[9.]*9\b|\b999[9.]*9\b/g) ?? []).map(Number));
  const found = [...marks].find((mark) => !sentinelsOf(options).includes(mark) && data.includes(mark));
  if (found !== undefined)
    warn(
      "declared-gap",
      `a comment in the file says that ${found} marks missing data, and the values hold it`,
      say`pass ${option("missing", found)}`,
    );
}
