import type { FloatArray } from "@nanvolve/core";
import { type Axis, indexAxis } from "../contents/labels.js";
import { damaged } from "../validation/errors.js";

/** Pixels in rows from the top, each with its channels side by side. */
export interface Pixels {
  data: FloatArray;
  channels: number;
}

/** Drops the alpha channel, and makes gaps of the pixels that it hides completely. */
export function withoutAlpha({ data, channels }: Pixels, alpha: number): Pixels {
  const kept = data.slice(0, (data.length / channels) * (channels - 1));
  for (let from = 0, to = 0; from < data.length; from += channels)
    for (let channel = 0; channel < channels; channel++)
      if (channel !== alpha) kept[to++] = data[from + alpha] === 0 ? Number.NaN : data[from + channel];
  return { data: kept, channels: channels - 1 };
}

/** Looks up indices in a palette of red, green and blue triples. A gap stays a gap. */
export function fromPalette(indices: FloatArray, palette: ArrayLike<number>): Pixels {
  const data = new Float64Array(3 * indices.length);
  indices.forEach((index, pixel) => {
    if (3 * index + 2 >= palette.length) throw damaged(`a pixel has colour ${index}, which its palette lacks`);
    for (let c = 0; c < 3; c++) data[3 * pixel + c] = Number.isNaN(index) ? index : palette[3 * index + c];
  });
  return { data, channels: 3 };
}

/** A grey picture has two axes; colour adds a third, last. */
export const pictureShape = (height: number, width: number, channels: number) =>
  channels > 1 ? [height, width, channels] : [height, width];

export function pictureAxes([height, width, channels]: readonly number[]): Axis[] {
  const axes = [indexAxis(height, "y", "pixel"), indexAxis(width, "x", "pixel")];
  return channels ? [...axes, { ...indexAxis(channels, "channel"), kind: "channel" }] : axes;
}
