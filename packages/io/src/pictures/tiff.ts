import type { FloatArray } from "@nanvolve/core";
import { ArgumentError, describe, sameShape, sizeOf } from "@nanvolve/core/internal";
import { blankOut } from "../bytes/samples.js";
import type { Source } from "../bytes/source.js";
import { imageInfo, indexAxis, labelled } from "../contents/labels.js";
import type { FileArray, HduInfo, ReadOptions } from "../contents/types.js";
import { damaged, FileError, unsupported } from "../validation/errors.js";
import { checkClaim, MAX_PACKED_SAMPLES } from "../validation/limits.js";
import { mapAxes } from "./geotiff.js";
import { fromPalette, pictureAxes, pictureShape, withoutAlpha } from "./pixels.js";
import { codecOf } from "./tiff-codecs.js";
import { rasterOf } from "./tiff-raster.js";
import { type Page, pagesOf } from "./tiff-tags.js";

/** Bits of NewSubfileType. */
const OVERVIEW = 1;
const MASK = 4;

/** Values of Photometric. */
const PALETTE = 3;
const YCBCR = 6;

/** A page at full resolution, and the transparency mask that follows it, if any. */
interface Picture {
  page: Page;
  mask: Page | undefined;
  shape: number[];
}

/** One page, or all of them stacked along a first axis. */
export function decodeTiff(source: Source, { hdu }: ReadOptions): FileArray {
  const all = picturesOf(source);
  if (hdu !== undefined && !(typeof hdu === "number" && hdu < all.length))
    throw new ArgumentError("hdu", hdu, `is ${describe(hdu)}, but must be a page number from 0 to ${all.length - 1}`);
  const pictures = hdu === undefined ? all : [all[hdu]];
  if (!isStack(pictures)) throw new FileError(`has ${all.length} pages of different shapes; pass one, as in hdu: 0`);
  const [{ page, shape }] = pictures;
  checkClaim(shapeOf(pictures), MAX_PACKED_SAMPLES);
  const first = pixelsOf(pictures[0]);
  const axes = pictureAxes(shape);
  axes.splice(0, 2, ...(mapAxes(page, shape[0], shape[1]) ?? axes.slice(0, 2)));
  if (pictures.length === 1) return labelled("tiff", { data: first, shape }, axes);

  const isSingle = pictures.every(
    ({ page }) => page.number("SampleFormat", 1) === 3 && page.number("BitsPerSample") <= 32,
  );
  const data = new (isSingle ? Float32Array : Float64Array)(pictures.length * sizeOf(shape));
  for (const [index, picture] of pictures.entries())
    data.set(index === 0 ? first : pixelsOf(picture), index * first.length);
  return labelled("tiff", { data, shape: shapeOf(pictures) }, [indexAxis(pictures.length, "page"), ...axes]);
}

export function inspectTiff(source: Source): HduInfo[] {
  const pictures = picturesOf(source);
  return isStack(pictures)
    ? [imageInfo(shapeOf(pictures))]
    : pictures.map(({ shape }, index) => ({ ...imageInfo(shape), index }));
}

const isStack = (pictures: readonly Picture[]) => pictures.every(({ shape }) => sameShape(shape, pictures[0].shape));

const shapeOf = (pictures: readonly Picture[]) => [
  ...(pictures.length > 1 ? [pictures.length] : []),
  ...pictures[0].shape,
];

function picturesOf(source: Source): Picture[] {
  const pictures: Picture[] = [];
  for (const page of pagesOf(source)) {
    const role = page.number("NewSubfileType", 0);
    if (role & OVERVIEW) continue;
    if (role & MASK && pictures.length > 0) {
      pictures[pictures.length - 1].mask = page;
      continue;
    }
    const stored = page.number("SamplesPerPixel", 1);
    const channels = hasPalette(page) ? 3 : stored - (alphaOf(page) === undefined ? 0 : 1);
    pictures.push({
      page,
      mask: undefined,
      shape: pictureShape(page.number("ImageLength"), page.number("ImageWidth"), channels),
    });
  }
  if (pictures.length === 0) throw damaged("it has no page at full resolution");
  return pictures;
}

const hasPalette = (page: Page) => page.number("Photometric", 1) === PALETTE;

/** The alpha channel: the extra sample, after the colours, that is marked 1 (premultiplied) or 2. */
function alphaOf(page: Page): number | undefined {
  const extras = page.list("ExtraSamples");
  const found = extras.findIndex((meaning) => meaning === 1 || meaning === 2);
  const colours = page.number("SamplesPerPixel", 1) - extras.length;
  return found >= 0 && colours > 0 ? colours + found : undefined;
}

function pixelsOf({ page, mask, shape }: Picture): FloatArray {
  // JPEG pages are YCbCr too, and the compression is the better thing to name.
  codecOf(page.number("Compression", 1));
  if (page.number("Photometric", 1) === YCBCR) throw unsupported("YCbCr colour", "save it as RGB");
  let pixels = rasterOf(page);
  const noData = page.text("GdalNoData");
  if (noData) blankOut(pixels.data, Number(noData.replace(/inf$/i, "Infinity")));
  const alpha = alphaOf(page);
  if (alpha !== undefined) pixels = withoutAlpha(pixels, alpha);
  if (hasPalette(page)) {
    // The map lists all reds, then all greens, then all blues, in 16 bits.
    const map = page.list("ColorMap");
    pixels = fromPalette(
      pixels.data,
      map.map((_, i) => map[((i % 3) * map.length) / 3 + Math.floor(i / 3)] >> 8),
    );
  }
  const { data, channels } = pixels;
  const visible = mask && rasterOf(mask).data;
  if (data.length !== sizeOf(shape) || (visible && visible.length * channels !== data.length))
    throw damaged("a page's palette or mask does not fit its pixels");
  visible?.forEach((bit, pixel) => {
    if (bit === 0) data.fill(Number.NaN, pixel * channels, (pixel + 1) * channels);
  });
  return data;
}
