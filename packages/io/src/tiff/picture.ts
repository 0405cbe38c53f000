// A page as the values that it stands for: with its gaps, its palette and its scale.
import type { FloatArray } from "@nanvolve/core";
import { blankBetween } from "../bytes/samples.js";
import { memorySource } from "../bytes/source.js";
import { fromPalette } from "../pictures/pixels.js";
import { damaged, unsupported } from "../validation/errors.js";
import { codecOf } from "./codecs.js";
import { type Band, noDataRange, RGB } from "./metadata.js";
import { Raster, type Window } from "./raster.js";
import { type Page, pagesOf } from "./tags.js";

/** Bits of NewSubfileType. */
const OVERVIEW = 1;
const MASK = 4;

/** Values of Photometric. */
export const PALETTE = 3;
const YCBCR = 6;

/** A page at full resolution, and its transparency mask, if any. */
export interface Picture {
  page: Page;
  mask: Page | undefined;
  /** See `Raster`. */
  shift: number;
}

export function picturesOf(pages: readonly Page[]): Picture[] {
  const pictures: Picture[] = [];
  for (const page of pages) {
    const role = page.number("NewSubfileType", 0);
    if (role & OVERVIEW) continue;
    if (role & MASK && pictures.length > 0) pictures[pictures.length - 1].mask = page;
    else pictures.push({ page, mask: undefined, shift: 0 });
  }
  if (pictures.length === 0) throw damaged("it has no page at full resolution");
  // GDAL may keep the mask in a TIFF of its own.
  const beside = pictures[0].mask ? undefined : pages[0].source.sidecar?.((name) => `${name}.msk`);
  if (beside) [pictures[0].mask] = pagesOf(memorySource(beside));
  return pictures;
}

export const hasPalette = (page: Page) => page.number("Photometric", 1) === PALETTE;

export const isFloat = (page: Page) => page.number("SampleFormat", 1) === 3;

/** The alpha band: the extra sample, after the colours, that is marked 1 (premultiplied) or 2. */
function alphaOf(page: Page): number | undefined {
  // tifffile marks any array of four planes as RGBA. Real ones are 8 or 16 bits without a sign, and it interleaves those.
  const isCube = page.number("PlanarConfiguration", 1) === 2 && page.text("ImageDescription").startsWith('{"shape"');
  const isColour = page.number("SampleFormat", 1) === 1 && page.number("BitsPerSample", 1) <= 16 && !isCube;
  if (page.number("Photometric", 1) === RGB && !isColour) return undefined;
  const extras = page.list("ExtraSamples");
  const found = extras.findIndex((meaning) => meaning === 1 || meaning === 2);
  const colours = page.number("SamplesPerPixel", 1) - extras.length;
  return found >= 0 && colours > 0 ? colours + found : undefined;
}

/** The numbers of the stored bands that hold values. */
export function valueBands(page: Page): number[] {
  const count = page.number("SamplesPerPixel", 1);
  if (count >= 2 ** 16) throw damaged(`a page claims ${count} bands`);
  const alpha = alphaOf(page);
  return Array.from({ length: count }, (_, band) => band).filter((band) => band !== alpha);
}

export interface Treatment {
  bands: readonly Band[];
  appliesScale: boolean;
  appliesPalette: boolean;
}

export class Pixels {
  readonly raster: Raster;
  private readonly mask: Raster | undefined;
  private readonly alpha: number | undefined;
  private readonly palette: Float64Array | undefined;
  private readonly isFloat: boolean;

  constructor(
    { page, mask, shift }: Picture,
    private readonly treatment: Treatment,
  ) {
    // JPEG pages are YCbCr too, and the compression is the better thing to name.
    codecOf(page.number("Compression", 1));
    if (page.number("Photometric", 1) === YCBCR) throw unsupported("YCbCr colour", "save it as RGB");
    if (mask && (["ImageLength", "ImageWidth"] as const).some((tag) => mask.number(tag) !== page.number(tag)))
      throw damaged("a page's mask does not fit its pixels");
    this.raster = new Raster(page, shift);
    this.mask = mask && new Raster(mask);
    this.alpha = alphaOf(page);
    this.isFloat = isFloat(page);
    // The map lists all reds, then all greens, then all blues, in 16 bits.
    const map = hasPalette(page) && treatment.appliesPalette ? page.list("ColorMap") : undefined;
    this.palette = map?.map((_, i) => map[((i % 3) * map.length) / 3 + Math.floor(i / 3)] >> 8);
  }

  /** A window's values, with the wanted bands side by side. Under a palette those are red, green and blue: 0, 1 and 2. */
  read(window: Window, wanted: readonly number[]): FloatArray {
    const { raster, palette, treatment } = this;
    const numbers = palette ? [0] : wanted;
    const bands = numbers.map((band) => treatment.bands[band]);
    const data = raster.read(
      window,
      numbers,
      bands.map(({ noData }) => (noData === undefined ? 0 : Number.NaN)),
    );
    for (const [slot, { noData = Number.NaN, scale, offset }] of bands.entries()) {
      if (!Number.isNaN(noData)) blankBetween(data, ...noDataRange(noData, this.isFloat), slot, bands.length);
      if (treatment.appliesScale && !palette && (scale !== 1 || offset !== 0))
        for (let at = slot; at < data.length; at += bands.length) data[at] = data[at] * scale + offset;
    }
    if (this.alpha !== undefined) hide(data, raster.read(window, [this.alpha], [0]));
    if (this.mask) hide(data, this.mask.read(window, [0], [0]));
    if (!palette) return data;
    const colours = fromPalette(data, palette).data;
    if (wanted.length === 3) return colours;
    return new Float64Array(data.length * wanted.length).map(
      (_, i) => colours[3 * Math.floor(i / wanted.length) + wanted[i % wanted.length]],
    );
  }
}

function hide(data: FloatArray, visible: FloatArray): void {
  const bands = data.length / visible.length;
  for (let pixel = 0; pixel < visible.length; pixel++)
    if (visible[pixel] === 0) data.fill(Number.NaN, pixel * bands, (pixel + 1) * bands);
}
