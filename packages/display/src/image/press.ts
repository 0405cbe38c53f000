import { libraries } from "../libraries/registry.js";
import type { Bitmap } from "./bitmap.js";
import { type Binned, bin, type Plane } from "./plane.js";

/** The two costly steps in making an image's figure. A figure that is redrawn live has shortcuts for both. */
export interface Press {
  bin(plane: Plane, factors: number[]): Binned;
  /** What the specification holds for a bitmap. */
  urlOf(bitmap: Bitmap): string;
}

/** Makes figures that stand alone, with their bitmaps inside as PNG. */
export const PNG_PRESS: Press = { bin, urlOf: dataUrl };

function dataUrl({ data, width, height, palette }: Bitmap): string {
  const image = { data, width, height, channels: palette ? 1 : 3, palette: palette?.entries };
  // Higher levels take several times as long, and save a few per cent.
  const bytes = libraries().png.encode(image, { zlib: { level: 1 } });
  let binary = "";
  for (let start = 0; start < bytes.length; start += 8192) {
    binary += Reflect.apply(String.fromCharCode, null, bytes.subarray(start, start + 8192));
  }
  return `data:image/png;base64,${btoa(binary)}`;
}
