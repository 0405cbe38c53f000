import { componentsOf } from "@nanvolve/core/internal";
import type { PlottableModel } from "../input/types.js";
import type { Curve } from "./traces.js";
import type { Track } from "./track.js";

/** More components than this would hide the data. */
const MOST_COMPONENTS = 24;

/** A peak is drawn where it is over this share of its height, through at most so many points. */
const FOOT = 2e-3;
const MOST_POINTS = 1000;

/** The background of a sum, and each of its peaks on that background. A sum without peaks shows its terms as they are. */
export function componentCurves(model: PlottableModel, coords: Float64Array, color: string): Curve[] {
  const components = componentsOf(model);
  const [peaks, rest] = [true, false].map((isPeak) => components.filter((each) => each.isPeak === isPeak));
  const background = (x: number) => rest.reduce((sum, { curve }) => sum + curve(x), 0);
  const tracks = peaks
    .map(({ curve }) => ({ curve, ...extentOf(curve, coords) }))
    .filter(({ height }) => height > 0)
    .sort((a, b) => b.height - a.height);
  const lines = tracks
    .slice(0, MOST_COMPONENTS)
    .map(({ curve, part }) => trackAlong(part, (x) => background(x) + curve(x)));
  if (peaks.length === 0) lines.push(...rest.map(({ curve }) => trackAlong(coords, curve)));
  else if (rest.length > 0) lines.push(trackAlong(coords, background));
  const label =
    tracks.length > MOST_COMPONENTS ? `Components (tallest ${MOST_COMPONENTS} of ${tracks.length})` : "Components";
  return lines.map((track, i) => ({ ...track, field: `component${i}`, label, color, weight: 1.25, role: "component" }));
}

/** A peak's height, and the positions at which it stands clear of zero. */
function extentOf(curve: (x: number) => number, coords: Float64Array): { height: number; part: Float64Array } {
  const sizes = coords.map((x) => Math.abs(curve(x)));
  const height = sizes.reduce((most, size) => Math.max(most, size || 0), 0);
  let [first, last] = [0, coords.length - 1];
  while (first < last && !(sizes[first + 1] > FOOT * height)) first++;
  while (last > first && !(sizes[last - 1] > FOOT * height)) last--;
  return { height, part: coords.subarray(first, last + 1) };
}

function trackAlong(positions: Float64Array, curve: (x: number) => number): Track {
  const stride = Math.ceil(positions.length / MOST_POINTS);
  const coords = positions.filter((_, i) => i % stride === 0 || i === positions.length - 1);
  return { values: coords.map((x) => curve(x)), coords, start: 0 };
}
