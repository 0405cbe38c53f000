import { sizeOf } from "@nanvolve/core/internal";
import { formatGaps, summarise } from "../frame/text.js";
import type { Range } from "../input/settings.js";
import type { Subject } from "../input/subject.js";
import { bitmapOf, rampOf } from "./bitmap.js";
import type { Group } from "./layout.js";
import { paletteOf } from "./palette.js";
import { type Binned, bin, overlap, type Plane } from "./plane.js";
import type { Press } from "./press.js";
import type { ColorScale } from "./scale.js";
import type { Cut } from "./slices.js";

/** One panel's numbers: a plane, or the three of a colour picture. */
export interface Picture {
  title: string;
  planes: Binned[];
}

export const planesIn = (pictures: Picture[]) => pictures.flatMap(({ planes }) => planes);

export function picturesOf(subject: Subject, label: string, cuts: Cut[], factors: number[], press: Press): Picture[] {
  return cuts.map((cut) => ({
    title: titleOf(label, cut.label),
    planes: cut.planesOf(subject).map((plane) => press.bin(plane, factors)),
  }));
}

export function differencesOf([before, after]: Subject[], cuts: Cut[], factors: number[]): Picture[] {
  return cuts.map((cut) => ({
    title: titleOf("Difference", cut.label),
    planes: [difference(cut.planesOf(before), cut.planesOf(after), factors)],
  }));
}

/** Colours the pictures. `barTitle` goes under their colour bar, and `remarks` under each one's own title. */
export function paint(
  pictures: Picture[],
  scale: ColorScale,
  barTitle: string,
  origin: Subject["origin"],
  remarks: string[],
  press: Press,
): Group {
  const palette = paletteOf(scale.colormap);
  const hasGaps = planesIn(pictures).some(({ missing }) => missing > 0);
  const panels = pictures.map(({ title, planes }) => {
    const [plane] = planes;
    const gaps = title || hasGaps ? [formatGaps(plane.missing, sizeOf(plane.shape))] : [];
    const url = press.urlOf(bitmapOf(planes, scale, palette, origin));
    return { title, note: [...gaps, ...remarks].join(", "), url, plane };
  });
  if (pictures[0].planes.length > 1) return { panels };
  return { panels, bar: { scale, palette, url: press.urlOf(rampOf(palette)), title: barTitle, hasGaps } };
}

export function describePicture({ title, planes }: Picture, unit: string): string {
  return summarise(title || "Data", planes[0].missing, sizeOf(planes[0].shape), rangeOf(planes), unit);
}

function titleOf(label: string, cut: string): string {
  return label && cut ? `${label}, ${cut}` : label || cut.replace(/^./, (letter) => letter.toUpperCase());
}

/** `before − after` where both have samples; for a picture, the mean of that over the channels. */
function difference(before: Plane[], after: Plane[], factors: number[]): Binned {
  const channels = before.map((plane, i) => bin(overlap(plane, after[i]), factors, overlap(after[i], plane)));
  if (channels.length === 1) return channels[0];
  const values = channels[0].values.map((red, i) => (red + channels[1].values[i] + channels[2].values[i]) / 3);
  return { ...channels[0], values, range: rangeOf(channels) };
}

function rangeOf(planes: Binned[]): Range {
  return [Math.min(...planes.map(({ range }) => range[0])), Math.max(...planes.map(({ range }) => range[1]))];
}
