import { DAY_MS, dateOfTime, midnightOf, timeOfDate, timeOfDay } from "@nanvolve/core/internal";

export type DateOrder = "dmy" | "mdy" | "ymd";

const MONTHS = "january february march april may june july august september october november december".split(" ");

const CLOCK = /(?:T|,?\s+)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([AP]M)?\s*(?:Z|UTC|GMT|([+-]\d\d):?(\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d{1,2})\2(\d{1,2})$/;
const YEAR_MONTH = /^(\d{4})(?:[-/M](\d\d)|[-\s]([a-z]{3,9}))$/i;
const MONTH_YEAR = /^(\d{1,2})[-/](\d{4})$/;
const YEAR_LAST = /^(\d{1,2})([-/.])(\d{1,2})\2(\d{4})$/;
const DAY_THEN_NAME = /^(?:(\d{1,2})\.?[-\s]?)?([a-z]{3,9})\.?[-\s,]*(\d{4})$/i;
const NAME_THEN_DAY = /^([a-z]{3,9})\.?\s(\d{1,2}),?\s(\d{4})$/i;
/** With a year of two digits: 29/03/58, 29-Mar-58, and a spreadsheet's Mar-58. */
const SHORT = /^(\d{1,2})([-/. ])(\d{1,2}(?! )|[a-z]{3})\2(\d\d)$/i;
const SHORT_MONTH = /^(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)-(\d\d)$/i;
const COMPACT = /^(1[6-9]\d\d|2[01]\d\d)(\d\d)(\d\d)?(\d\d)?(\d\d)?(\d\d)?(?:\.0)?$/;

/**
 * Milliseconds since 1970, or undefined if the text is no date. A time without a zone is taken as UTC. A year of two digits
 * is one of the hundred from `firstYear`, and is no date without that.
 */
export function parseDate(given: string, order: DateOrder, firstYear?: number): number | undefined {
  if (given.length > 80) return undefined;
  const text = /^\d{8}[T:_ ]|\/(\d{4}-|P)/.test(given) ? plainIso(given) : given;
  const clock = text.includes(":") ? CLOCK.exec(text) : null;
  const date = clock ? text.slice(0, clock.index) : text;
  const day = parseDay(date, order) ?? (firstYear === undefined ? undefined : parseShortDay(date, order, firstYear));
  return day === undefined || !clock ? day : withClock(day, clock);
}

const INTERVAL = /^(\d{4}-[^/]+)\/(\d{4}-.*|P.+)/;
const DURATION = /^P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?$/;

/** Where an ISO interval ends. Undefined for any other text. */
export function endOfInterval(text: string): number | undefined {
  const [, from, to] = INTERVAL.exec(text) ?? [];
  const start = from ? parseDate(from, "ymd") : undefined;
  if (start === undefined) return undefined;
  const parts = DURATION.exec(to)
    ?.slice(1)
    .map((part) => Number(part ?? 0));
  if (!parts) return parseDate(to, "ymd");
  const [years, months, weeks, days, hours, minutes, seconds] = parts;
  const [year, month, ...rest] = dateOfTime(start);
  const count = 12 * (year + years) + month - 1 + months;
  const moved = timeOfDate([Math.floor(count / 12), (count % 12) + 1, ...rest]);
  return known(moved + (7 * weeks + days) * DAY_MS + 1000 * (3600 * hours + 60 * minutes + seconds));
}

/** The start of an ISO interval, and dashes and colons where a time such as 20180101:0000 has none. */
const plainIso = (text: string) =>
  text
    .replace(INTERVAL, "$1")
    .replace(
      /^(\d{4})(\d\d)(\d\d)[T:_ ](\d\d):?(\d\d)(?::?(\d\d))?/,
      (_, y, m, d, h, min, s = "00") => `${y}-${m}-${d}T${h}:${min}:${s}`,
    );

/** Milliseconds from midnight UTC to a time such as 06:30 or 1:05 PM. */
export function parseClock(text: string): number | undefined {
  const clock = text.length > 64 ? null : CLOCK.exec(` ${text}`);
  return clock?.index === 0 ? withClock(0, clock) : undefined;
}

function withClock(midnight: number, clock: RegExpExecArray): number | undefined {
  const [, hours, minutes, seconds = "0", half, zoneHours = "0", zoneMinutes = "0"] = clock;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const zone = Number(zoneHours) * 60 + Number(zoneMinutes) * (zoneHours.startsWith("-") ? -1 : 1);
  return known(midnight - zone * 60_000 + timeOfDay(hour, Number(minutes), Number(seconds.replace(",", "."))));
}

export const hasZone = (text: string) => /(:|T\d\d)\d\d[\d.,]*\s*([AP]M)?\s*(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)$/i.test(text);

/** YYYYMM, YYYYMMDD and so on down to seconds, for the years 1600 to 2199. */
export function parseCompactDate(text: string): number | undefined {
  const match = COMPACT.exec(text);
  if (!match) return undefined;
  const [, year, month, day = 1, hour = 0, minute = 0, second = 0] = match;
  const midnight = dayAt(year, month, day);
  return midnight === undefined ? undefined : known(midnight + timeOfDay(Number(hour), Number(minute), Number(second)));
}

/** The usual form, with parts that make a date in any month. */
const SURE_DATE = /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])([T ]([01]\d|2[0-3])(:[0-5]\d){1,2}Z?)?$/;

