import { libraries } from "../libraries.js";
import { LEVELS, type Palette, PICTURE_GAP } from "./palette.js";
import type { Binned } from "./plane.js";
import { type ColorScale, placeOn } from "./scale.js";

/** A PNG data URL of one plane in the palette's colours, or of three as red, green and blue. */
export function bitmapOf(planes: Binned[], scale: ColorScale, palette: Palette, origin: "bottom" | "top"): string {
  const { rows, columns } = planes[0];
  const levels = planes.map((plane) => levelsOf(plane, scale, origin === "bottom"));
  if (levels.length === 1) return dataUrl(levels[0], columns, rows, palette);
  const pixels = new Uint8Array(3 * rows * columns);
  for (let i = 0; i < rows * columns; i++) {
    const isGap = levels[0][i] === LEVELS || levels[1][i] === LEVELS || levels[2][i] === LEVELS;
    for (let channel = 0; channel < 3; channel++) {
      pixels[3 * i + channel] = isGap ? PICTURE_GAP[channel] : Math.round((levels[channel][i] * 255) / (LEVELS - 1));
    }
  }
  return dataUrl(pixels, columns, rows);
}

/** A PNG data URL of the whole scale, from left to right. */
export function rampOf(palette: Palette): string {
  const levels = Uint8Array.from({ length: LEVELS }, (_, level) => level);
  return dataUrl(levels, LEVELS, 1, palette);
}

function levelsOf({ values, rows, columns }: Binned, scale: ColorScale, isFlipped: boolean): Uint8Array {
  const place = placeOn(scale);
  const levels = new Uint8Array(values.length);
  for (let row = 0; row < rows; row++) {
    const target = (isFlipped ? rows - 1 - row : row) * columns;
    for (let column = 0; column < columns; column++) {
      const value = values[row * columns + column];
      levels[target + column] = Number.isNaN(value) ? LEVELS : Math.min(LEVELS - 1, Math.max(0, place(value) * LEVELS));
    }
  }
  return levels;
}

function dataUrl(data: Uint8Array, width: number, height: number, palette?: Palette): string {
  const image = { data, width, height, channels: palette ? 1 : 3, palette: palette?.entries };
  // Higher levels take several times as long, and save a few per cent.
  const bytes = libraries().png.encode(image, { zlib: { level: 1 } });
  let binary = "";
  for (let start = 0; start < bytes.length; start += 8192) {
    binary += Reflect.apply(String.fromCharCode, null, bytes.subarray(start, start + 8192));
  }
  return `data:image/png;base64,${btoa(binary)}`;
}
