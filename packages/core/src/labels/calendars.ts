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

/** The first instant of a day. NaN if the calendar has no such day. */
export function midnightOf(year: number, month: number, day: number, calendar = ""): number {
  if (!(month >= 1 && month <= 12 && day >= 1)) return Number.NaN;
  const days = daysBefore(year, month, calendar) + day - 1;
  return days < daysBefore(year, month + 1, calendar) ? days * DAY_MS : Number.NaN;
}

/** The milliseconds from midnight to a time of day, which may be 24:00 or a leap second. NaN if there is no such time. */
export function timeOfDay(hour: number, minute: number, second: number): number {
  return hour <= 24 && minute <= 59 && second >= 0 && second < 61
    ? (hour * 60 + minute) * 60_000 + second * 1000
    : Number.NaN;
}

const padded = (number: number, digits = 2) => String(number).padStart(digits, "0");
const SIXTY = Array.from({ length: 60 }, (_, number) => padded(number));

/**
 * Spells any of these times in ISO 8601, all as finely as one of them needs: to the day, the second, the millisecond or the
 * microsecond. A gap gives "". With `isZoned` each has a time of day, and ends in Z.
 */
export function dateSpeller(
  times: ArrayLike<number>,
  { calendar = "", isZoned = false } = {},
): (time: number) => string {
  const steps = [DAY_MS, 1000, 1];
  let level = isZoned ? 1 : 0;
  for (let i = 0; i < times.length; i++) while (level < 3 && Math.abs(times[i] % steps[level]) > 0) level++;
  let [lastDay, date] = [Number.NaN, ""];
  return (time) => {
    if (!(Math.abs(time) <= 8.64e15)) return "";
    const microseconds = Math.round(1000 * (time - Math.floor(time)));
    const whole = Math.floor(time) + Math.floor(microseconds / 1000);
    const days = Math.floor(whole / DAY_MS);
    if (days !== lastDay) {
      const [year, month, day] = dateOfTime(whole, calendar);
      [lastDay, date] = [days, `${year < 0 ? "-" : ""}${padded(Math.abs(year), 4)}-${SIXTY[month]}-${SIXTY[day]}`];
    }
    if (level === 0) return date;
    const ms = whole - days * DAY_MS;
    const clock = `${SIXTY[Math.floor(ms / 3_600_000)]}:${SIXTY[Math.floor(ms / 60_000) % 60]}:${SIXTY[Math.floor(ms / 1000) % 60]}`;
    const fraction = level === 1 ? "" : `.${padded(ms % 1000, 3)}${level === 2 ? "" : padded(microseconds % 1000, 3)}`;
    return `${date}T${clock}${fraction}${isZoned ? "Z" : ""}`;
  };
}

export const formatDates = (times: ArrayLike<number>, calendar = ""): string[] =>
  Array.from(times, dateSpeller(times, { calendar }));

/** With or without dashes and colons, and with the zones that UDUNITS allows: "Z", "UTC", "-6:00", " 0:00". */
const ISO_DATE =
  /^(-?\d{1,4})(?:-(\d\d?)(?:-(\d\d?)(?:[T_ ]\s*(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)?\s*(?:Z|UTC|GMT|([+-]|(?<=\s))(\d\d?):?(\d\d)?)?)?)?$/i;

const withSeparators = (text: string) =>
  text
    .replace(/^(\d{4})(\d\d)(\d\d)(?!\d)/, "$1-$2-$3")
    .replace(
      /^([^T ]+[T ]\d\d)(\d\d)(\d\d)?(?![\d:])/,
      (_, start, minute, second = "00") => `${start}:${minute}:${second}`,
    );

/** The period that ISO text names, such as a year, a month or a day: its first instant, and the first after it. */
export function periodOf(text: string, calendar = ""): [start: number, end: number] | undefined {
  const parts = ISO_DATE.exec(withSeparators(text.trim()));
  if (!parts) return undefined;
  const given = parts.slice(1, 7).filter((part) => part !== undefined);
  const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = given.map(Number);
  const zone = (parts[7] === "-" ? -1 : 1) * (60 * Number(parts[8] ?? 0) + Number(parts[9] ?? 0));
  const start = midnightOf(year, month, day, calendar) + timeOfDay(hour, minute, second) - zone * 60_000;
  if (Number.isNaN(start)) return undefined;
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
  const date = /\ssince\s+(.*)$/i.exec(unit)?.[1] ?? "";
  // The Julian calendar has no year 0, so its year -1 is the astronomers' 0.
  const counted = calendar === "julian" ? date.replace(/^-\d+/, (year) => String(Number(year) + 1)) : date;
  const origin = periodOf(counted, calendar)?.[0];
  const step = unitOf(unit);
  if (origin === undefined || step?.dimension !== "time") return undefined;
  return { origin, size: step.months ? (step.months * daysInYear(calendar) * DAY_MS) / 12 : 1000 * step.size };
}
