import type { FloatArray } from "@nanvolve/core";
import { outerSum, sizeOf, stridesOf } from "@nanvolve/core/internal";
import type { Source } from "../bytes/source.js";
import { imageInfo } from "../contents/labels.js";
import { isAuxiliary, kindAlone, kindBeside, namesCompanion } from "../contents/names.js";
import type { Attendants, FileParts, Part } from "../contents/parts.js";
import type { ReadOptions } from "../contents/read-options.js";
import type { Box, StoredArray } from "../contents/stored.js";
import type { HduInfo } from "../contents/types.js";
import { checkClaim, MAX_PACKED_SAMPLES, MAX_STORED_SAMPLES } from "../validation/limits.js";
import { type Arrangement, arrange, chosenPictures, isStack, lengthsOf, shapeOf, shapeOfPage } from "./arrangement.js";
import { EXTRAS_ITEM, LATER_PAGES_ITEM, parseExtras, parseLaterPages } from "./band-axes.js";
import { georeferenceOf } from "./georeference.js";
import { labelsOf } from "./labels.js";
import { itemIn, type Metadata, metadataOf } from "./metadata.js";
import type { Picture } from "./picture.js";
import { hasPalette, isFloat, Pixels, picturesOf, valueBands } from "./picture.js";
import { withHiddenFrames } from "./stacks.js";
import { type Page, pagesOf } from "./tags.js";
import { isImageJ, isOme } from "./voxels.js";

/** The file's own pages, and the extras whose pages `write` stored after them. */
function picturesIn(source: Source) {
  const all = withHiddenFrames(picturesOf(pagesOf(source)));
  const note = all.length > 1 ? itemIn(metadataOf(all[0].page).items, LATER_PAGES_ITEM) : undefined;
  const arrays = parseLaterPages(note, all.length);
  const each = all.length / (1 + arrays.length);
  const later = arrays.map((own, i) => ({ ...own, pictures: all.slice((i + 1) * each, (i + 2) * each) }));
  return { own: all.slice(0, each), later };
}

/** The stored values of a map, and of a microscope's picture, are measurements. Those of any other only stand for colours. */
function withPalette(page: Page, options: ReadOptions): ReadOptions {
  const isMeasured = () => isImageJ(page) || isOme(page) || georeferenceOf(page, metadataOf(page)).crs !== undefined;
  return { ...options, palette: options.palette ?? (hasPalette(page) && !isMeasured()) };
}

/** The names of the extras that `write` stored, and the bands of the main array and then of each of those. */
function arraysOf(page: Page, { items }: Metadata): { names: string[]; groups: number[][] } {
  const bands = valueBands(page);
  const names = parseExtras(itemIn(items, EXTRAS_ITEM), bands.length);
  const each = bands.length / (1 + names.length);
  return { names, groups: Array.from({ length: 1 + names.length }, (_, i) => bands.slice(i * each, (i + 1) * each)) };
}

export function inspectTiff(source: Source): HduInfo[] {
  const pictures = picturesIn(source).own;
  const [{ page }] = pictures;
  const options = withPalette(page, {});
  if (!isStack(pictures, options))
    return pictures.map(({ page: own }, index) => ({ ...imageInfo(shapeOfPage(own, withPalette(own, {}))), index }));
  const metadata = metadataOf(page);
  return [imageInfo(shapeOf(page, arrange(pictures, metadata, arraysOf(page, metadata).groups[0], options)))];
}

