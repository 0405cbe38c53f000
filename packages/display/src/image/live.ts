import type { FloatArray } from "@nanvolve/core";
import type { Range } from "../input/settings.js";
import type { Bitmap } from "./bitmap.js";
import { type Binned, bin, type Plane } from "./plane.js";
import type { Press, Report, Zoom } from "./press.js";

type Ends = readonly (number | Date)[] | null;

/** A bitmap as `ImageData` takes it. `name` stands for it in the specification, in place of a URL. */
export interface Pixels {
  name: string;
  width: number;
  height: number;
  rgba: Uint8ClampedArray;
}

/**
 * Makes one figure of a sequence that goes straight to the screen. Its bitmaps are never encoded, and a plane that the
 * figure before it binned is not binned again. So no array may be changed once it has been drawn.
 */
export class LivePress implements Press {
  readonly bitmaps: Pixels[] = [];
  private readonly binned = new WeakMap<FloatArray, Map<string, Binned>>();
  private readonly inherited?: LivePress["binned"];

  readonly view?: Zoom;
  hasOwnScales = false;
  /** What the last image that was drawn reported. */
  limits?: Report["limits"];
  edges?: Report["edges"];
  probe?: Report["probe"];

  /** `view` takes the values of the signals zoom_x and zoom_y as Vega holds them. */
  constructor(previous?: LivePress, view?: { x?: Ends; y?: Ends; fitsColors?: boolean }) {
    this.inherited = previous?.binned;
    const [x, y] = [view?.x, view?.y].map((ends) =>
      ends ? (ends.map(Number).sort((a, b) => a - b) as Range) : undefined,
    );
    this.view = view && { x, y, fitsColors: view.fitsColors };
  }

  report(report: Report): void {
    Object.assign(this, report);
  }

  bin(plane: Plane, factors: number[]): Binned {
    const { data, ...view } = plane;
    const key = JSON.stringify([view, factors]);
    const own = this.binned.get(data) ?? new Map<string, Binned>();
    const binned = own.get(key) ?? this.inherited?.get(data)?.get(key) ?? bin(plane, factors);
    this.binned.set(data, own.set(key, binned));
    return binned;
  }

  urlOf(bitmap: Bitmap): string {
    const name = `bitmap_${this.bitmaps.length}`;
    this.bitmaps.push({ name, width: bitmap.width, height: bitmap.height, rgba: rgbaOf(bitmap) });
    return name;
  }
}

function rgbaOf({ data, width, height, palette }: Bitmap): Pixels["rgba"] {
  const rgba = new Uint8ClampedArray(4 * width * height);
  if (palette) {
    const colors = Uint8Array.from(palette.entries.flatMap((color) => [...color, 255]));
    lookUp(data, new Int32Array(colors.buffer), new Int32Array(rgba.buffer));
  } else {
    rgba.fill(255);
    for (let i = 0; i < width * height; i++) {
      for (let channel = 0; channel < 3; channel++) rgba[4 * i + channel] = data[3 * i + channel];
    }
  }
  return rgba;
}

/** Copies each pixel's four bytes at once. */
function lookUp(entries: Uint8Array, colors: Int32Array, pixels: Int32Array): void {
  for (let i = 0; i < entries.length; i++) pixels[i] = colors[entries[i]];
}
