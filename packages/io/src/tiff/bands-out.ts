// What a TIFF that is written says of its bands.
import { formatDates, option, say, sizeOf, warn } from "@nanvolve/core/internal";
import type { Outline } from "../contents/format.js";
import type { Axis } from "../contents/labels.js";
import { BAND_AXES_ITEM, NAME_ITEM, spellBandAxes } from "./band-axes.js";
import { type Band, metadataXml } from "./metadata.js";

/** The array has a band for each index along `bandAxes`, and each extra as many after those. */
export function metadataFor(outline: Outline, bandAxes: readonly number[]): string {
  const { shape, axes, name, unit, extras, history, source } = outline;
  const lengths = bandAxes.map((axis) => shape[axis]);
  const places = bandAxes.reduce(
    (names, axis) => names.flatMap((before) => placesAlong(axes[axis]).map((own) => `${before} ${own}`)),
    [""],
  );
  const scaling = scalingOf(outline, sizeOf(lengths));
  const bands = [{ name, unit }, ...extras].flatMap((array, index) =>
    places.map((place, band): Band => {
      return {
        name: `${array.name}${place}`.trim(),
        unit: array.unit,
        scale: 1,
        offset: 0,
        ...(index === 0 && scaling?.[band]),
      };
    }),
  );
  const kept = Object.entries(source?.tiff?.items ?? {}).filter(([key]) => !/^(STATISTICS_|AREA_OR_POINT$)/.test(key));
  const items: Record<string, string> = Object.fromEntries(kept);
  if (history.length > 0) items.history = history.map((line) => line.replaceAll("\n", " ")).join("\n");
  if (bandAxes.length > 0 && extras.length === 0) {
    items[BAND_AXES_ITEM] = spellBandAxes(
      bandAxes.map((axis) => axes[axis]),
      lengths,
    );
    if (name) items[NAME_ITEM] = name;
  }
  return metadataXml(items, bands);
}

function placesAlong({ name, kind, values }: Axis): string[] {
  return (kind === "date" ? formatDates(values()) : [...values()]).map((place) => `${name}=${place}`);
}

/** The scales that were left unapplied on reading. They still hold for means of the stored values, and for nothing else. */
function scalingOf({ source, provenance, history, unit }: Outline, bands: number): Partial<Band>[] | undefined {
  const scaling = source?.tiff?.scaling;
  if (!scaling) return undefined;
  const isUniform = scaling.every(({ scale, offset }) => scale === scaling[0].scale && offset === scaling[0].offset);
  const { first = 0, step = 1 } = provenance?.cuts.at(-1) ?? {};
  const isMean = unit === "" && !history.some((line) => /^combine\b|\b(sum|integral|derivative)\b/.test(line));
  if (isMean && isUniform)
    return Array.from({ length: bands }, (_, band) => scaling[bands === scaling.length ? band : 0]);
  if (
    isMean &&
    step === 1 &&
    Number.isInteger(first) &&
    first + bands <= scaling.length &&
    !history.some((line) => line.startsWith("collapse"))
  )
    return scaling.slice(first, first + bands);
  warn(
    "scale-dropped",
    "the source's scale and offset no longer describe these values, and are left out",
    say`read it with ${option("scale", true)}`,
  );
  return undefined;
}
