// What users say of places on an axis, in the numbers that the axis is drawn in.
import { ArgumentError, clockOf, describe, intervalOf, isLogWavelength, timeOfDate } from "@nanvolve/core/internal";
import { type Axis, drawnTime } from "./axis.js";
import { isDate, type Range } from "./settings.js";
import type { Place } from "./types.js";

/** On dates, a number up to this is a year: as milliseconds it would lie in the first ten seconds of 1970. */
const LAST_YEAR = 9999;

/** The place, twice; or for text such as "1990-03", the start and the end of that period. */
export function periodAt(place: Place, axis: Axis, option: string): Range {
  const { kind, calendar, name, unit } = axis;
  const info = axis.info ?? { kind, name, unit };
  if (isDate(place) && !clockOf(info.unit, calendar)) return [place.getTime(), place.getTime()];
  if (typeof place === "number" && kind === "date" && place >= 0 && place <= LAST_YEAR) {
    const [start, end] = [0, 1].map((later) => timeOfDate([Math.floor(place) + later, 1, 1, 0]));
    const time = start + (place % 1) * (end - start);
    return [time, time];
  }
  // No logarithm of a wavelength is this large, and the axis is labelled in Ångströms.
  if (typeof place === "number" && place > 20 && isLogWavelength(info)) return [Math.log10(place), Math.log10(place)];
  const span = intervalOf(place, info, option);
  const clock = calendar ? clockOf(info.unit, calendar) : undefined;
  return clock ? (span.map((count) => drawnTime(clock.origin + count * clock.size, calendar)) as Range) : span;
}

/** The stretch between two places, which may come in either order. */
export function rangeOn(axis: Axis, places: readonly Place[], option: string): Range {
  const ends = places.flatMap((place) => periodAt(place, axis, option));
  const range: Range = [Math.min(...ends), Math.max(...ends)];
  if (range[0] < range[1]) return range;
  throw new ArgumentError(option, places, `is ${describe(places)}, but must be [low, high], with low < high`);
}

export function outsideError(option: string, places: readonly Place[] | undefined, extent: string): ArgumentError {
  return new ArgumentError(option, places, `is ${describe(places)}, which holds none of the data; they run ${extent}`);
}
