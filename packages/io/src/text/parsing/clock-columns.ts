import type { Column } from "../../tables/columns.js";
import { parseClock } from "../../tables/dates.js";
import { asParts, columnOfPart, fits, HOUR_MS, mostly, notATime, repeats } from "./date-parts.js";
import type { CellReader } from "./reader.js";

const CLOCK_NAME =
  /^(|(local|obs|utc)?[ _-]?(time|tm|clock|hour|uhrzeit|zeit|heure|hora|ora|tijd)([ _-]?(utc|gmt|local|obs|lst))?|utc?|hh:?mm.*)$/i;
const ZONE_NAME = /^(tz(_cd)?|time[ _]?zone|zone)$/i;

/** Hours east of Greenwich, for the names that USGS writes. */
const ZONES: Record<string, number> = {
  ...{ UTC: 0, GMT: 0, Z: 0, AST: -4, EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6 },
  ...{ PST: -8, PDT: -7, AKST: -9, AKDT: -8, HST: -10 },
};

/** Loggers write 06:30 as 630. */
const parsePacked = (cell: string) =>
  /^\d{1,4}$/.test(cell) ? parseClock(cell.padStart(4, "0").replace(/\d\d/, "$&:")) : undefined;

/** Adds to a date the time of day and the zone in other columns. Beside dates that never repeat, a clock such as "sunrise" is a measurement. */
export function withClock(reader: CellReader, columns: Column[], date: number): Column[] {
  const stem = (name: string) => name.replace(/[ _-]?(date|dt|time|tm)$/i, "");
  const isNamed = ({ name }: Column) =>
    CLOCK_NAME.test(name) || Object.hasOwn(ZONES, name) || stem(name) === stem(columns[date].name);
  const isJoined = date >= reader.table.width;
  const hasClock = isJoined
    ? columns.some((column, index) => column.isDatePart && index === columnOfPart(reader, columns, "hour"))
    : reader.sampleOf(date).some((cell) => /:|^\d{10}|^\d{8}T/.test(cell));
  const parts = isJoined ? [...columns.keys()].filter((index) => columns[index].isDatePart) : [date];
  const isRepeated = !hasClock && repeats(reader, Math.min(...parts), Math.max(...parts));
  const clocks = columns.filter(
    (_, index) => !hasClock && mostly(reader, index, (cell) => parseClock(cell) !== undefined),
  );
  const spelt = clocks.find((column) => !column.heading || isNamed(column)) ?? (isRepeated ? clocks[0] : undefined);
  const isPacked = (column: Column, index: number) =>
    !parts.includes(index) &&
    column.heading &&
    isNamed(column) &&
    mostly(reader, index, (cell) => parsePacked(cell) !== undefined) &&
    reader.sampleOf(index).some((cell) => Number(cell) >= 100);
  const packed = isRepeated && !spelt ? columns.findIndex(isPacked) : -1;
  const clock = spelt ? columns.indexOf(spelt) : packed;
  const hour = !isRepeated || isJoined || clock >= 0 ? -1 : columnOfPart(reader, columns, "hour");
  const minute = hour < 0 ? -1 : columnOfPart(reader, columns, "minute");
  const zone =
    (hasClock || clock >= 0) && !columns[date].isZoned
      ? columns.findIndex(
          ({ name }, i) => ZONE_NAME.test(name) && mostly(reader, i, (cell) => Object.hasOwn(ZONES, cell)),
        )
      : -1;
  const terms: [index: number, parse: (cell: string) => number | undefined][] = [
    [clock, spelt ? parseClock : parsePacked],
    [hour, (cell) => (fits("hour", Number(cell)) ? Number(cell) * HOUR_MS : undefined)],
    [minute, (cell) => (fits("minute", Number(cell)) ? Number(cell) * 60_000 : undefined)],
    [zone, (cell) => (Object.hasOwn(ZONES, cell) ? -ZONES[cell] * HOUR_MS : undefined)],
  ];
  const used = terms.filter(([index]) => index >= 0);
  if (used.length === 0) return columns;
  const load = () => {
    const { cursor, table } = reader;
    const data = columns[date].load().data.map((midnight, row) => {
      cursor.moveTo(table.rows[row]);
      let time = midnight;
      for (const [index, parse] of used) {
        const cell = cursor.text(index);
        // A date whose time is not known is still that date.
        const term = reader.isGap(cell, index) ? 0 : parse(cell);
        if (term === undefined) throw notATime(reader, cell, table.rows[row], index, "which is not a time or a zone");
        time += term;
      }
      return time;
    });
    return { data, shape: [data.length] };
  };
  const isZoned =
    columns[date].isZoned || zone >= 0 || (clock >= 0 && reader.sampleOf(clock).some((cell) => /[Z+-]/.test(cell)));
  return asParts(columns, [hour, minute, packed]).map((column, index) =>
    index === date ? { ...column, load, isZoned } : column,
  );
}
