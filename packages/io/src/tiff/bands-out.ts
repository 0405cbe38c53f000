// What a TIFF that is written says of its bands, and of itself.

import { type AxisCut, formatDates, productOfUnits } from "@nanvolve/core/internal";
import { markAttributes } from "../cf/attributes.js";
import type { Outline } from "../contents/format.js";
import type { Axis } from "../contents/labels.js";
import type { TiffBand, TiffItem } from "../contents/tiff-source.js";
import { BAND_AXES_ITEM, EXTRAS_ITEM, NAME_ITEM, spellBandAxes } from "./band-axes.js";
import { type Fields, resolutionFields } from "./directory.js";
import { COLOURS, metadataXml, RGB } from "./metadata.js";

const GREY = 1;

/** The array has a band for each index along `bandAxes`, and each extra as many after those. */
export function describingFields(outline: Outline, bandAxes: readonly number[], more: TiffItem[] = []): Fields {
  const { shape, axes, name, extras, history, source } = outline;
  const own = bandsOf(outline, bandAxes);
  const places = placesOf(bandAxes.map((axis) => axes[axis]));
  const others = extras.flatMap((extra) =>
    places.map((place): TiffBand => ({ name: `${extra.name} ${place}`.trim(), unit: extra.unit, items: [] })),
  );
  const items: TiffItem[] = [...(source?.tiff?.items ?? []), ...more];
  const note = (key: string, text: string) => text && items.push({ name: key, text });
  note("history", history.map((line) => line.replaceAll("\n", " ")).join("\n"));
  if (bandAxes.some((axis) => axes[axis].kind !== "channel"))
    note(
      BAND_AXES_ITEM,
      spellBandAxes(
        bandAxes.map((axis) => axes[axis]),
        bandAxes.map((axis) => shape[axis]),
      ),
    );
  if (own.some((band) => band.name !== name)) note(NAME_ITEM, name);
  if (extras.length > 0)
    note(EXTRAS_ITEM, JSON.stringify({ each: own.length, names: extras.map((extra) => extra.name) }));
  for (const [key, text] of Object.entries(markAttributes(outline.marks))) note(key, text);
  const isRgb = COLOURS.every((colour, band) => own[band]?.colour === colour);
  const count = own.length + others.length;
  const unnamed = count - (isRgb ? COLOURS.length : 1);
  const each = (value: number, length = count) => new Uint16Array(length).fill(value);
  return {
    ...source?.tiff?.texts,
    ...keptResolution(outline),
    SamplesPerPixel: ["u2", [count]],
    BitsPerSample: ["u2", each(outline.isFloat32 ? 32 : 64)],
    SampleFormat: ["u2", each(3)],
    Photometric: ["u2", [isRgb ? RGB : GREY]],
    ...(unnamed > 0 && { ExtraSamples: ["u2", each(0, unnamed)] }),
    GdalMetadata: metadataXml(items, [...own, ...others]),
  };
}

function bandsOf(outline: Outline, bandAxes: readonly number[]): TiffBand[] {
  const { axes, name, unit, source } = outline;
  const along = bandAxes.map((axis) => axes[axis]);
  const isPlain = along.length === 0 || (along.length === 1 && (along[0].kind === "channel" || along[0].labels));
  const isPicture =
    source?.format === "png" && along[0]?.kind === "channel" && outline.provenance.cuts.at(-1)?.step === 1;
  return placesOf(along).map((place, band, { length }): TiffBand => {
    const old = isPlain ? bandAsRead(outline, bandAxes[0], band) : undefined;
    const hasOwnUnit = old?.unit && source?.tiff?.bands.some((other) => other.unit !== old.unit);
    // Only the writer knows whether a colour table is kept, and it says so in a tag.
    const colour = /^palette$/i.test(old?.colour ?? "") ? undefined : old?.colour;
    return {
      name: isPlain ? (along[0]?.labels?.[band] ?? (name || (old?.name ?? ""))) : `${name} ${place}`.trim(),
      // Where the bands' units differ, the array's is only what has been done to them since.
      unit: hasOwnUnit ? productOfUnits(old.unit, unit) : unit,
      colour: isPicture && length === COLOURS.length ? COLOURS[band] : colour,
      items: old?.items ?? [],
    };
  });
}

/** The source's band that one of the result's is, unless bands have been mixed. `axis` is the result's axis of bands, if any. */
function bandAsRead(
  { source, provenance, axes }: Outline,
  axis: number | undefined,
  band: number,
): TiffBand | undefined {
  const { bands = [], axes: asRead } = source?.tiff ?? {};
  if (asRead?.bands === undefined) return bands.length === 1 ? bands[0] : undefined;
  const cut: AxisCut | undefined = provenance.cuts[asRead.bands];
  if (cut?.step !== 1 || cut.axis !== (axis ?? null)) return undefined;
  return bands[cut.first + band] ?? bands.find(({ name }) => name === axes[axis ?? -1]?.labels?.[band]);
}

/** Each band's place along these axes, as in "time=1998-01-01 depth=5". */
function placesOf(axes: readonly Axis[]): string[] {
  const along = ({ name, kind, values, labels }: Axis) =>
    labels ?? (kind === "date" ? formatDates(values()) : [...values()]).map((place) => `${name}=${place}`);
  return axes.reduce(
    (names, axis) => names.flatMap((before) => along(axis).map((own) => `${before} ${own}`.trim())),
    [""],
  );
}

function keptResolution({ source, provenance }: Outline): Fields {
  const { resolution, axes } = source?.tiff ?? {};
  if (!resolution || !axes) return {};
  const [down, across] = [0, 1].map((i) => provenance.cuts[axes.rows + i]?.step ?? 1);
  return resolutionFields(resolution[0] / across, resolution[1] / down, resolution[2]);
}
