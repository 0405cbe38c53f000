// A GeoTIFF has one list of bands. The axes that `write` folded into it are noted in an item of metadata, for `read` to unfold.
import type { AxisInfo } from "@nanvolve/core";
import { sizeOf } from "@nanvolve/core/internal";
import { type Axis, indexAxis } from "../contents/labels.js";

export const BAND_AXES_ITEM = "NANVOLVE_BAND_AXES";
/** The array's name, where the bands are named for their coordinates. */
export const NAME_ITEM = "NANVOLVE_NAME";

/** The names of the arrays whose bands follow the main one's, and the number that each has. */
export const EXTRAS_ITEM = "NANVOLVE_EXTRAS";

export interface BandAxis extends AxisInfo {
  length: number;
  /** Absent where the samples are merely counted. */
  coords?: number[];
}

export function spellBandAxes(axes: readonly Axis[], lengths: readonly number[]): string {
  const described = axes.map(({ values, ...info }, i): BandAxis => {
    const isCounted = info.kind !== "number" && info.kind !== "date";
    return { ...info, length: lengths[i], ...(!isCounted && { coords: [...values()] }) };
  });
  return JSON.stringify(described);
}

/** The axes, if the note is sound and still fits the file's bands, which another program may have picked from. */
export function parseBandAxes(text: string | undefined, bands: number): { axis: Axis; length: number }[] | undefined {
  const list = jsonIn(text);
  if (!Array.isArray(list) || !list.every(isBandAxis) || sizeOf(list.map(({ length }) => length)) !== bands)
    return undefined;
  return list.map(({ length, coords, ...info }) => {
    const values = coords
      ? () => Float64Array.from(coords, (value) => value ?? Number.NaN)
      : indexAxis(length, "").values;
    return { axis: { ...info, values }, length };
  });
}

function isBandAxis(entry: Partial<BandAxis> | null): entry is BandAxis {
  const { name, unit, kind = "", role = "", calendar = "", length = 0, coords, labels } = entry ?? {};
  return (
    [name, unit, role, calendar].every(isText) &&
    ["index", "number", "date", "channel", "text"].includes(kind) &&
    Number.isInteger(length) &&
    length > 0 &&
    (labels === undefined || (Array.isArray(labels) && labels.length === length && labels.every(isText))) &&
    (coords === undefined || (Array.isArray(coords) && coords.length === length))
  );
}

const isText = (value: unknown) => typeof value === "string";

/** The names of the extras, if the note still fits the file's bands. */
export function parseExtras(text: string | undefined, bands: number): string[] {
  const { each, names } = (jsonIn(text) ?? {}) as { each?: number; names?: string[] };
  const isSound = Array.isArray(names) && names.every(isText) && Number.isInteger(each);
  return isSound && (each as number) * (1 + names.length) === bands ? names : [];
}

/** The names and units of the arrays whose pages follow a stack's own. */
export const LATER_PAGES_ITEM = "NANVOLVE_LATER_PAGES";

/** Those arrays, if the note still fits the file's pages. */
export function parseLaterPages(text: string | undefined, pages: number): { name: string; unit: string }[] {
  const { each, arrays } = (jsonIn(text) ?? {}) as { each?: number; arrays?: { name: string; unit: string }[] };
  const isSound = Array.isArray(arrays) && arrays.every((own) => isText(own?.name) && isText(own.unit));
  return isSound && Number.isInteger(each) && (each as number) * (1 + arrays.length) === pages ? arrays : [];
}

function jsonIn(text = ""): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
