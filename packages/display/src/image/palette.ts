import { GREY, RAMPS } from "../input/colormaps.js";
import type { Colormap } from "../input/types.js";
import { libraries } from "../libraries/registry.js";

/** Palette entries 0 to LEVELS - 1 are the colour scale, and entry LEVELS is the gap. */
export const LEVELS = 255;

export interface Palette {
  /** Red, green and blue of each entry. */
  entries: number[][];
  gapColor: string;
}

/** The colour of gaps in a colour picture. */
export const PICTURE_GAP = channelsOf(GREY);

export function paletteOf(colormap: Colormap): Palette {
  const [name, isReversed, gapColor] = RAMPS[colormap];
  const ramp = libraries().chromatic[name];
  const colors = Array.from({ length: LEVELS }, (_, level) => ramp(level / (LEVELS - 1)));
  if (isReversed) colors.reverse();
  return { entries: [...colors, gapColor].map(channelsOf), gapColor };
}

/** d3 spells a colour "#rrggbb" or "rgb(r, g, b)". */
function channelsOf(color: string): number[] {
  if (color.startsWith("#")) return [1, 3, 5].map((start) => Number.parseInt(color.slice(start, start + 2), 16));
  return color.slice(4, -1).split(",").map(Number);
}
