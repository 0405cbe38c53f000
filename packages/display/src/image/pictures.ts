import { sizeOf, stridesOf } from "@nanvolve/core/internal";
import { count, formatGaps, formatNumber, summarise } from "../frame/text.js";
import type { Axis } from "../input/axis.js";
import type { Range } from "../input/settings.js";
import type { Subject } from "../input/subject.js";
import type { Canvas } from "./canvas.js";
import type { Reader } from "./packing.js";
import { type Binned, bin, type Footprint, overlap, type Plane, sampleAt } from "./plane.js";
import type { Press } from "./press.js";
import type { Cut } from "./slices.js";

/** What one panel shows: a cut through an array, or through the difference of two. */
export interface Picture {
  /** The array's label, and that with the cut's. */
  label: string;
  title: string;
  subject: Subject;
  cut: Cut;
  minus?: Subject;
}

export function picturesOf(subject: Subject, label: string, cuts: Cut[], minus?: Subject): Picture[] {
  return cuts.map((cut) => ({ label, title: titleOf(label, cut.label), subject, cut, minus }));
}

function titleOf(label: string, cut: string): string {
  return label && cut
    ? `${label}, ${cut}`
    : label || cut.replace(/^(slice|channel)/, (word) => word[0].toUpperCase() + word.slice(1));
}

/** A region of the picture, in blocks: one plane, or the three of a colour picture. */
export function binPicture(
  { subject, cut, minus }: Picture,
  region: Footprint,
  factors: number[],
  press: Press,
): Binned[] {
  const planes = cut.planesOf(subject).map((plane) => overlap(plane, region));
  return minus ? [difference(planes, cut.planesOf(minus), factors)] : planes.map((plane) => press.bin(plane, factors));
}

/** The picture's exact values: one, or the three of a colour picture. */
export function readersOf({ subject, cut, minus }: Picture): Reader[] {
  const others = minus && cut.planesOf(minus);
  return cut.planesOf(subject).map((plane, i) => {
    if (!others) return (row, column) => sampleAt(plane, row, column);
    return (row, column) => sampleAt(plane, row, column) - sampleAt(others[i], row, column);
  });
}

/** The picture's standard deviations, if it has them. */
export function errorsOf({ subject, cut, minus }: Picture): Reader | undefined {
  const planes = subject.variance && !minus ? cut.planesOf({ ...subject, data: subject.variance }) : [];
  return planes.length === 1 ? (row, column) => Math.sqrt(sampleAt(planes[0], row, column)) : undefined;
}

/** The latitude and the longitude of each sample, where they are not the canvas's own axes. */
export function placesOf({ places }: Subject, { x, y }: Canvas) {
  return (["latitude", "longitude"] as const).flatMap((role) => {
    const isShown = (axis: Axis) => axis === x.axis || axis === y.axis || axis.length === 1;
    const found = places.find((place) => place.role === role && place.axes.every(isShown));
    if (!found) return [];
    const strides = stridesOf(found.axes.map(({ length }) => length));
    const [down, across] = [y, x].map(({ axis }) => strides[found.axes.indexOf(axis)] ?? 0);
    const read: Reader = (row, column) =>
      row >= 0 && row < y.axis.length && column >= 0 && column < x.axis.length
        ? found.data[row * down + column * across]
        : NaN;
    return { role, read };
  });
}

export function describePicture({ title, subject }: Picture, planes: Binned[]): string {
  return summarise(title || "Data", planes[0].missing, sizeOf(planes[0].shape), rangeOf(planes), subject.unit);
}

export function gapsRemark([{ missing, shape }]: Binned[]): string {
  return formatGaps(missing, sizeOf(shape));
}

/** The least and greatest sample, with the digits that tell them apart. */
export function rangeRemark(planes: Binned[]): string[] {
  const [low, high] = rangeOf(planes);
  if (low === high && Number.isFinite(low)) return [`all ${formatNumber(low)}`];
  const size = Math.max(-low, high);
  // A whole number that is written out keeps all its digits.
  const whole = size < 1e7 ? Math.ceil(Math.log10(size)) : 0;
  const digits = Math.max(whole, 3 + Math.min(9, Math.max(0, Math.floor(Math.log10(size / (high - low))) || 0))) || 3;
  return low < high
    ? [`${formatNumber(low, digits)} to ${formatNumber(high, digits)}`.replaceAll("Infinity", "∞")]
    : [];
}

/** How many of a region's samples `smooth` left out. */
export function clippedRemark({ subject, cut, minus }: Picture, region: Footprint): string[] {
  if (minus || !subject.clipped) return [];
  const plane = overlap(cut.planesOf({ ...subject, data: subject.clipped })[0], region);
  let clipped = 0;
  for (let row = plane.start[0]; row < plane.start[0] + plane.shape[0]; row++) {
    for (let i = 0; i < plane.shape[1]; i++) clipped += Number(sampleAt(plane, row, plane.start[1] + i) > 0);
  }
  return [`${count(clipped, "sample")} clipped`];
}

/** `before − after` where both have samples; for a picture, the mean of that over the channels. */
function difference(before: Plane[], after: Plane[], factors: number[]): Binned {
  const channels = before.map((plane, i) => bin(overlap(plane, after[i]), factors, overlap(after[i], plane)));
  if (channels.length === 1) return channels[0];
  const values = channels[0].values.map((red, i) => (red + channels[1].values[i] + channels[2].values[i]) / 3);
  return { ...channels[0], values, range: rangeOf(channels) };
}

export function rangeOf(planes: Binned[]): Range {
  return [Math.min(...planes.map(({ range }) => range[0])), Math.max(...planes.map(({ range }) => range[1]))];
}
