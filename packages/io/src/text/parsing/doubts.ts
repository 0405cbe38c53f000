// What is in doubt about an array that was read by the rules.

import { describe, onLine, option, say, warn } from "@nanvolve/core/internal";
import type { FileArray } from "../../contents/types.js";
import type { Column } from "../../tables/columns.js";
import { refused } from "../../validation/errors.js";
import { isSheetError } from "./cells.js";
import { HAS } from "./lines.js";
import type { CellReader } from "./reader.js";

export function settleDoubts(reader: CellReader, columns: Column[], array: FileArray): void {
  warnOfUnplaced(reader, columns, array);
  if (reader.options.serialDates === undefined) refuseSerialDates(array);
}

/** A spreadsheet counts days from 1899-12-30. These counts are the years 1954 to 2036; later ones are likelier to be MJD. */
function refuseSerialDates({ axisInfo: [{ name, unit, kind }], coords: [x] }: FileArray): void {
  if (kind !== "number" || unit !== "" || !/^dat(e|um)/i.test(name) || x.some((day) => day <= 20_000 || day >= 50_000))
    return;
  throw refused(
    `has numbers in column ${describe(name)} that could be a spreadsheet's dates`,
    say`pass ${option("serialDates", true)} if they are`,
    say`${option("serialDates", false)} to keep the numbers`,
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
