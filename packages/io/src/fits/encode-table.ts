// A series as a binary table.

import { formatDates, withoutKeywords } from "@nanvolve/core/internal";
import { concat } from "../bytes/source.js";
import type { Extra, Output } from "../contents/output.js";
import { COLUMN_MARKS } from "../contents/parts.js";
import { beamsTable } from "./extensions.js";
import { originalOf, textOf } from "./header/cards.js";
import { toAscii } from "./header/format-cards.js";
import { inheritCards } from "./header/inherit.js";
import { STATISTICS, WORLD } from "./header/keywords.js";
import { historyCards, SIGNATURE, settledHeader } from "./new-header.js";
import { VALUE_COLUMN } from "./series.js";
import { cardsOf, headerBytes, numberColumn, tableBytes, textColumn } from "./table-bytes.js";
import { TIME_ORIGIN } from "./time.js";

export function encodeTable(output: Output): Uint8Array {
  const { data, axes, unit, source, extras, beam } = output;
  const [x] = axes;
  const taken = new Set<string>();
  const name = columnName(output.name, "value", taken);
  const columns = [
    numberColumn(name, unit, data),
    ...extras.map((extra) =>
      numberColumn(
        columnName(extra.name, "extra", taken),
        extra.unit,
        isInteger(extra) ? Int32Array.from(extra.data) : extra.data,
      ),
    ),
  ];
  const { correlation = "", flagsApplied } = output.marks;
  Object.assign(columns[0].keywords, {
    [COLUMN_MARKS.correlation]: correlation,
    [COLUMN_MARKS.flagsApplied]: flagsApplied ? "T" : "",
  });
  if (x.kind !== "index") {
    const xName = columnName(x.name || "x", "coordinate", taken);
    columns.unshift(
      x.kind === "date" ? textColumn(xName, formatDates(x.values())) : numberColumn(xName, x.unit, x.values()),
    );
  }
  let header = withoutKeywords(withoutKeywords(settledHeader(output, output.header), WORLD), /^(BUNIT|VALUECOL)$/);
  if (x.unit === "MJD") header = withoutKeywords(header, TIME_ORIGIN);
  if (x.calendar) header.CALENDAR = x.calendar;
  if (extras.length > 0) header[VALUE_COLUMN] = name;
  const primaryCards = source?.primaryCards ?? [];
  const primary = withoutKeywords(originalOf(primaryCards), STATISTICS);
  if (textOf(primary, "BUNIT") !== unit) delete primary.BUNIT;
  return concat([
    headerBytes([
      ...cardsOf({ SIMPLE: true, BITPIX: 8, NAXIS: 0, EXTEND: true }),
      ...inheritCards(primary, primaryCards),
      ...SIGNATURE,
    ]),
    tableBytes(columns, data.length, [...inheritCards(header, source?.cards ?? []), ...historyCards(output)]),
    ...(Array.isArray(beam) ? [beamsTable(beam, {}, [data.length, 1, 1])] : []),
  ]);
}

const isInteger = ({ type }: Extra) => ["u1", "i1", "u2", "i2", "i4"].includes(type);

/** A name that fits one card (68 characters, where a quote counts twice), and differs from the others in more than case. */
function columnName(name: string, fallback: string, taken: Set<string>): string {
  let text = toAscii(name).trim().slice(0, 68);
  while (text.replaceAll("'", "''").length > 68) text = text.slice(0, -1);
  text = text.trim();
  for (let count = 1; !text || taken.has(text.toUpperCase()); count++) text = fallback + (count > 1 ? count : "");
  taken.add(text.toUpperCase());
  return text;
}
