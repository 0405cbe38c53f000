// How ImageJ, OME and tifffile arrange a file's pages, which each says in the first page's description.
import { sizeOf } from "@nanvolve/core/internal";
import { checkRange } from "../bytes/source.js";
import { damaged } from "../validation/errors.js";
import type { Picture } from "./picture.js";

/** An axis along which the pages run. The last is the quickest. */
export type StackAxis = [name: string, length: number];

/** The kinds of entry in ImageJ's own tag that are kept: "luts", "info" and "labl". */
export const KINDS = { tables: 0x6c757473, info: 0x696e666f, labels: 0x6c61626c };
export const TABLE_BYTES = 768;

const MAX_FRAMES = 2 ** 20;

/** The axes of length over 1 that the description gives, if it gives any. */
export function stackAxesOf({ page }: Pick<Picture, "page">): StackAxis[] {
  const text = page.text("ImageDescription");
  const count = (pattern: string) => Number(new RegExp(pattern, "m").exec(text)?.[1] ?? 1);
  let axes: StackAxis[] = [];
  if (text.startsWith("ImageJ=")) {
    const [images, frames, slices, channels] = ["images", "frames", "slices", "channels"].map((key) =>
      count(`^${key}=(\\d+)`),
    );
    axes =
      frames * slices * channels === images
        ? [
            ["time", frames],
            ["z", slices],
            ["channel", channels],
          ]
        : [["page", images]];
  } else if (text.includes("<OME")) {
    const order = /DimensionOrder="XY([ZCT]{3})"/.exec(text)?.[1] ?? "";
    const samples = page.number("SamplesPerPixel", 1);
    axes = [...order].reverse().map((letter) => {
      const length = count(`\\sSize${letter}="(\\d+)"`);
      return letter === "C" ? ["channel", length / samples] : [letter === "T" ? "time" : "z", length];
    });
  } else {
    const shape = /^\{"shape": \[([\d, ]+)\]/.exec(text)?.[1].split(",").map(Number) ?? [];
    const inPage = page.number("ImageLength") * page.number("ImageWidth") * page.number("SamplesPerPixel", 1);
    const leading = shape.findIndex((_, axis) => sizeOf(shape.slice(axis)) === inPage);
    axes = shape.slice(0, Math.max(0, leading)).map((length, axis) => [leading > 1 ? `axis ${axis}` : "page", length]);
  }
  return axes.filter(([, length]) => length > 1);
}

export const framesIn = (axes: readonly StackAxis[]) => sizeOf(axes.map(([, length]) => length));

/** Past 4 GB, ImageJ writes tags for the first frame alone, and the others' pixels straight after its own. */
export function withHiddenFrames(pictures: Picture[]): Picture[] {
  const [{ page }] = pictures;
  if (pictures.length > 1 || !/^ImageJ=|"truncated": true/.test(page.text("ImageDescription"))) return pictures;
  const frames = framesIn(stackAxesOf(pictures[0]));
  // GDAL copies the description of a stack to a single frame that it compresses or tiles.
  if (frames === 1 || page.number("Compression", 1) !== 1 || page.has("TileOffsets")) return pictures;
  const bytes = page.list("StripByteCounts").reduce((sum, size) => sum + size, 0);
  const start = page.list("StripOffsets")[0];
  // Libraries that save one frame of a stack keep its description too. Their tags follow the pixels.
  if (page.offset > start && page.offset < start + 2 * bytes) return pictures;
  checkRange(page.source, start, frames * bytes, `the ${frames} frames in its description`);
  if (frames > MAX_FRAMES) throw damaged(`it claims ${frames} frames`);
  return Array.from({ length: frames }, (_, frame) => ({ page, mask: undefined, shift: frame * bytes }));
}
