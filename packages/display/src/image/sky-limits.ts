// Limits on a sky image that are given as angles: "19h04m", "-66:30:00" or "286.1 deg".
import { ArgumentError, convert, describe, pixelToSky, quantityOf } from "@nanvolve/core/internal";
import { formatAngle } from "../frame/sexagesimal.js";
import type { Axis } from "../input/axis.js";
import { outsideError } from "../input/places.js";
import type { Range, Settings } from "../input/settings.js";
import type { Subject } from "../input/subject.js";
import type { Place } from "../input/types.js";

const OPTIONS = ["yLimits", "xLimits"] as const;

const SEXAGESIMAL =
  /^([+\-−]?)(\d+(?:\.\d*)?)\s*([hd°: ])\s*(?:(\d+(?:\.\d*)?)\s*[m′': ]?\s*(?:(\d+(?:\.\d*)?)\s*[s″"]?)?)?$/;

/** In degrees. With colons or spaces, a right ascension is in hours. */
function angleOf(place: Place, isInHours: boolean, option: string): number {
  const text = String(place).trim();
  const [, sign, whole, mark, minutes = 0, seconds = 0] = SEXAGESIMAL.exec(text) ?? [];
  if (whole && Number(minutes) < 60 && Number(seconds) < 60) {
    const size = mark === "h" || (isInHours && ": ".includes(mark)) ? 15 : 1;
    return (sign && sign !== "+" ? -size : size) * (Number(whole) + Number(minutes) / 60 + Number(seconds) / 3600);
  }
  const quantity = quantityOf(text);
  const degrees = quantity && convert(quantity, "deg");
  if (degrees !== undefined) return degrees;
  const rule = `has ${describe(place)}, but on the sky must have two angles such as "19h04m30s", "-66:30" or "286.1 deg", or two numbers`;
  throw new ArgumentError(option, place, rule);
}

const turnFrom = (from: number, to: number) => to - from - 360 * Math.round((to - from) / 360);

/**
 * For rows and for columns, the first sample and one past the last within limits that are angles. They are read along the
 * lines through the region's middle. Undefined for an axis with other limits or none.
 */
export function skyRanges({ sky }: Subject, axes: Axis[], whole: Range[], settings: Settings): (Range | undefined)[] {
  const limits = OPTIONS.map((option) =>
    settings[option]?.some((end) => typeof end === "string") ? settings[option] : undefined,
  );
  const toSky = sky && limits.some(Boolean) && axes.every(({ role }) => role === "sky") && pixelToSky(sky);
  if (!toSky) return [];
  const ranges: (Range | undefined)[] = [];
  // Each side's limits move the line that the other's are read along.
  for (const side of [0, 1, 0, 1]) {
    const given = limits[side];
    if (!given) continue;
    const [first, end] = whole[side];
    const across = (ranges[1 - side] ?? whole[1 - side]).reduce((a, b) => a + b - 1) / 2;
    const path = Array.from({ length: end - first }, (_, i) =>
      side === 0 ? toSky(across, first + i) : toSky(first + i, across),
    );
    const known = path.filter(([longitude]) => Number.isFinite(longitude));
    const middle = known.length >> 1;
    const [a, b] = [known[Math.max(0, middle - 1)], known[middle]];
    const coordinate =
      a && Math.abs(b[1] - a[1]) > Math.abs(turnFrom(a[0], b[0]) * Math.cos((a[1] * Math.PI) / 180)) ? 1 : 0;
    const isInHours = coordinate === 0 && sky.names[0] === "RA";
    const [from, to] = given.map((place) => angleOf(place, isInHours, OPTIONS[side]));
    const half = turnFrom(from, to) / 2;
    const inside = path.flatMap((angles, i) =>
      Math.abs(turnFrom(from + half, angles[coordinate])) <= Math.abs(half) ? first + i : [],
    );
    if (inside.length === 0) {
      const notation = { unit: isInHours ? "hours" : "degrees", isLongitude: coordinate === 0 } as const;
      const ends = [known[0], known.at(-1)].map((angles) =>
        formatAngle(angles?.[coordinate] ?? Number.NaN, 1 / 3600, notation),
      );
      throw outsideError(OPTIONS[side], given, `from ${ends.join(" to ")}`);
    }
    ranges[side] = [inside[0], inside[inside.length - 1] + 1];
  }
  return ranges;
}
