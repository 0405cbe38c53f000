import type { Canvas } from "./canvas.js";
import { LEVELS, type Palette, PICTURE_GAP } from "./palette.js";
import type { Binned } from "./plane.js";
import { type ColorScale, placeAll } from "./scale.js";

/** Rows of pixels, from the top. With a palette, a pixel is one byte, its entry; without, its red, green and blue. */
export interface Bitmap {
  data: Uint8Array;
  width: number;
  height: number;
  palette?: Palette;
}

/** One plane in the palette's colours, or three as red, green and blue. */
export function bitmapOf(planes: Binned[], scale: ColorScale, palette: Palette, canvas: Canvas): Bitmap {
  const { rows, columns } = planes[0];
  const levels = planes.map((plane) => levelsOf(plane, scale, canvas));
  if (levels.length === 1) return { data: levels[0], width: columns, height: rows, palette };
  const pixels = new Uint8Array(3 * rows * columns);
  for (let i = 0; i < rows * columns; i++) {
    const isGap = levels[0][i] === LEVELS || levels[1][i] === LEVELS || levels[2][i] === LEVELS;
    for (let channel = 0; channel < 3; channel++) {
      pixels[3 * i + channel] = isGap ? PICTURE_GAP[channel] : Math.round((levels[channel][i] * 255) / (LEVELS - 1));
    }
  }
  return { data: pixels, width: columns, height: rows };
}

/** The whole scale, from left to right. */
export function rampOf(palette: Palette): Bitmap {
  const levels = Uint8Array.from({ length: LEVELS }, (_, level) => level);
  return { data: levels, width: LEVELS, height: 1, palette };
}

function levelsOf({ values, rows, columns }: Binned, scale: ColorScale, { x, y }: Canvas): Uint8Array {
  const levels = new Uint8Array(values.length);
  const places = new Float64Array(columns);
  for (let row = 0; row < rows; row++) {
    places.set(values.subarray(row * columns, (row + 1) * columns));
    if (x.isReversed) places.reverse();
    placeAll(places, scale);
    storeLevels(places, levels, (y.isReversed ? row : rows - 1 - row) * columns);
  }
  return levels;
}

function storeLevels(places: Float64Array, levels: Uint8Array, first: number): void {
  const gap = LEVELS;
  for (let i = 0; i < places.length; i++) {
    const level = places[i] * gap;
    levels[first + i] = Number.isNaN(level) ? gap : level >= gap ? gap - 1 : level > 0 ? level | 0 : 0;
  }
}
