import type { FloatArray } from "@nanvolve/core";
import { ArgumentError } from "@nanvolve/core/internal";
import type { Range } from "../input/settings.js";
import type { Subject } from "../input/subject.js";

/** Samples in order of position. Without `coords`, sample i lies at `start + i`. */
export interface Track {
  values: FloatArray;
  variance?: FloatArray;
  coords?: Float64Array;
  start: number;
}

export const positionAt = ({ coords, start }: Track, index: number) => (coords ? coords[index] : start + index);

export const spanOf = (track: Track): Range => [positionAt(track, 0), positionAt(track, track.values.length - 1)];

/** The subject's samples in ascending order of position, less those that have none or lie outside `limits`. */
export function trackOf({ data, variance, axes: [{ coords, start }] }: Subject, limits?: Range): Track {
  const whole = inOrder({ values: data, variance, coords, start });
  if (!limits) return whole;
  // One sample past each limit, so that lines reach the frame.
  const first = Math.max(0, firstFrom(whole, limits[0]) - 1);
  const end = firstFrom(whole, limits[1]) + 1;
  return {
    values: whole.values.subarray(first, end),
    variance: whole.variance?.subarray(first, end),
    coords: whole.coords?.subarray(first, end),
    start: whole.start + first,
  };
}

function inOrder(track: Track): Track {
  const { values, variance, coords } = track;
  if (!coords || ascends(coords)) return track;
  const reversed = coords.slice().reverse();
  if (ascends(reversed)) {
    return { values: values.slice().reverse(), variance: variance?.slice().reverse(), coords: reversed, start: 0 };
  }
  const order = Uint32Array.from(coords.keys()).filter((i) => Number.isFinite(coords[i]));
  if (order.length === 0) throw new ArgumentError("x", coords, "has no finite position", "pass numbers or dates");
  order.sort((a, b) => coords[a] - coords[b]);
  const gather = (array: FloatArray) => Float64Array.from(order, (i) => array[i]);
  return { values: gather(values), variance: variance && gather(variance), coords: gather(coords), start: 0 };
}

function ascends(coords: Float64Array): boolean {
  for (let i = 1; i < coords.length; i++) if (!(coords[i] >= coords[i - 1])) return false;
  return Number.isFinite(coords[0]) && Number.isFinite(coords[coords.length - 1]);
}

/** The index of the first sample at or past `position`; the track's length if there is none. */
export function firstFrom(track: Track, position: number): number {
  let [low, high] = [0, track.values.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (positionAt(track, middle) < position) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function sharePositions(a: Track, b: Track): boolean {
  if (a.values.length !== b.values.length) return false;
  if (a.coords === b.coords) return a.coords !== undefined || a.start === b.start;
  for (let i = 0; i < a.values.length; i++) if (positionAt(a, i) !== positionAt(b, i)) return false;
  return true;
}

/** Whether `a` has a sample at each position of `b`. */
export function holds(a: Track, b: Track): boolean {
  for (let i = 0, next = 0; i < b.values.length; i++) {
    const position = positionAt(b, i);
    while (next < a.values.length - 1 && positionAt(a, next) < position) next++;
    if (positionAt(a, next) !== position) return false;
  }
  return true;
}

/** The values of `a` at the positions of `b`. Where they are not its own, it is interpolated linearly. */
export function alignTo(a: Track, b: Track): Track {
  if (sharePositions(a, b)) return a;
  const along = (values: FloatArray) => {
    const track = { ...a, values };
    let next = 0;
    return new Float64Array(b.values.length).map((_, i) => {
      const position = positionAt(b, i);
      while (next < values.length - 1 && positionAt(a, next) < position) next++;
      return interpolate(track, next, position);
    });
  };
  return { values: along(a.values), variance: a.variance && along(a.variance), coords: b.coords, start: b.start };
}

/** `a − b` at the positions of `b`. */
export function subtract(a: Track, b: Track): Track {
  const { values: first } = alignTo({ ...a, variance: undefined }, b);
  const values = new Float64Array(b.values.length);
  for (let i = 0; i < values.length; i++) values[i] = first[i] - b.values[i];
  return { values, coords: b.coords, start: b.start };
}

/** The samples of the track that are no gaps. */
export function validOf(track: Track): Track {
  const rows: number[] = [];
  for (let i = 0; i < track.values.length; i++) if (Number.isFinite(track.values[i])) rows.push(i);
  const values = Float64Array.from(rows, (i) => track.values[i]);
  return { values, coords: Float64Array.from(rows, (i) => positionAt(track, i)), start: 0 };
}

function interpolate(track: Track, next: number, position: number): number {
  const to = positionAt(track, next);
  if (position === to) return track.values[next];
  if (next === 0 || position > to) return NaN;
  const from = positionAt(track, next - 1);
  return track.values[next - 1] + ((position - from) / (to - from)) * (track.values[next] - track.values[next - 1]);
}
