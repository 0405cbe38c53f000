import { ArgumentError, describe, option, say, sizeOf } from "@nanvolve/core/internal";
import { type SampleType, widthOf } from "../bytes/samples.js";
import { checkRange, latin1, peek, type Source, take } from "../bytes/source.js";
import type { ReadOptions } from "../contents/read-options.js";
import type { Header, SourceInfo } from "../contents/types.js";
import { damaged, refused } from "../validation/errors.js";
import { BLOCK_BYTES, CARD_BYTES, type Card, countOf, parseCards, shapeOf, textOf, toHeader } from "./header/cards.js";

/** A header and the place of its data. */
export interface Hdu {
  index: number;
  name: string;
  /** "IMAGE" (the primary too), "BINTABLE", "TABLE", "GROUPS", or another XTENSION. */
  type: string;
  cards: Card[];
  header: Header;
  /** From NAXISn; for a table, [rows, bytes in a row]. */
  shape: number[];
  /** Where its header starts. */
  offset: number;
  dataOffset: number;
  dataBytes: number;
}

/** 360,000 cards. It bounds the search for END in a file that has lost it. */
const MAX_HEADER_BLOCKS = 10_000;

const BITPIX: Record<string, SampleType> = { 8: "u1", 16: "i2", 32: "i4", 64: "i8", "-32": "f4", "-64": "f8" };

export function pixelType(header: Header, keyword: "BITPIX" | "ZBITPIX"): SampleType {
  const bits = header[keyword];
  if (typeof bits === "number" && bits in BITPIX) return BITPIX[bits];
  throw damaged(`${keyword} is ${describe(bits)}, not one of ${Object.keys(BITPIX).join(", ")}`);
}

export const padToBlock = (bytes: number) => Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;

/** Reads headers one at a time, so that damage beyond the wanted HDU does not matter. */
export function* hdusOf(source: Source): Generator<Hdu> {
  for (let index = 0, offset = 0; ; index++) {
    const hdu = readHdu(source, index, offset);
    yield hdu;
    checkData(source, hdu);
    offset = hdu.dataOffset + padToBlock(hdu.dataBytes);
    // The standard lets other records follow the last HDU.
    const next = latin1(peek(source, offset, 8));
    if (next === "" || !"XTENSION".startsWith(next)) return;
  }
}

export function checkData(source: Source, hdu: Hdu): void {
  if (hdu.dataBytes > 0) checkRange(source, hdu.dataOffset, hdu.dataBytes, `the data of HDU ${hdu.index}`);
}

function readHdu(source: Source, index: number, offset: number): Hdu {
  const images = readImages(source, index, offset);
  const cards = parseCards(images);
  const header = toHeader(cards);
  const shape = shapeOf(header, "NAXIS");
  const isGroups = index === 0 && header.GROUPS === true && header.NAXIS1 === 0;
  const extension = textOf(header, "XTENSION").replace("A3DTABLE", "BINTABLE").replace("IUEIMAGE", "IMAGE");
  const type = isGroups ? "GROUPS" : index === 0 ? "IMAGE" : extension;
  let samples = shape.length === 0 ? 0 : sizeOf(isGroups ? shape.slice(0, -1) : shape);
  if (type !== "IMAGE") samples = (samples + countOf(header, "PCOUNT", 0)) * Math.max(1, countOf(header, "GCOUNT", 1));
  return {
    index,
    name: textOf(header, "EXTNAME") || (index === 0 ? "PRIMARY" : ""),
    type,
    cards,
    header,
    shape,
    offset,
    dataOffset: offset + padToBlock((images.length + 1) * CARD_BYTES),
    dataBytes: samples * widthOf(pixelType(header, "BITPIX")),
  };
}

function readImages(source: Source, index: number, offset: number): string[] {
  const images: string[] = [];
  for (let block = 0; block < MAX_HEADER_BLOCKS; block++) {
    const text = latin1(take(source, offset + block * BLOCK_BYTES, BLOCK_BYTES, `the header of HDU ${index}`));
    for (let at = 0; at < BLOCK_BYTES; at += CARD_BYTES) {
      const image = text.slice(at, at + CARD_BYTES).replaceAll("\0", " ");
      if (image.startsWith("END     ")) return images;
      // Binary data where a keyword belongs means that END was lost, and the next END is another HDU's.
      if (/[^ -~]/.test(image.slice(0, 8))) throw damaged(`the header of HDU ${index} breaks off without an END card`);
      images.push(image);
    }
  }
  throw damaged(`the header of HDU ${index} has no END card`);
}

/** The HDU that `wanted` names, or the first with data; and the primary HDU. */
export function findHdu(source: Source, wanted: ReadOptions["hdu"], tableOnly: boolean): { hdu: Hdu; primary: Hdu } {
  const seen: Hdu[] = [];
  const isDefault = (hdu: Hdu) => hdu.dataBytes > 0 && (!tableOnly || isTable(hdu));
  for (const hdu of hdusOf(source)) {
    seen.push(hdu);
    if (wanted === undefined ? isDefault(hdu) : matches(hdu, wanted)) return { hdu, primary: seen[0] };
  }
  const listed = seen.slice(0, 40).map(({ index, name }) => `${index} ${name}`.trim());
  if (wanted !== undefined)
    throw new ArgumentError("hdu", wanted, `is ${describe(wanted)}, but the file's HDUs are: ${listed.join(", ")}`);
  if (!tableOnly) throw refused("has headers but no data");
  throw refused("has no table with rows", say`leave out ${option("column")} and ${option("x")}`);
}

function matches(hdu: Hdu, wanted: NonNullable<ReadOptions["hdu"]>): boolean {
  if (typeof wanted === "number") return hdu.index === wanted;
  const [name, version] = typeof wanted === "string" ? [wanted] : wanted;
  const sameName = hdu.name.toUpperCase() === name.trim().toUpperCase();
  return sameName && (version === undefined || version === (hdu.header.EXTVER ?? 1));
}

export const isTiled = (hdu: Hdu) => hdu.type === "BINTABLE" && hdu.header.ZIMAGE === true;

export const isTable = (hdu: Hdu) => (hdu.type === "BINTABLE" || hdu.type === "TABLE") && !isTiled(hdu);

export const storedShape = (hdu: Hdu) => (isTiled(hdu) ? shapeOf(hdu.header, "ZNAXIS") : hdu.shape);

export const isEmpty = (hdu: Hdu) => hdu.shape.length === 0 || sizeOf(hdu.shape) === 0 || storedShape(hdu).length === 0;

export function sourceInfoOf(hdu: Hdu, cards: readonly Card[], primary: Hdu, shape: readonly number[]): SourceInfo {
  return {
    format: "fits",
    table: isTable(hdu),
    shape: [...shape],
    cards: cards.flatMap((card) => card.images),
    primaryCards: isEmpty(primary) ? primary.cards.flatMap((card) => card.images) : [],
  };
}
