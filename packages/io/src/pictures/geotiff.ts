import { type Axis, tabulate } from "../contents/labels.js";
import type { Page } from "./tiff-tags.js";

const KEYS = { modelType: 1024, rasterType: 1025, linearUnit: 3076 };
const GEOGRAPHIC = 2;
const PIXEL_IS_POINT = 2;
const LINEAR_UNITS: Record<number, string> = { 9001: "m", 9002: "ft", 9003: "US survey ft" };

/** The map coordinates of pixel centres, as [y, x]. Undefined unless the page is a GeoTIFF that is not rotated. */
export function mapAxes(page: Page, height: number, width: number): Axis[] | undefined {
  const grid = gridOf(page);
  if (!grid) return undefined;
  const keys = geoKeys(page);
  const half = keys.get(KEYS.rasterType) === PIXEL_IS_POINT ? 0 : 0.5;
  const isGeographic = keys.get(KEYS.modelType) === GEOGRAPHIC;
  const unit = isGeographic ? "deg" : (LINEAR_UNITS[keys.get(KEYS.linearUnit) ?? 0] ?? "");
  return grid.map(({ corner, step }, axis) => ({
    name: (isGeographic ? ["latitude", "longitude"] : ["y", "x"])[axis],
    unit,
    kind: "number",
    values: tabulate(axis === 0 ? height : width, (i) => corner + (i + half) * step),
  }));
}

function gridOf(page: Page): { corner: number; step: number }[] | undefined {
  const [scale, tie, matrix] = [
    page.list("ModelPixelScale"),
    page.list("ModelTiepoint"),
    page.list("ModelTransformation"),
  ];
  // A tie point is a pixel (column, row, 0) and its place (x, y, z). The scale counts y upwards, and rows run down.
  if (scale.length >= 2 && tie.length === 6) {
    return [
      { corner: tie[4] + tie[1] * scale[1], step: -scale[1] },
      { corner: tie[3] - tie[0] * scale[0], step: scale[0] },
    ];
  }
  if (matrix.length !== 16 || matrix[1] !== 0 || matrix[4] !== 0) return undefined;
  return [
    { corner: matrix[7], step: matrix[5] },
    { corner: matrix[3], step: matrix[0] },
  ];
}

/** After four numbers of header, each key is (id, tag, count, value), where tag 0 means that the value is in place. */
function geoKeys(page: Page): Map<number, number> {
  const list = page.list("GeoKeyDirectory");
  const keys = new Map<number, number>();
  for (let at = 4; at + 3 < list.length; at += 4) if (list[at + 1] === 0) keys.set(list[at], list[at + 3]);
  return keys;
}
