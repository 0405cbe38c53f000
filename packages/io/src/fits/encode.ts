// An array as a primary image, with its extras and tables as extensions.
import { sizeOf } from "@nanvolve/core/internal";
import { type Layout, writeBox } from "../bytes/boxes.js";
import { memorySink } from "../bytes/sink.js";
import type { Outline } from "../contents/format.js";
import type { Output } from "../contents/output.js";
import { type ArrayWriter, type Sink, wholeBox } from "../contents/stored.js";
import type { Header } from "../contents/types.js";
import { encodeTable } from "./encode-table.js";
import { beamsTable, lookupTable } from "./extensions.js";
import { padToBlock } from "./hdus.js";
import { originalOf, textOf } from "./header/cards.js";
import { inheritCards, primaryExtras, withoutLookups } from "./header/inherit.js";
import { FRAME_OF_WORLD, WORLD } from "./header/keywords.js";
import { historyCards, settledHeader } from "./new-header.js";
import { axisCounts, cardsOf, headerBytes } from "./table-bytes.js";
import { inheritedNumbers, worldOf } from "./world/settle.js";

export function encodeFits(output: Outline & Output): Uint8Array {
  const sink = memorySink();
  const writer = fitsWriter(output, sink);
  writer?.write(wholeBox(output.shape), output.data);
  return writer ? sink.fetch(0, sink.size) : encodeTable(output);
}

/** Undefined for a series that goes in a table: one that came from a table, has extras, or has coordinates that no header gives. */
export function fitsWriter(outline: Outline, sink: Sink): ArrayWriter | undefined {
  const { shape, axes, source, extras, beam } = outline;
  const isSeries = shape.length === 1;
  if (isSeries && (extras.length > 0 || (!inheritedNumbers(outline) && (source?.table || axes[0].kind !== "index"))))
    return undefined;
  const { stored, tables, ...world } = worldOf(outline);
  if (isSeries && tables.size > 0 && !source?.lookups && !Array.isArray(beam)) return undefined;
  const header = imageHeader(outline, world.header);
  const after = [...tables].map(([n, values]) => lookupTable(header, n, values));
  if (Array.isArray(beam)) after.push(beamsTable(beam, header, stored));

  const structure = (isFloat32: boolean) => ({ BITPIX: isFloat32 ? -32 : -64, ...axisCounts(stored) });
  const cards = source?.cards ?? [];
  const main = [
    ...cardsOf({
      SIMPLE: true,
      ...structure(outline.isFloat32),
      ...(extras.length + after.length > 0 && { EXTEND: true }),
    }),
    ...inheritCards(header, cards),
    ...primaryExtras(source?.primaryCards ?? [], header),
    ...historyCards(outline),
  ];
  const placing = Object.fromEntries(
    Object.entries(header).filter(([key]) => WORLD.test(key) || FRAME_OF_WORLD.test(key)),
  );
  const parts: [offset: number, bytes: Uint8Array][] = [];
  let end = 0;
  const append = (bytes: Uint8Array) => {
    parts.push([end, bytes]);
    end += bytes.length;
  };
  const appendImage = (images: string[], isFloat32: boolean): Layout => {
    append(headerBytes(images));
    const offset = end;
    end += padToBlock(sizeOf(shape) * (isFloat32 ? 4 : 8));
    return { offset, shape, type: isFloat32 ? "f4" : "f8", littleEndian: false };
  };
  const layout = appendImage(main, outline.isFloat32);
  const extraLayouts = extras.map(({ name, unit, data }) => {
    const isFloat32 = data.BYTES_PER_ELEMENT === 4;
    const own = {
      XTENSION: "IMAGE",
      ...structure(isFloat32),
      PCOUNT: 0,
      GCOUNT: 1,
      EXTNAME: name,
      ...(unit && { BUNIT: unit }),
    };
    return appendImage([...cardsOf(own), ...inheritCards(placing, cards)], isFloat32);
  });
  after.forEach(append);
  // The last byte comes first, which gives the file its length at once.
  sink.put(end - 1, new Uint8Array(1));
  for (const [offset, bytes] of parts) sink.put(offset, bytes);
  for (const [index, { data }] of extras.entries()) writeBox(sink, extraLayouts[index], wholeBox(shape), data);
  return { write: (box, data) => writeBox(sink, layout, box, data), finish() {} };
}

function imageHeader(outline: Outline, placed: Header): Header {
  const { name, unit, source, shape } = outline;
  const original = originalOf(source?.cards ?? []);
  const header = withoutLookups(settledHeader(outline, placed));
  if (unit !== textOf(header, "BUNIT")) header.BUNIT = unit;
  if (name !== textOf(original, "BTYPE")) header.BTYPE = name;
  if (outline.isTopDown && shape.length > 1) header.ROWORDER = "TOP-DOWN";
  else if (header.ROWORDER === "TOP-DOWN") delete header.ROWORDER;
  return header;
}