export const looksLikeDate = (text: string) =>
  SURE_DATE.test(text) ||
  (parseDate(text, "dmy") ?? parseDate(text, "mdy")) !== undefined ||
  shortYearOf(text, "dmy") !== undefined;

const withoutClock = (text: string) => (text.length > 64 ? "" : text.includes(":") ? text.replace(CLOCK, "") : text);

/** The orders in which a date of three numbers is ever written. None for a date whose form shows its order. */
export function ordersOf(text: string): DateOrder[] {
  const date = withoutClock(text);
  const [, first, mark, middle, last] = YEAR_LAST.exec(date) ?? SHORT.exec(date) ?? [];
  if (!/^\d/.test(middle ?? "")) return [];
  // No convention puts the month first between dots.
  const orders: DateOrder[] = mark === "." ? ["dmy"] : ["dmy", "mdy"];
  return first.length === 2 && last.length === 2 ? [...orders, "ymd"] : orders;
}

/** The year of a date that gives it in two digits. */
export function shortYearOf(text: string, order: DateOrder): number | undefined {
  const date = withoutClock(text);
  const year = SHORT.exec(date)?.[order === "ymd" ? 1 : 4] ?? SHORT_MONTH.exec(date)?.[2];
  return year === undefined ? undefined : Number(year);
}

function parseShortDay(text: string, order: DateOrder, firstYear: number): number | undefined {
  const short = shortYearOf(text, order);
  if (short === undefined) return undefined;
  const year = firstYear + ((((short - firstYear) % 100) + 100) % 100);
  const [, first = "1", , middle = text.slice(0, 3), last = "1"] = SHORT.exec(text) ?? [];
  const day = order === "ymd" ? last : first;
  if (/^\D/.test(middle)) return dayAt(year, monthOf(middle), day);
  return order === "mdy" ? dayAt(year, first, middle) : dayAt(year, middle, day);
}

function parseDay(text: string, order: DateOrder): number | undefined {
  let match = YEAR_FIRST.exec(text);
  if (match) return dayAt(match[1], match[3], match[4]);
  match = YEAR_LAST.exec(text);
  if (match && order !== "ymd")
    return order === "dmy" ? dayAt(match[4], match[3], match[1]) : dayAt(match[4], match[1], match[3]);
  match = YEAR_MONTH.exec(text);
  if (match) return dayAt(match[1], match[2] ?? monthOf(match[3]), 1);
  match = MONTH_YEAR.exec(text);
  if (match) return dayAt(match[2], match[1], 1);
  match = DAY_THEN_NAME.exec(text);
  if (match) return dayAt(match[3], monthOf(match[2]), match[1] ?? 1);
  match = NAME_THEN_DAY.exec(text);
  return match ? dayAt(match[3], monthOf(match[1]), match[2]) : undefined;
}

const monthOf = (name: string) => MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;

const known = (time: number) => (Number.isNaN(time) ? undefined : time);

type Digits = string | number;
const dayAt = (year: Digits, month: Digits, day: Digits) => known(midnightOf(Number(year), Number(month), Number(day)));
