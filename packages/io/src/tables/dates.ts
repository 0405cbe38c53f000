export type DateOrder = "dmy" | "mdy";

const MONTHS = "january february march april may june july august september october november december".split(" ");

const CLOCK = /(?:T|,?\s+)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([AP]M)?\s*(?:Z|UTC|GMT|([+-]\d\d):?(\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d{1,2})\2(\d{1,2})$/;
const YEAR_MONTH = /^(\d{4})[-/](\d\d)$/;
const YEAR_LAST = /^(\d{1,2})([-/.])(\d{1,2})\2(\d{4})$/;
const DAY_THEN_NAME = /^(?:(\d{1,2})\.?[-\s]?)?([a-z]{3,9})\.?[-\s,]*(\d{4})$/i;
const NAME_THEN_DAY = /^([a-z]{3,9})\.?\s(\d{1,2}),?\s(\d{4})$/i;
const SHORT_YEAR = /^\d{1,2}([-/.])(\d{1,2}|[a-z]{3})\1\d\d(\s+\d\d?:.*)?$/i;
const COMPACT = /^(1[6-9]\d\d|2[01]\d\d)(\d\d)(\d\d)?(\d\d)?(\d\d)?(\d\d)?(?:\.0)?$/;

/** Milliseconds since 1970, or undefined if the text is no date. A time without a zone is taken as UTC. */
export function parseDate(text: string, order: DateOrder): number | undefined {
  if (text.length > 64) return undefined;
  const clock = text.includes(":") ? CLOCK.exec(text) : null;
  const day = parseDay(clock ? text.slice(0, clock.index) : text, order);
  if (day === undefined || !clock) return day;
  const [, hours, minutes, seconds = "0", half, zoneHours = "0", zoneMinutes = "0"] = clock;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const zone = Number(zoneHours) * 60 + Number(zoneMinutes) * (zoneHours.startsWith("-") ? -1 : 1);
  return withTime(day - zone * 60_000, hour, Number(minutes), Number(seconds.replace(",", ".")));
}

/** YYYYMM, YYYYMMDD and so on down to seconds, for the years 1600 to 2199. */
export function parseCompactDate(text: string): number | undefined {
  const match = COMPACT.exec(text);
  if (!match) return undefined;
  const [, year, month, day = 1, hour = 0, minute = 0, second = 0] = match;
  const midnight = midnightOf(year, month, day);
  return midnight === undefined ? undefined : withTime(midnight, Number(hour), Number(minute), Number(second));
}

/** A date such as 29/03/58, whose century cannot be known. */
export const hasShortYear = (text: string) => SHORT_YEAR.test(text);

export const looksLikeDate = (text: string) =>
  (parseDate(text, "dmy") ?? parseDate(text, "mdy")) !== undefined || hasShortYear(text);

function parseDay(text: string, order: DateOrder): number | undefined {
  let match = YEAR_FIRST.exec(text);
  if (match) return midnightOf(match[1], match[3], match[4]);
  match = YEAR_LAST.exec(text);
  if (match)
    return order === "dmy" ? midnightOf(match[4], match[3], match[1]) : midnightOf(match[4], match[1], match[3]);
  match = YEAR_MONTH.exec(text);
  if (match) return midnightOf(match[1], match[2], 1);
  match = DAY_THEN_NAME.exec(text);
  if (match) return midnightOf(match[3], monthOf(match[2]), match[1] ?? 1);
  match = NAME_THEN_DAY.exec(text);
  return match ? midnightOf(match[3], monthOf(match[1]), match[2]) : undefined;
}

const monthOf = (name: string) => MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;

function midnightOf(year: string, month: string | number, day: string | number): number | undefined {
  // Date.UTC would move the years 0 to 99 into the twentieth century.
  const date = new Date(0);
  date.setUTCFullYear(Number(year), Number(month) - 1, Number(day));
  return date.getUTCMonth() === Number(month) - 1 ? date.getTime() : undefined;
}

function withTime(midnight: number, hour: number, minute: number, second: number): number | undefined {
  if (hour > 24 || minute > 59 || second >= 61) return undefined;
  return midnight + (hour * 60 + minute) * 60_000 + second * 1000;
}

/** ISO 8601 in UTC, without the time if all are midnights. A gap gives "". */
export function formatDates(times: Float64Array): string[] {
  const allAre = (unit: number) => times.every((time) => Number.isNaN(time) || time % unit === 0);
  const cut = allAre(86_400_000) ? "T00:00:00.000Z" : allAre(1000) ? ".000Z" : "Z";
  return Array.from(times, (time) => {
    const date = new Date(Math.round(time));
    return Number.isNaN(date.getTime()) ? "" : date.toISOString().slice(0, -cut.length);
  });
}
