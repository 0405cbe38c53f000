// A GeoTIFF has one list of bands. The axes that `write` folded into it are noted in an item of metadata, for `read` to unfold.
import type { AxisInfo } from "@nanvolve/core";
import { sizeOf } from "@nanvolve/core/internal";
import { type Axis, indexAxis } from "../contents/labels.js";

export const BAND_AXES_ITEM = "NANVOLVE_BAND_AXES";
/** The array's name, where the bands are named for their coordinates. */
export const NAME_ITEM = "NANVOLVE_NAME";

export interface BandAxis extends AxisInfo {
  length: number;
  /** Absent where the samples are merely counted. */
  coords?: number[];
}

export function spellBandAxes(axes: readonly Axis[], lengths: readonly number[]): string {
  const described = axes.map(({ values, ...info }, i): BandAxis => {
    const isCounted = info.kind === "index" || info.kind === "channel";
    return { ...info, length: lengths[i], ...(!isCounted && { coords: [...values()] }) };
  });
  return JSON.stringify(described);
}

/** The axes, if the note is sound and still fits the file's bands, which another program may have picked from. */
export function parseBandAxes(text: string | undefined, bands: number): { axis: Axis; length: number }[] | undefined {
  let list: unknown;
  try {
    list = JSON.parse(text ?? "");
  } catch {
    return undefined;
  }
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
  const { name, unit, kind = "", role = "", calendar = "", length = 0, coords } = entry ?? {};
  return (
    [name, unit, role, calendar].every((text) => typeof text === "string") &&
    ["index", "number", "date", "channel"].includes(kind) &&
    Number.isInteger(length) &&
    length > 0 &&
    (coords === undefined || (Array.isArray(coords) && coords.length === length))
  );
}
