// An image HDU, to be read a box at a time.

import type { Crs } from "@nanvolve/core";
import {
  ArgumentError,
  agreementOf,
  beamOfKeywords,
  describe,
  formatShape,
  type Lookup,
  option,
  provenanceOf,
  roleOf,
  say,
  skyOf,
  type Words,
  warn,
  worldAxis,
} from "@nanvolve/core/internal";
import { readBox } from "../bytes/boxes.js";
import type { Source } from "../bytes/source.js";
import { crsOf, horizontalPair } from "../cf/grid.js";
import { type Axis, fileLabels, squeeze, tabulate } from "../contents/labels.js";
import { withLazyLabels } from "../contents/parts.js";
import type { Box, FileLabels, StoredArray } from "../contents/stored.js";
import type { Header, SourceInfo } from "../contents/types.js";
import { checkClaim, MAX_STORED_SAMPLES } from "../validation/limits.js";
import { tablesToCarry } from "./carried-tables.js";
import { beamsOfTable, lookupIn } from "./extensions.js";
import { checkData, type Hdu, isTiled, pixelType, sourceInfoOf, storedShape } from "./hdus.js";
import { beamOfHistory, STALE_BEAM } from "./header/beam.js";
import { type Card, parseCards, textOf, toHeader } from "./header/cards.js";
import { formatCard } from "./header/format-cards.js";
import { historyOf } from "./header/history.js";
import { CHECKSUMS, COLUMNS, STRUCTURE, TILING, WORLD } from "./header/keywords.js";
import { applyScaling, scalingOf } from "./scaling.js";
import { tileReader, tileShapeOf } from "./tiles.js";
import { imageAxes, keptNumbers } from "./world/axes.js";
import { isMultispec, multispecAxis } from "./world/multispec.js";

export function openImage(source: Source, hdu: Hdu, primary: Hdu, row: number | undefined): StoredArray {
  const whole = storedShape(hdu);
  checkClaim(whole, MAX_STORED_SAMPLES);
  checkData(source, hdu);
  const scaling = scalingOf(hdu.header, pixelType(hdu.header, isTiled(hdu) ? "ZBITPIX" : "BITPIX"));
  const layout = { offset: hdu.dataOffset, shape: whole, type: scaling.type, littleEndian: false };
  const load = isTiled(hdu) ? tileReader(source, hdu) : (box: Box) => readBox(source, layout, box);
  const cards = isTiled(hdu) ? imageCards(hdu) : hdu.cards;
  const order = orderOf(toHeader(cards), whole, row, hdu.index);
  const { first, shape: stored } = order ?? { first: whole.map(() => 0), shape: whole };
  // The world keywords of a multispec image describe all its rows, so one row is labelled without them.
  const ownCards = order
    ? cards.filter(({ keyword }) => !WORLD.test(keyword) && !/^(WCSDIM|APNUM\d+)$/.test(keyword))
    : cards;
  const kept = squeeze([...stored.keys()], stored);
  const onStoredAxes = (values: number[], others: number) =>
    stored.map((_, axis) => values[kept.indexOf(axis)] ?? others);
  const samples: Omit<StoredArray, "labels"> = {
    isFloat32: scaling.type === "f4",
    chunks: isTiled(hdu) && !order ? squeeze(tileShapeOf(hdu), stored) : undefined,
    read(box) {
      const start = onStoredAxes(box.first, 0).map((index, axis) => index + first[axis]);
      return applyScaling(load({ first: start, shape: onStoredAxes(box.shape, 1) }), scaling);
    },
  };
  return withLazyLabels(samples, () =>
    imageLabels(source, toHeader(ownCards), primary, sourceInfoOf(hdu, ownCards, primary, stored), order?.axis),
  );
}

