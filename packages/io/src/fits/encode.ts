import { warn } from "@nanvolve/core/internal";
import { writeSamples } from "../bytes/samples.js";
import { type Axis, squeeze } from "../contents/labels.js";
import type { Output } from "../contents/output.js";
import type { Header } from "../contents/types.js";
import { formatDates } from "../tables/dates.js";
import { parseCards, textOf, toHeader } from "./cards.js";
import { formatCard, toAscii } from "./format-cards.js";
import { padToBlock } from "./hdus.js";
import { inheritCards, primaryExtras, shiftWorld, warnOfBeam, without, withoutLookups } from "./inherit.js";
import { WORLD } from "./keywords.js";

const HISTORY = formatCard("HISTORY", "Written by nanvolve");

/** An image; or a binary table, for a series that came from a table or whose coordinates no header describes. */
export function encodeFits(output: Output): Uint8Array {
  const { shape, axes, header, source, start } = output;
  const original = toHeader(parseCards(source?.cards ?? []));
  warnOfBeam(header, original, toHeader(parseCards(source?.primaryCards ?? [])));
  const isFitsImage = source?.format === "fits" ? !source.table : Object.keys(header).some((key) => WORLD.test(key));
  const keepsWorld = isFitsImage && start !== undefined;
  const isTable = shape.length === 1 && !keepsWorld && (source?.table || axes[0].kind !== "index");
  return isTable ? encodeTable(output) : encodeImage(output, keepsWorld, original);
}

function encodeImage(output: Output, keepsWorld: boolean, original: Header): Uint8Array {
  const { data, shape, axes, source, start, name, unit } = output;
  // The source's axes of length 1 come back, so that its keywords still number the axes rightly.
  const numbers = source?.shape.map((_, axis) => axis) ?? [];
  const kept = source && keepsWorld ? squeeze(numbers, source.shape) : [];
  const restores = kept.length === shape.length;
  const stored = restores ? numbers.map((axis) => shape[kept.indexOf(axis)] ?? 1) : shape;
  const header = withoutLookups(output.header);
  axes.forEach((axis, index) => {
    const n = stored.length - (restores ? kept[index] : index);
    if (keepsWorld) shiftWorld(header, n, start?.[index] ?? 0);
    else Object.assign(header, linearWorld(axis, n));
  });
  if (unit !== textOf(original, "BUNIT")) header.BUNIT = unit;
  if (name !== textOf(original, "BTYPE")) header.BTYPE = name;
  if (output.isTopDown && shape.length > 1) header.ROWORDER = "TOP-DOWN";
  else if (header.ROWORDER === "TOP-DOWN") delete header.ROWORDER;

  const head = headerBytes([
    ...cardsOf({ SIMPLE: true, BITPIX: -8 * data.BYTES_PER_ELEMENT, ...axisCounts(stored) }),
    ...inheritCards(header, source?.cards ?? []),
    ...primaryExtras(source?.primaryCards ?? [], header, WORLD),
    ...HISTORY,
  ]);
  const bytes = new Uint8Array(head.length + padToBlock(data.byteLength));
  bytes.set(head);
  writeSamples(bytes, data, false, head.length);
  return bytes;
}

/** The keywords for an evenly spaced axis. */
function linearWorld(axis: Axis, n: number): Header {
  const { name, unit, kind } = axis;
  if (kind === "index") return {};
  if (kind === "channel") return { [`CTYPE${n}`]: "RGB" };
  const values = axis.values();
  const step = (values[values.length - 1] - values[0]) / (values.length - 1) || 1;
  if (!values.every((value, i) => Math.abs(values[0] + i * step - value) <= 1e-6 * Math.abs(step))) {
    warn(`the coordinates of axis "${name}" are not evenly spaced, so a FITS image cannot hold them`);
    return {};
  }
  const world = { CTYPE: name, CUNIT: kind === "date" ? "ms" : unit, CRPIX: 1, CRVAL: values[0], CDELT: step };
  return Object.fromEntries(Object.entries(world).map(([keyword, value]) => [keyword + n, value]));
}

function encodeTable({ data, axes: [x], name, unit, header, source }: Output): Uint8Array {
  const dates = x.kind === "date" ? formatDates(x.values()) : undefined;
  const xBytes = x.kind === "index" ? 0 : (dates?.reduce((most, date) => Math.max(most, date.length), 1) ?? 8);
  const columns = [
    ...(xBytes ? [{ TTYPE: columnName(x.name, "x"), TFORM: dates ? `${xBytes}A` : "D", TUNIT: x.unit }] : []),
    { TTYPE: columnName(name, "value"), TFORM: data.BYTES_PER_ELEMENT === 4 ? "E" : "D", TUNIT: unit },
  ];
  if (columns[0].TTYPE.toUpperCase() === columns[1]?.TTYPE.toUpperCase()) columns[0].TTYPE = "coordinate";
  const rowBytes = xBytes + data.BYTES_PER_ELEMENT;
  const primaryCards = source?.primaryCards ?? [];
  const head = headerBytes(
    [
      ...cardsOf({ SIMPLE: true, BITPIX: 8, NAXIS: 0, EXTEND: true }),
      ...inheritCards(toHeader(parseCards(primaryCards)), primaryCards),
      ...HISTORY,
    ],
    [
      ...cardsOf({ XTENSION: "BINTABLE", BITPIX: 8, ...axisCounts([data.length, rowBytes]) }),
      ...cardsOf({ PCOUNT: 0, GCOUNT: 1, TFIELDS: columns.length }),
      ...columns.flatMap((column, index) =>
        Object.entries(column).flatMap(([keyword, value]) => (value ? formatCard(keyword + (index + 1), value) : [])),
      ),
      ...inheritCards(without(without(header, WORLD), /^BUNIT$/), source?.cards ?? []),
      ...HISTORY,
    ],
  );
  const bytes = new Uint8Array(head.length + padToBlock(rowBytes * data.length));
  bytes.set(head);
  const encoder = new TextEncoder();
  for (const [row, date] of dates?.entries() ?? []) bytes.set(encoder.encode(date), head.length + row * rowBytes);
  if (xBytes && !dates) writeSamples(bytes, x.values(), false, head.length, rowBytes);
  writeSamples(bytes, data, false, head.length + xBytes, rowBytes);
  return bytes;
}

/** A column's name must fit one card: 68 characters, where a quote counts twice. */
function columnName(name: string, fallback: string): string {
  let text = toAscii(name).trim().slice(0, 68);
  while (text.replaceAll("'", "''").length > 68) text = text.slice(0, -1);
  return text.trim() || fallback;
}

function axisCounts(shape: readonly number[]): Header {
  const lengths = [...shape].reverse().map((length, i) => [`NAXIS${i + 1}`, length]);
  return { NAXIS: shape.length, ...Object.fromEntries(lengths) };
}

const cardsOf = (header: Header) => Object.entries(header).flatMap(([keyword, value]) => formatCard(keyword, value));

/** Consecutive headers, each ended and padded to whole blocks. */
function headerBytes(...headers: string[][]): Uint8Array {
  const texts = headers.map((images) => `${images.join("")}END`);
  return new TextEncoder().encode(texts.map((text) => text.padEnd(padToBlock(text.length))).join(""));
}
