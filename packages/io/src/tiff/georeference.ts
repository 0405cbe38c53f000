// Where a TIFF lies on the map: by its own tags, or by the files beside it.
import type { Crs } from "@nanvolve/core";
import { sidecarText, withExtension } from "../bytes/sidecars.js";
import { systemOfWkt } from "../contents/maps.js";
import type { TiffSource } from "../contents/tiff-source.js";
import { KEY, readKeys } from "./keys.js";
import type { Metadata } from "./metadata.js";
import { systemOfKeys } from "./systems.js";
import type { Page } from "./tags.js";

export type Transform = NonNullable<Crs["transform"]>;

const PIXEL_IS_POINT = 2;

/** The order is GDAL's: the .aux.xml, the tags, and then a world file. `axes` are those of a lone picture. */
export function georeferenceOf(
  page: Page,
  { wkt, geoTransform }: Metadata,
): { crs?: Crs; system?: TiffSource["system"] } {
  const keys = readKeys(page);
  const [c, a, b, f, d, e] = geoTransform ?? [];
  const transform =
    sound([a, b, c, d, e, f]) ?? sound(inTags(page, keys[KEY.raster] === PIXEL_IS_POINT)) ?? sound(inWorldFile(page));
  const overruling = systemOfWkt(wkt ?? "");
  const own = overruling ? undefined : systemOfKeys(keys);
  const system = overruling ?? own ?? (transform && systemOfWkt(sidecarText(page.source, withExtension("prj")) ?? ""));
  if (!transform && !system) return {};
  return {
    crs: { isGeographic: false, unit: "", ...system, axes: [0, 1], ...(transform && { transform }) },
    ...(own && { system: { keys, epsg: own.epsg, wkt: own.wkt } }),
  };
}

function sound(transform: number[] | undefined): Transform | undefined {
  if (!transform?.every(Number.isFinite)) return undefined;
  const [a, b, , d, e] = transform;
  return a * e === b * d ? undefined : (transform as Transform);
}

/** Moves the origin from the first pixel's centre to its outer corner. */
const fromCentre = ([a, b, c, d, e, f]: number[]) => [a, b, c - (a + b) / 2, d, e, f - (d + e) / 2];

function inTags(page: Page, isPoint: boolean): number[] | undefined {
  const [scale, tie, matrix] = [
    page.list("ModelPixelScale"),
    page.list("ModelTiepoint"),
    page.list("ModelTransformation"),
  ];
  // A tie point is a pixel (column, row, 0) and its place (x, y, z). The scale counts y upwards, and rows run down.
  const transform =
    scale.length >= 2 && tie.length === 6
      ? [scale[0], 0, tie[3] - tie[0] * scale[0], 0, -scale[1], tie[4] + tie[1] * scale[1]]
      : [0, 1, 3, 4, 5, 7].map((index) => matrix[index]);
  return isPoint ? fromCentre(transform) : transform;
}

function inWorldFile({ source }: Page): number[] | undefined {
  const texts = ["tfw", "TFW", "tifw", "tiffw", "wld"].map((extension) =>
    sidecarText(source, withExtension(extension)),
  );
  const words =
    texts
      .find((text) => text !== undefined)
      ?.trim()
      .split(/\s+/) ?? [];
  const [a, d, b, e, c, f] = words.map((word) => Number(word.replace(",", ".")));
  return fromCentre([a, b, c, d, e, f]);
}