export function imageLabels(
  source: Source,
  header: Header,
  primary: Hdu,
  info: SourceInfo,
  last: Axis | undefined,
): FileLabels {
  const stored = info.shape;
  const lookups: NonNullable<SourceInfo["lookups"]> = {};
  const tables = new Map<number, ReturnType<Lookup>>();
  stored.forEach((length, axis) => {
    const n = stored.length - axis;
    if (!textOf(header, `CTYPE${n}`).endsWith("-TAB")) return;
    tables.set(n, lookupIn(source, header)(n));
    const world = worldAxis(header, n, stored.length, () => tables.get(n));
    if (world) lookups[n] = { name: world.name, unit: world.unit, values: tabulate(length, world.at)() };
  });
  const axes = imageAxes(header, stored, (n) => tables.get(n));
  if (last) axes[axes.length - 1] = last;
  else if (isMultispec(header)) for (const axis of axes.slice(0, -1)) axis.role = "band";
  const inherited = info.primaryCards.length > 0 ? primary.header : {};
  const beam = beamOfImage(source, header, stored, inherited);
  const unfollowed = [...tables].flatMap(([n, table]) => (table ? [] : n));
  const carried = tablesToCarry(source, header, info.cards, unfollowed);
  const shape = squeeze(stored, stored);
  const labels = fileLabels("fits", shape, axes, {
    name: textOf(header, "BTYPE"),
    unit: textOf(header, "BUNIT"),
    origin: header.ROWORDER === "TOP-DOWN" ? "top" : "bottom",
    header,
    source: { ...info, ...(tables.size > 0 && { lookups }), ...(carried.length > 0 && { carried }) },
    agreed: agreementOf(header, { shape, beam }, { of: "image", numbers: keptNumbers(stored) }),
    beam,
    sky: skyOf(header, keptNumbers(stored)),
    history: historyOf(header),
  });
  const crs = mapOf(header, squeeze(axes, stored));
  if (crs) labels.crs = crs;
  if (beam && header[STALE_BEAM] === true) labels.provenance = { ...provenanceOf(labels), beam: "stale" };
  return labels;
}

/** Where each plane had a beam of its own, one in the history or another header is that of a single plane. */
function beamOfImage(source: Source, header: Header, stored: number[], primary: Header): FileLabels["beam"] {
  const beams = beamsOfTable(source, header, stored);
  if (beams === null) return undefined;
  const own = beams ?? beamOfKeywords(header);
  if (own || header.CASAMBM !== true) return own ?? beamOfHistory(header) ?? beamOfKeywords(primary);
  warn("beams-missing", "the BEAMS table that the header promises is absent, so the array has no beam");
  return undefined;
}

/** The reference system that `write` gave a map. A turned one's axes have no coordinates, and it stays a plain image. */
function mapOf({ EPSG: code, CRS_WKT: wkt }: Header, given: Axis[]): Crs | undefined {
  if (typeof code !== "number" && typeof wkt !== "string") return undefined;
  const axes = given.map((axis) => ({ ...axis, role: roleOf(axis) }));
  const pair = horizontalPair(axes, [], true);
  if (!pair || pair.some((axis) => axes[axis].kind !== "number")) return undefined;
  return crsOf(axes, pair, { attributes: { epsg_code: String(code ?? ""), crs_wkt: String(wkt ?? "") } }, false);
}

/** The box and the wavelengths of one spectrum of a multispec image. Undefined if the whole image is to be read. */
function orderOf(
  header: Header,
  stored: number[],
  row: number | undefined,
  index: number,
): (Box & { axis: Axis }) | undefined {
  const rows = stored.at(-2) ?? 1;
  const refuse = (rule: string, remedy: Words) =>
    new ArgumentError("row", row, `is ${describe(row)}, but HDU ${index} ${rule}`, remedy);
  if (!isMultispec(header) || stored.at(-1) === 1) {
    if (row === undefined) return undefined;
    throw refuse(
      `is an image of shape ${formatShape(stored)}`,
      say`cut it with ${option("select", { 0: { index: row } })}`,
    );
  }
  if (row === undefined && rows > 1) {
    warn(
      "several-spectra",
      `each of the image's ${rows} rows has wavelengths of its own`,
      say`pass ${option("row")}, from 0 to ${rows - 1}, to read one with them`,
    );
    return undefined;
  }
  if ((row ?? 0) >= rows) throw refuse(`has ${rows} spectra`, `pass a number from 0 to ${rows - 1}`);
  const { axis, length } = multispecAxis(header, row ?? 0, stored[stored.length - 1]);
  const rowAxis = stored.length - 2;
  return {
    axis,
    first: stored.map((_, own) => (own === rowAxis ? (row ?? 0) : 0)),
    shape: stored.map((count, own) => (own < rowAxis ? count : own === rowAxis ? 1 : length)),
  };
}

/** The header of a compressed image as it was before compression, rather than that of the table that holds it. */
export function imageCards({ cards }: Hdu): Card[] {
  return cards.flatMap((card) => {
    const { keyword, value, comment } = card;
    if (/^Z(BITPIX|NAXIS\d*)$/.test(keyword)) return parseCards(formatCard(keyword.slice(1), value, comment));
    const isWrapping = [STRUCTURE, COLUMNS, TILING, CHECKSUMS].some((family) => family.test(keyword));
    return isWrapping || (keyword === "EXTNAME" && value === "COMPRESSED_IMAGE") ? [] : [card];
  });
}
