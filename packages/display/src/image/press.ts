import type { Range } from "../input/settings.js";
import { libraries } from "../libraries/registry.js";
import type { Bitmap } from "./bitmap.js";
import { type Binned, bin, type Plane } from "./plane.js";

/** The position and each panel's exact value at a place on the canvas, by name. Undefined outside it. */
export type Probe = (x: number, y: number) => Record<string, string> | undefined;

/** The part of a live figure that the user has zoomed in on, in the coordinates of its axes. It gets detail of its own. */
export interface Zoom {
  x?: Range;
  y?: Range;
  /** True takes the limits of the colour scale from that part. */
  fitsColors?: boolean;
}

/** What an image's figure tells the press that it is drawn on. */
export interface Report {
  /** The ends of the first colour scale. */
  limits: Range;
  /** The coordinates of the outer edges of the first and the last sample. */
  edges: { x: number[]; y: number[] };
  probe: Probe;
}

/** The two costly steps in making an image's figure. A figure that is redrawn live has shortcuts for both. */
export interface Press {
  bin(plane: Plane, factors: number[]): Binned;
  /** What the specification holds for a bitmap. */
  urlOf(bitmap: Bitmap): string;
  readonly view?: Zoom;
  /** True gives before and after a scale each, as a result of another level needs. */
  hasOwnScales?: boolean;
  /** A press that takes a report answers the pointer itself, so its figures hold no values. */
  report?(report: Report): void;
}

/** Makes figures that stand alone, with their bitmaps inside as PNG. */
export const PNG_PRESS: Press = { bin, urlOf: dataUrl };

function dataUrl({ data, width, height, palette }: Bitmap): string {
  const image = { data, width, height, channels: palette ? 1 : 3, palette: palette?.entries };
  // Higher levels take several times as long, and save a few per cent.
  return `data:image/png;base64,${base64Of(libraries().png.encode(image, { zlib: { level: 1 } }))}`;
}

export function base64Of(bytes: Uint8Array): string {
  let binary = "";
  for (let start = 0; start < bytes.length; start += 8192) {
    binary += Reflect.apply(String.fromCharCode, null, bytes.subarray(start, start + 8192));
  }
  return btoa(binary);
}