/** The main array, and the extras that `write` stored with it. */
export function tiffParts(source: Source, given: ReadOptions): FileParts {
  const { own: all, later } = picturesIn(source);
  const options = withPalette((all[given.hdu as number] ?? all[0]).page, given);
  const pictures = chosenPictures(all, options);
  const [{ page }] = pictures;
  const metadata = metadataOf(page);
  const { names: inBands, groups } = arraysOf(page, metadata);
  const names = [...inBands, ...later.map(({ name }) => name)];
  const { variable } = options;
  const isExtra = names.includes(variable as string);
  const chosen = isExtra
    ? 1 + names.indexOf(variable as string)
    : Math.max(
        0,
        groups.findIndex((bands) => bands.some((band) => metadata.bands[band].name === variable)),
      );
  const asked = isExtra ? { ...options, variable: undefined } : options;
  const chosenBands = groups[chosen] ?? groups[0];
  const arrangement = arrange(pictures, metadata, chosenBands, asked);
  const arrays = groups.map((bands, group) => {
    const own = { ...arrangement, bands: arrangement.bands.map((band) => band + bands[0] - chosenBands[0]) };
    const stored = openArray(pictures, metadata, own, asked);
    if (group > 0) stored.labels.name = names[group - 1];
    return stored;
  });
  for (const { name, unit, pictures: own } of later) {
    const stored = openArray(chosenPictures(own, options), metadata, arrangement, asked);
    arrays.push({ ...stored, labels: { ...labelsOf(page, metadata, arrangement, asked), name, unit } });
  }
  const attributes = Object.fromEntries(
    metadata.items.filter(({ domain }) => !domain).map(({ name, text }) => [name, text]),
  );
  const parts = arrays.map(({ labels: { name, shape, unit } }, group): Part => {
    return {
      name,
      shape,
      unit,
      attributes: group === 0 ? attributes : {},
      noData: metadata.bands[groups[group]?.[0]]?.noData,
    };
  });
  const extras = [...parts.keys()].slice(1);
  const kindFor = (part: number, owner: number) =>
    kindBeside(parts[part].name, parts[owner].name || "value") ??
    (owner === 0 ? kindAlone(parts[part].name) : undefined);
  function attendantsOf(owner: number): Attendants {
    const [coverage, clipped] = ["coverage", "clipped"].map((word) =>
      extras.find((part) => namesCompanion(parts[part].name, parts[owner].name || "value", word, owner === 0)),
    );
    const errors = extras.flatMap((part) => {
      const kind = part === owner ? undefined : kindFor(part, owner);
      return kind ? { part, kind } : [];
    });
    return { errors, flags: [], coverage, clipped };
  }
  const isMeasured = (part: number) =>
    !isAuxiliary(parts[part].name, () => false) &&
    ![...parts.keys()].some((owner) => kindFor(part, owner) || attendantsOf(owner).coverage === part);
  return {
    parts,
    chosen: () => chosen,
    open: (part) => arrays[part],
    measurements: () => [0, ...extras.filter(isMeasured)],
    attendantsOf,
    errorKindOf: (part) => (part === 0 ? undefined : kindFor(part, 0)),
    flagRuleOf: () => ({}),
    band(name, isAsStored) {
      if (!metadata.bands.some((band) => band.name === name) || names.includes(name)) return undefined;
      return tiffParts(source, { hdu: given.hdu, variable: name, ...(isAsStored && { scale: false, palette: false }) });
    },
    others: () => (pictures.length < all.length ? [`${all.length - pictures.length} more pages`] : []),
  };
}

/** One page, or all of them stacked along the first axes. */
function openArray(
  pictures: Picture[],
  metadata: Metadata,
  arrangement: Arrangement,
  options: ReadOptions,
): StoredArray {
  const [{ page }] = pictures;
  const shape = shapeOf(page, arrangement);
  checkClaim(shape, MAX_STORED_SAMPLES);
  const pixelsAt = (index: number) => {
    const own = pictures[index].page;
    const { bands } = own === page ? metadata : metadataOf(own);
    return new Pixels(pictures[index], {
      bands,
      appliesScale: options.scale !== false,
      appliesPalette: options.palette === true,
    });
  };
  const first = pixelsAt(0);
  const isColoured = hasPalette(page) && options.palette === true;
  const isFloat32 = !isColoured && pictures.every(({ page }) => isFloat(page) && page.number("BitsPerSample") <= 32);
  const { pages, leading, trailing, bands } = arrangement;
  const rowAxis = pages.length + leading.length;
  const { tile, isPlanar, isCompressed } = first.raster;

  const read = (box: Box): FloatArray => {
    checkClaim(box.shape, MAX_PACKED_SAMPLES);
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
