import type { FloatArray } from "@nanvolve/core";
import { describe, option, outerSum, say, sizeOf, stridesOf, warn } from "@nanvolve/core/internal";
import type { Source } from "../bytes/source.js";
import { fileLabels, imageInfo, withSamples } from "../contents/labels.js";
import { mapAxes } from "../contents/maps.js";
import { type Box, type FileLabels, type StoredArray, wholeBox } from "../contents/stored.js";
import type { FileArray, HduInfo, ReadOptions, TiffSource } from "../contents/types.js";
import { pictureAxes } from "../pictures/pixels.js";
import { checkClaim, MAX_PACKED_SAMPLES, MAX_STORED_SAMPLES } from "../validation/limits.js";
import { type Arrangement, arrange, chosenPictures, type Extent, isStack, shapeOfPage } from "./arrangement.js";
import { BAND_AXES_ITEM, NAME_ITEM } from "./band-axes.js";
import { georeferenceOf } from "./georeference.js";
import { type Metadata, metadataOf } from "./metadata.js";
import { hasPalette, isFloat, Pixels, picturesOf, valueBands } from "./picture.js";
import { withHiddenFrames } from "./stacks.js";
import { type Page, pagesOf } from "./tags.js";

const picturesIn = (source: Source) => withHiddenFrames(picturesOf(pagesOf(source)));

export function decodeTiff(source: Source, options: ReadOptions): FileArray {
  const { labels, read } = openTiff(source, options, MAX_PACKED_SAMPLES);
  return withSamples(read(wholeBox(labels.shape)), labels);
}

export function inspectTiff(source: Source): HduInfo[] {
  const pictures = picturesIn(source);
  if (!isStack(pictures, {}))
    return pictures.map(({ page }, index) => ({ ...imageInfo(shapeOfPage(page, {})), index }));
  const [{ page }] = pictures;
  return [imageInfo(shapeOf(page, arrange(pictures, metadataOf(page), { hyperstack: false })))];
}

const lengthsOf = (extents: readonly Extent[]) => extents.map(({ length }) => length);

function shapeOf(page: Page, { pages, leading, trailing }: Arrangement): number[] {
  return [
    ...lengthsOf([...pages, ...leading]),
    page.number("ImageLength"),
    page.number("ImageWidth"),
    ...lengthsOf(trailing),
  ];
}

/** One page, or all of them stacked along the first axes. */
export function openTiff(source: Source, options: ReadOptions, limit = MAX_STORED_SAMPLES): StoredArray {
  const pictures = chosenPictures(picturesIn(source), options);
  const [{ page }] = pictures;
  const metadata = metadataOf(page);
  const arrangement = arrange(pictures, metadata, options);
  const shape = shapeOf(page, arrangement);
  checkClaim(shape, limit);
  const pixelsAt = (index: number) => {
    const own = pictures[index].page;
    const { bands } = own === page ? metadata : metadataOf(own);
    return new Pixels(pictures[index], {
      bands,
      appliesScale: options.scale === true,
      appliesPalette: options.palette !== false,
    });
  };
  const first = pixelsAt(0);
  const isColoured = hasPalette(page) && options.palette !== false;
  const isFloat32 = !isColoured && pictures.every(({ page }) => isFloat(page) && page.number("BitsPerSample") <= 32);
  const { pages, leading, trailing, bands } = arrangement;
  const rowAxis = pages.length + leading.length;
  const { tile, isPlanar, isCompressed } = first.raster;

  const read = (box: Box): FloatArray => {
    /** The row-major numbers of the box's indices along some axes. */
    const numbersAlong = (axes: number[]) => {
      const strides = stridesOf(axes.map((axis) => shape[axis]));
      return outerSum(
        axes.map((axis, i) => Array.from({ length: box.shape[axis] }, (_, n) => (box.first[axis] + n) * strides[i])),
      );
    };
    const all = [...shape.keys()];
    const [top, left] = box.first.slice(rowAxis);
    const [rows, columns] = box.shape.slice(rowAxis);
    const inPixel = numbersAlong(all.slice(rowAxis + 2));
    const groups = numbersAlong(all.slice(pages.length, rowAxis)).map((group) =>
      inPixel.map((band) => bands[group * sizeOf(lengthsOf(trailing)) + band]),
    );
    const Type = isFloat32 ? Float32Array : Float64Array;
    let data: FloatArray | undefined;
    let at = 0;
    for (const index of numbersAlong(all.slice(0, pages.length))) {
      const pixels = index === 0 ? first : pixelsAt(index);
      for (const group of groups) {
        const plane = pixels.read({ top, left, rows, columns }, group);
        if (plane.length === sizeOf(box.shape) && plane instanceof Type) return plane;
        data ??= new Type(sizeOf(box.shape));
        data.set(plane, at);
        at += plane.length;
      }
    }
    return data as FloatArray;
  };
  const chunks = [
    ...shape.slice(0, rowAxis).fill(1),
    ...tile,
    ...lengthsOf(trailing).map((length) => (isPlanar ? 1 : length)),
  ];
  const isRowMajor = !isCompressed && !page.has("TileOffsets");
  return { labels: labelsOf(page, metadata, arrangement, options), isFloat32, read, ...(!isRowMajor && { chunks }) };
}

