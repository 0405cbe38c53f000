// What each axis of an image measures.
import { type Lookup, skyPairOf, textOf, worldAxis } from "@nanvolve/core/internal";
import { type Axis, indexAxes, squeeze, tabulate } from "../../contents/labels.js";
import type { Header } from "../../contents/types.js";

/** The FITS number of each axis of an image as it is read: without those of length 1. */
export const keptNumbers = (stored: readonly number[]) =>
  squeeze(
    stored.map((_, axis) => stored.length - axis),
    stored,
  );

/** The axes of an image, less those of length 1. One whose world coordinate needs a projection counts pixels. */
export function imageAxes(header: Header, stored: readonly number[], lookup?: Lookup): Axis[] {
  const kept = keptNumbers(stored);
  const shape = squeeze(stored, stored);
  const pair: number[] = skyPairOf(header) ?? [];
  return indexAxes(shape, "pixel").map((pixels, axis) => {
    const n = kept[axis];
    if (textOf(header, `CTYPE${n}`) === "RGB") return { ...pixels, name: "channel", unit: "", kind: "channel" };
    const world = worldAxis(header, n, stored.length, lookup);
    if (!world) return pair.includes(n) ? { ...pixels, role: "sky" } : pixels;
    const { at, ...info } = world;
    return { ...info, name: info.name || pixels.name, values: tabulate(shape[axis], at) };
  });
}
