// An image's header as labels and back, where the samples are not in a file.
import { memorySource } from "../bytes/source.js";
import { toOutputLabels } from "../contents/output.js";
import type { Marks } from "../contents/parts.js";
import type { FileLabels } from "../contents/stored.js";
import type { Header } from "../contents/types.js";
import { carriedTables } from "./carried-tables.js";
import { imageHeader } from "./encode.js";
import { beamsTable, lookupTable } from "./extensions.js";
import { type Hdu, sourceInfoOf } from "./hdus.js";
import { parseCards, shapeOf, toHeader } from "./header/cards.js";
import { inheritCards } from "./header/inherit.js";
import { imageLabels } from "./image.js";
import { historyCards } from "./new-header.js";
import { worldOf } from "./world/settle.js";

export function hduOf(images: readonly string[], shape?: number[]): Hdu {
  const cards = parseCards(images);
  const header = toHeader(cards);
  const own = shape ?? ("NAXIS" in header ? shapeOf(header, "NAXIS") : []);
  return { index: 0, name: "", type: "IMAGE", cards, header, shape: own, offset: 0, dataOffset: 0, dataBytes: 0 };
}

/**
 * The labels of an image with these 80-character cards and this stored shape, whose axes of length 1 are dropped. `tables` is a
 * FITS file that has its BEAMS or -TAB tables.
 */
export function labelsOfHeader(
  cards: readonly string[],
  shape: number[],
  { primaryCards = [], tables = new Uint8Array() }: { primaryCards?: readonly string[]; tables?: Uint8Array } = {},
): FileLabels {
  const [hdu, primary] = [hduOf(cards, shape), hduOf(primaryCards)];
  return imageLabels(
    memorySource(tables),
    hdu.header,
    primary,
    sourceInfoOf(hdu, hdu.cards, primary, shape),
    undefined,
  );
}

/**
 * The header of a result, and its cards but for those of its structure; and the bytes of the tables that complete it.
 * `renumbered` may change its world coordinates' keywords.
 */
export function cardsOfLabels(
  labels: Partial<FileLabels> & { shape: number[] },
  marks: Marks,
  renumbered: (placed: Header) => Header,
) {
  const outline = { ...toOutputLabels(labels), isFloat32: false, extras: [], marks };
  const { header: placed, stored, tables: lookups, cutOf } = worldOf(outline);
  const header = imageHeader(outline, renumbered(placed));
  const tables = [
    ...[...lookups].map(([n, values]) => lookupTable(header, n, values)),
    ...carriedTables(outline.source, cutOf),
  ];
  if (Array.isArray(outline.beam)) tables.push(beamsTable(outline.beam, header, stored));
  return {
    cards: [...inheritCards(header, outline.source?.cards ?? []), ...historyCards(outline)],
    header,
    needsTables: lookups.size > 0,
    tables,
  };
}
