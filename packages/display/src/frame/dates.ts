// Vega expressions that spell dates, in the Gregorian calendar or a model's own.

/** The days of February, in the calendars whose other months are the usual ones. */
const FEBRUARIES: Record<string, string> = { noleap: "28", "365_day": "28", all_leap: "29", "366_day": "29" };

/** The days from the start of the month to `time`, in the calendar. Each month is drawn over its Gregorian namesake. */
function daysIntoMonth(time: string, calendar: string): string {
  const [start, end] = [0, 1].map((later) => `utc(2000 + utcyear(${time}) % 400, utcmonth(${time}) + ${later}, 1)`);
  const drawn = `((${end} - ${start}) / 864e5)`;
  const february = calendar === "julian" ? `(utcyear(${time}) % 4 ? 28 : 29)` : undefined;
  const days = Object.hasOwn(FEBRUARIES, calendar) ? FEBRUARIES[calendar] : (february ?? drawn);
  const own = calendar === "360_day" ? "30" : `(utcmonth(${time}) == 1 ? ${days} : ${drawn})`;
  return `((utcdate(${time}) - 1 + (${time} - floor(${time} / 864e5) * 864e5) / 864e5) * ${own} / ${drawn})`;
}

/** "1990-03-01", with the time of day if asked. */
export function dateText(time: string, hasTime: boolean, calendar?: string): string {
  if (!calendar) return `utcFormat(${time}, '${hasTime ? "%Y-%m-%d %H:%M:%S" : "%Y-%m-%d"}')`;
  // January has room for the days of any month.
  const inJanuary = `1000 * round(86400 * ${daysIntoMonth(time, calendar)})`;
  return `utcFormat(${time}, '%Y-%m-') + utcFormat(${inJanuary}, '${hasTime ? "%d %H:%M:%S" : "%d"}')`;
}

/** A tick's label, which always has the year: "1990", "Mar 1990", "8 Mar 1990" or "8 Mar 1990 06:00". */
export function dateTickLabel(calendar?: string): string {
  const time = "time(datum.value)";
  const own = calendar ? `1000 * round(86400 * ${daysIntoMonth(time, calendar)})` : time;
  const clock = `${time} % 864e5 == 0 ? '' : ${time} % 6e4 == 0 ? ' %H:%M' : ${time} % 1e3 == 0 ? ' %H:%M:%S' : ' %H:%M:%S.%L'`;
  const day = `utcFormat(${own}, '%-d ') + utcFormat(${time}, '%b %Y') + utcFormat(${own}, ' ' + trim(${clock}))`;
  const month = `utcFormat(${time}, utcmonth(${time}) == 0 ? '%Y' : '%b %Y')`;
  return `${time} % 864e5 == 0 && utcdate(${time}) == 1 ? ${month} : trim(${day})`;
}
