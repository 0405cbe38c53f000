// Dates in the calendars of the CF conventions. A time is milliseconds since 1970-01-01 of its own calendar.
import { DAY, JULIAN_DATE, unitOf } from "./units.js";

/** Year, month from 1, day from 1, and milliseconds into the day. */
export type CalendarDate = [year: number, month: number, day: number, milliseconds: number];

export const DAY_MS = 1000 * DAY;
const MONTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** The leap days before a year, give or take a constant. Any other calendar is taken as the proleptic Gregorian. */
const LEAP_DAYS: Record<string, (year: number) => number> = {
  noleap: () => 0,
  "365_day": () => 0,
  all_leap: (year) => year,
  "366_day": (year) => year,
  julian: (year) => Math.ceil(year / 4),
};
const gregorian = (year: number) => Math.ceil(year / 4) - Math.ceil(year / 100) + Math.ceil(year / 400);

/** The days from 1970-01-01 to the first of a month, which may be past the twelfth. */
function daysBefore(year: number, month: number, calendar: string): number {
  if (calendar === "360_day") return 360 * (year - 1970) + 30 * (month - 1);
  if (month > 12) return daysBefore(year + 1, month - 12, calendar);
  const leapDays = Object.hasOwn(LEAP_DAYS, calendar) ? LEAP_DAYS[calendar] : gregorian;
  let days = 365 * (year - 1970) + leapDays(month > 2 ? year + 1 : year) - leapDays(1970);
  for (let earlier = 1; earlier < month; earlier++) days += MONTHS[earlier - 1];
  return days;
}

/** The mean number of days in a year. */
export function daysInYear(calendar = ""): number {
  return daysBefore(2370, 1, calendar) / 400;
}

export function timeOfDate([year, month, day, milliseconds]: CalendarDate, calendar = ""): number {
  return (daysBefore(year, month, calendar) + day - 1) * DAY_MS + milliseconds;
}

export function dateOfTime(time: number, calendar = ""): CalendarDate {
  const days = Math.floor(time / DAY_MS);
  let year = 1971 + Math.floor(days / daysInYear(calendar));
  while (daysBefore(year, 1, calendar) > days) year--;
  let month = 12;
  while (daysBefore(year, month, calendar) > days) month--;
  return [year, month, days - daysBefore(year, month, calendar) + 1, time - days * DAY_MS];
}

const ISO_DATE =
  /^(-?\d{1,4})(?:-(\d\d?)(?:-(\d\d?)(?:[T ]\s*(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)?\s*(?:Z|UTC|([+-]?)(\d\d?):?(\d\d)?)?)?)?$/;

/** The period that ISO text names, such as a year, a month or a day: its first instant, and the first after it. */
export function periodOf(text: string, calendar = ""): [start: number, end: number] | undefined {
  const parts = ISO_DATE.exec(text.trim());
  if (!parts) return undefined;
  const given = parts.slice(1, 7).filter((part) => part !== undefined);
  const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = given.map(Number);
  if (month < 1 || month > 12 || day < 1 || hour > 24 || minute > 59 || second >= 61) return undefined;
  if (day > daysBefore(year, month + 1, calendar) - daysBefore(year, month, calendar)) return undefined;
  const zone = (parts[7] === "-" ? -1 : 1) * (60 * Number(parts[8] ?? 0) + Number(parts[9] ?? 0));
  const start = timeOfDate([year, month, day, 1000 * (3600 * hour + 60 * (minute - zone) + second)], calendar);
  if (given.length <= 2) return [start, timeOfDate([year, month + (given.length === 1 ? 12 : 1), 1, 0], calendar)];
  return [start, start + (given.length === 3 ? DAY_MS : 0)];
}

/** The Julian date of 1970-01-01, and what the named kinds of Julian date leave out. */
const JULIAN_1970 = 2_440_587.5;
const JULIAN_OFFSETS: Record<string, number> = { M: 2_400_000.5, BK: 2_454_833, BT: 2_457_000 };

/** For a unit that counts from a date, such as "days since 2000-01-01" or "MJD": time = origin + count · size. */
export function clockOf(unit: string, calendar = ""): { origin: number; size: number } | undefined {
  const julian = JULIAN_DATE.exec(unit.trim());
  if (julian) {
    const offset = (JULIAN_OFFSETS[julian[1].toUpperCase()] ?? 0) + Number(julian[2] ?? 0);
    return { origin: (offset - JULIAN_1970) * DAY_MS, size: DAY_MS };
  }
  const origin = periodOf(/\ssince\s+(.*)$/i.exec(unit)?.[1] ?? "", calendar)?.[0];
  const step = unitOf(unit);
  if (origin === undefined || step?.dimension !== "time") return undefined;
  return { origin, size: step.months ? (step.months * daysInYear(calendar) * DAY_MS) / 12 : 1000 * step.size };
}
