// The part of an image that a figure shows.
import { ArgumentError, call, describe, goesAllTheWayRound, isLongitude, say } from "@nanvolve/core/internal";
import { formatPosition } from "../frame/text.js";
import { type Axis, positionOf } from "../input/axis.js";
import { outsideError, periodAt, rangeOn } from "../input/places.js";
import type { Range, Settings } from "../input/settings.js";
import type { Subject } from "../input/subject.js";
import type { Place } from "../input/types.js";
import { type Canvas, indexOf } from "./canvas.js";
import type { Footprint } from "./plane.js";
import { skyRanges } from "./sky-limits.js";

/** What all of `footprints` cover, cut to `xLimits` and `yLimits`. */
export function regionOf(subject: Subject, axes: Axis[], footprints: Footprint[], settings: Settings): Footprint {
  const whole = axes.map(
    (_, i): Range => [
      Math.min(...footprints.map(({ start }) => start[i])),
      Math.max(...footprints.map(({ start, shape }) => start[i] + shape[i])),
    ],
  );
  const onSky = skyRanges(subject, axes, whole, settings);
  return footprintOf(
    (["yLimits", "xLimits"] as const).map((option, i) => {
      const limits = settings[option];
      return onSky[i] ?? (limits ? within(axes[i], whole[i], limits, option) : whole[i]);
    }),
  );
}

/** The samples that a zoom to these coordinates shows, if there are any. */
export function regionInView(canvas: Canvas, view: { x?: Range; y?: Range }): Footprint | undefined {
  const ranges = (["y", "x"] as const).map((channel): Range => {
    const side = canvas[channel];
    const ends = (view[channel] ?? side.domain).map((end) => indexOf(side, end) + 0.5);
    const end = Math.min(side.first + side.length, Math.ceil(Math.max(...ends)));
    return [Math.max(side.first, Math.floor(Math.min(...ends))), end];
  });
  return ranges.every(([first, end]) => first < end) ? footprintOf(ranges) : undefined;
}

function footprintOf(ranges: number[][]): Footprint {
  return { start: ranges.map(([first]) => first), shape: ranges.map(([first, end]) => end - first) };
}

/** The samples whose centres lie within the limits, as the first and one past the last. */
function within(axis: Axis, [first, end]: Range, limits: Place[], option: string): Range {
  const [from, to] = [first, end - 1].map((index) => positionOf(axis, index));
  const isCircle = axis.info !== undefined && isLongitude(axis.info);
  const [low, high] = isCircle ? arcOf(axis, limits, (from + to) / 2, option) : rangeOn(axis, limits, option);
  // A coordinate that was stored as float32 may lie just past a limit that names it.
  const slack = (1e-3 * Math.abs(to - from)) / (end - first);
  const inside = Array.from({ length: end - first }, (_, i) => first + i).filter(
    (index) => positionOf(axis, index) >= low - slack && positionOf(axis, index) <= high + slack,
  );
  if (inside.length > 0) return [inside[0], inside[inside.length - 1] + 1];
  throw outsideError(option, limits, `from ${formatPosition(axis, from)} to ${formatPosition(axis, to)}`);
}

/** Limits in longitude, in the turn of an axis with this `middle`. All round the globe they run eastward. */
function arcOf(axis: Axis, limits: Place[], middle: number, option: string): Range {
  const ends = limits.map((place) => periodAt(place, axis, option)[0]);
  if (Math.abs(ends[1] - ends[0]) >= 360) return [-Infinity, Infinity];
  const turned = (longitude: number) => longitude + 360 * Math.round((middle - longitude) / 360);
  if (!axis.coords || !goesAllTheWayRound(axis.coords)) return ends.map(turned).sort((a, b) => a - b) as Range;
  const half = ((((ends[1] - ends[0]) % 360) + 360) % 360) / 2;
  const centre = turned(ends[0] + half);
  if (Math.abs(centre - middle) + half <= 180 + 360 / axis.length) return [centre - half, centre + half];
  const rule = `is ${describe(limits)}, which runs eastward across the seam of the longitudes`;
  throw new ArgumentError(
    option,
    limits,
    rule,
    say`draw ${call("select", { [axis.name]: ends })}, which joins the two sides`,
  );
}