function labelsOf(page: Page, metadata: Metadata, arrangement: Arrangement, options: ReadOptions): FileLabels {
  const { pages, leading, trailing } = arrangement;
  const shape = shapeOf(page, arrangement);
  const rowAxis = pages.length + leading.length;
  const plane = shape.slice(rowAxis, rowAxis + 2);
  const { crs, system } = georeferenceOf(page, metadata);
  const axesOf = (extents: Extent[]) => extents.map(({ axis }) => axis);
  const axes = [
    ...axesOf([...pages, ...leading]),
    ...(crs ? mapAxes(crs, plane) : pictureAxes(plane)),
    ...axesOf(trailing),
  ];

  const isColoured = hasPalette(page) && options.palette !== false;
  if (isColoured && crs && options.palette === undefined)
    warn(
      "palette",
      "the map has a colour table, so its values are read as red, green and blue",
      say`pass ${option("palette", false)} for the values themselves`,
    );
  const bands = isColoured ? [] : arrangement.bands.map((band) => metadata.bands[band]);
  const scaled = options.scale ? undefined : bands.find(({ scale, offset }) => scale !== 1 || offset !== 0);
  if (scaled && options.scale === undefined) {
    const meaning = `a scale of ${scaled.scale} and an offset of ${scaled.offset}${scaled.unit && `, for ${describe(scaled.unit)}`}`;
    warn(
      "unscaled",
      `the values are as stored, but the file gives ${meaning}`,
      say`pass ${option("scale", true)} to apply them`,
    );
  }
  const shared = (key: "name" | "unit") =>
    bands.every((band) => band[key] === bands[0][key]) ? bands[0]?.[key] : undefined;
  const { [BAND_AXES_ITEM]: _, history, [NAME_ITEM]: name, ...items } = metadata.items;
  const noData = isColoured ? undefined : metadata.bands[valueBands(page)[0]].noData;
  const tiff: TiffSource = {
    ...(noData !== undefined && { noData }),
    ...(scaled && { scaling: bands.map(({ scale, offset, unit }) => ({ scale, offset, unit })) }),
    ...(system && { system }),
    ...(Object.keys(items).length > 0 && { items }),
  };
  const labels = fileLabels("tiff", shape, axes, {
    name: leading.length > 0 ? name : shared("name"),
    unit: scaled ? "" : shared("unit"),
    crs: crs && { ...crs, axes: [rowAxis, rowAxis + 1] },
    history: history?.split("\n"),
  });
  if (Object.keys(tiff).length > 0) labels.source.tiff = tiff;
  return labels;
}
