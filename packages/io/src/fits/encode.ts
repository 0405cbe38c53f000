// An array as a primary image, with its extras and tables as extensions.

import { warn } from "@nanvolve/core/internal";
import { memorySink } from "../bytes/sink.js";
import type { Outline } from "../contents/format.js";
import type { Output } from "../contents/output.js";
import { IMAGE_MARKS } from "../contents/parts.js";
import { type ArrayWriter, type Sink, wholeBox } from "../contents/stored.js";
import type { Header } from "../contents/types.js";
import { attendantCards, extensionName } from "./attendant-header.js";
import { carriedTables } from "./carried-tables.js";
import { encodeTable } from "./encode-table.js";
import { beamsTable, lookupTable } from "./extensions.js";
import { originalOf, textOf } from "./header/cards.js";
import { inheritCards, primaryExtras, withoutLookups } from "./header/inherit.js";
import { historyCards, settledHeader } from "./new-header.js";
import { bitpixOf, Pieces } from "./pieces.js";
import { axisCounts, cardsOf } from "./table-bytes.js";
import { inheritedNumbers, worldOf } from "./world/settle.js";

export function encodeFits(output: Output): Uint8Array {
  const sink = memorySink();
  const writer = fitsWriter(output, sink);
  for (const [index, { data }] of [output, ...output.extras].entries())
    writer?.write(wholeBox(output.shape), data, index);
  return writer ? sink.fetch(0, sink.size) : encodeTable(output);
}

/** Undefined for a series that goes in a table: one that came from a table, has the user's extras, or has coordinates that no header gives. */
export function fitsWriter(outline: Outline, sink: Sink): ArrayWriter | undefined {
  const { shape, axes, source, extras, beam } = outline;
  warnOfLosses(outline);
  const isSeries = shape.length === 1;
  if (
    isSeries &&
    (extras.some(({ role }) => !role) || (!inheritedNumbers(outline) && (source?.table || axes[0].kind !== "index")))
  )
    return undefined;
  const { stored, tables, cutOf, ...world } = worldOf(outline);
  if (isSeries && tables.size > 0 && !source?.lookups && !Array.isArray(beam)) return undefined;
  const carried = carriedTables(source, cutOf);
  const header = imageHeader(outline, carried.length > 0 ? world.header : withoutLookups(world.header));
  const after = [...[...tables].map(([n, values]) => lookupTable(header, n, values)), ...carried];
  if (Array.isArray(beam)) after.push(beamsTable(beam, header, stored));

  const type = outline.isFloat32 ? "f4" : "f8";
  const main = [
    ...cardsOf({
      SIMPLE: true,
      ...bitpixOf(type),
      ...axisCounts(stored),
      ...(extras.length + after.length > 0 && { EXTEND: true }),
    }),
    ...inheritCards(header, source?.cards ?? []),
    ...primaryExtras(source?.primaryCards ?? [], header),
    ...historyCards(outline),
  ];
  const pieces = new Pieces(sink);
  const writers = [
    pieces.addImage(main, shape, type),
    ...extras.map((extra) =>
      pieces.addImage(attendantCards(extra, extensionName(extra, outline), outline, header, stored), shape, extra.type),
    ),
  ];
  for (const table of after) pieces.add(table);
  pieces.start();
  return { write: (box, data, array = 0) => writers[array](box, data), finish() {} };
}

/** Without these, a later call on the file would measure or average in another way. */
function warnOfLosses({ auxCoords = [], bounds, period }: Outline): void {
  const lost = [
    ...auxCoords.map(({ name }) => name),
    ...(bounds?.some(Boolean) ? ["the cells' bounds"] : []),
    ...(period ? ["the period of directions"] : []),
  ];
  if (lost.length > 0)
    warn("coordinates-lost", `a FITS file has no place for ${lost.join(", ")}`, "write it as .nc to lose nothing");
}

export function imageHeader(outline: Outline, placed: Header): Header {
  const { name, unit, source, shape } = outline;
  const original = originalOf(source?.cards ?? []);
  const header = { ...settledHeader(outline, placed) };
  if (unit !== textOf(header, "BUNIT")) header.BUNIT = unit;
  if (name !== textOf(original, "BTYPE")) header.BTYPE = name;
  if (outline.isTopDown && shape.length > 1) header.ROWORDER = "TOP-DOWN";
  else if (header.ROWORDER === "TOP-DOWN") delete header.ROWORDER;
  const { correlation, flagsApplied } = outline.marks;
  if (correlation) header[IMAGE_MARKS.correlation] = correlation;
  if (flagsApplied) header[IMAGE_MARKS.flagsApplied] = true;
  return header;
}
