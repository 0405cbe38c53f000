// Which of a file's pages and bands are read, and along which axes they run.

import { ArgumentError, describe, option, sameShape, say } from "@nanvolve/core/internal";
import { type Axis, indexAxis, textAxis } from "../contents/labels.js";
import type { ReadOptions } from "../contents/read-options.js";
import { pictureShape } from "../pictures/pixels.js";
import { refused } from "../validation/errors.js";
import { BAND_AXES_ITEM, parseBandAxes } from "./band-axes.js";
import { itemIn, type Metadata } from "./metadata.js";
import { channelNamesOf } from "./ome.js";
import { hasPalette, type Picture, valueBands } from "./picture.js";
import { framesIn, type StackAxis, stackAxesOf } from "./stacks.js";
import type { Page } from "./tags.js";
import { isOme, measuredAxis } from "./voxels.js";

export interface Extent {
  axis: Axis;
  length: number;
}

/** The array's axes are `pages`, then `leading`, the rows and the columns, and then `trailing`. */
export interface Arrangement {
  pages: Extent[];
  /** The bands, in row-major order of `leading` and `trailing`. */
  bands: number[];
  leading: Extent[];
  trailing: Extent[];
}

export function shapeOfPage(page: Page, { palette }: ReadOptions): number[] {
  const bands = hasPalette(page) && palette ? 3 : valueBands(page).length;
  return pictureShape(page.number("ImageLength"), page.number("ImageWidth"), bands);
}

export function isStack(pictures: readonly Picture[], options: ReadOptions): boolean {
  const shape = shapeOfPage(pictures[0].page, options);
  return pictures.every(({ page }) => page === pictures[0].page || sameShape(shapeOfPage(page, options), shape));
}

export function chosenPictures(all: Picture[], options: ReadOptions): Picture[] {
  const { hdu } = options;
  if (hdu === undefined) {
    if (isStack(all, options)) return all;
    throw refused(`has ${all.length} pages of different shapes`, say`pass one, as in ${option("hdu", 0)}`);
  }
  if (options.hyperstack)
    throw new ArgumentError(
      "hdu",
      hdu,
      say`picks one page, but ${option("hyperstack")} arranges them all`,
      "leave one out",
    );
  if (typeof hdu === "number" && hdu < all.length) return [all[hdu]];
  throw new ArgumentError("hdu", hdu, `is ${describe(hdu)}, but must be a page number from 0 to ${all.length - 1}`);
}

/** `stored` are the bands of the array that is read: all, unless the file has extras too. */
export function arrange(
  pictures: readonly Picture[],
  metadata: Metadata,
  stored: number[],
  options: ReadOptions,
): Arrangement {
  const [{ page }] = pictures;
  const isColoured = hasPalette(page) && options.palette;
  const { variable } = options;
  const bands =
    variable === undefined
      ? isColoured
        ? [0, 1, 2]
        : stored
      : [bandNamed(variable, isColoured ? [] : stored, metadata)];
  const names = bands.map((band) => metadata.bands[band]?.name ?? "");
  const labels = new Set(names).size > 1 ? names.map((name, index) => name || String(index)) : undefined;
  const channels: Extent = {
    axis: { ...indexAxis(bands.length, "channel"), kind: "channel", labels },
    length: bands.length,
  };
  const noted =
    parseBandAxes(itemIn(metadata.items, BAND_AXES_ITEM), bands.length) ?? (bands.length > 1 ? [channels] : []);
  const trailing = noted.at(-1)?.axis.kind === "channel" ? noted.slice(-1) : [];
  const pages = pageAxesOf(pictures, options).map(([name, length]): Extent => {
    const axis = measuredAxis(page, name, length);
    if (name !== "channel") return { axis, length };
    const named = isOme(page) ? channelNamesOf(page.text("ImageDescription"), length) : undefined;
    return { axis: { ...(named ? textAxis(name, named) : axis), role: "band" }, length };
  });
  return { pages, bands, leading: noted.slice(0, noted.length - trailing.length), trailing };
}

function pageAxesOf(pictures: readonly Picture[], { hyperstack }: ReadOptions): StackAxis[] {
  if (pictures.length === 1) return [];
  const axes = stackAxesOf(pictures[0]);
  if (hyperstack !== false && framesIn(axes) === pictures.length) return axes;
  if (hyperstack)
    throw refused(`does not say how its ${pictures.length} pages are arranged`, say`leave out ${option("hyperstack")}`);
  return [["page", pictures.length]];
}

function bandNamed(name: string, stored: readonly number[], { bands }: Metadata): number {
  const found = stored.find((band) => bands[band].name === name);
  if (found !== undefined) return found;
  const names = stored.map((band) => bands[band].name).filter((own) => own !== "");
  const remedy =
    names.length > 0
      ? `its bands are ${names
          .slice(0, 40)
          .map((own) => describe(own))
          .join(", ")}`
      : "its bands have no names";
  throw new ArgumentError(
    "variable",
    name,
    `is ${describe(name)}, but ${remedy}`,
    ...(names.length > 0 ? [] : [say`use ${option("select")}`]),
  );
}

export const lengthsOf = (extents: readonly Extent[]) => extents.map(({ length }) => length);

export function shapeOf(page: Page, { pages, leading, trailing }: Arrangement): number[] {
  return [
    ...lengthsOf([...pages, ...leading]),
    page.number("ImageLength"),
    page.number("ImageWidth"),
    ...lengthsOf(trailing),
  ];
}
