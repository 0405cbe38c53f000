import { describe } from "@nanvolve/core/internal";
import type { Header } from "../../contents/types.js";
import { damaged } from "../../validation/errors.js";

export { numberOf, textOf } from "@nanvolve/core/internal";

export const CARD_BYTES = 80;
export const BLOCK_BYTES = 2880;

export type CardValue = string | number | boolean | null;

/** One keyword record. A long string spans several 80-character images. */
export interface Card {
  keyword: string;
  /** For commentary, the text. */
  value: CardValue;
  comment: string;
  images: string[];
}

export const isCommentary = (keyword: string) => keyword === "COMMENT" || keyword === "HISTORY";

export function parseCards(images: readonly string[]): Card[] {
  const cards: Card[] = [];
  for (const image of images) {
    const last = cards.at(-1);
    if (image.startsWith("CONTINUE ") && typeof last?.value === "string" && last.value.endsWith("&")) {
      const { value, comment } = parseValue(image.slice(9));
      last.value = last.value.slice(0, -1) + String(value ?? "");
      last.comment ||= comment;
      last.images.push(image);
    } else cards.push({ ...parseCard(image), images: [image] });
  }
  return cards;
}

function parseCard(image: string): Omit<Card, "images"> {
  const keyword = image.slice(0, 8).trim().toUpperCase();
  const equals = image.indexOf("=");
  if (keyword === "HIERARCH" && equals > 0)
    return { keyword: image.slice(9, equals).trim(), ...parseValue(image.slice(equals + 1)) };
  if (image[8] === "=" && keyword && !isCommentary(keyword)) return { keyword, ...parseValue(image.slice(9)) };
  // Any card without a value is commentary; those with other keywords, or none, count as comments.
  const text = isCommentary(keyword) || !keyword ? image.slice(8) : image;
  return { keyword: keyword === "HISTORY" ? keyword : "COMMENT", value: text.trimEnd(), comment: "" };
}

function parseValue(field: string): Pick<Card, "value" | "comment"> {
  const quoted = /^\s*'((?:[^']|'')*)'[^/]*\/?(.*)/s.exec(field);
  if (quoted) return { value: quoted[1].replaceAll("''", "'").trimEnd(), comment: quoted[2].trim() };
  const [literal, ...rest] = field.split("/");
  const word = literal.trim();
  const comment = rest.join("/").trim();
  if (word === "") return { value: null, comment };
  if (word === "T" || word === "F") return { value: word === "T", comment };
  const isNumber = /^[+-]?(\d+\.?\d*|\.\d+)([ED][+-]?\d+)?$/i.test(word);
  return { value: isNumber ? Number(word.replace(/D/i, "E")) : word, comment };
}

/** Values by keyword. Where a keyword is repeated the first counts, as in astropy. */
export function toHeader(cards: readonly Card[]): Header {
  const entries = new Map<string, Header[string]>();
  for (const { keyword, value } of cards) {
    if (!entries.has(keyword)) entries.set(keyword, isCommentary(keyword) ? [] : value);
    const lines = entries.get(keyword);
    if (Array.isArray(lines) && value !== "") lines.push(String(value));
  }
  return Object.fromEntries(entries);
}

const originals = new WeakMap<readonly string[], Header>();

/** The header that these images were read as. It is shared, so copy it to change it. */
export function originalOf(images: readonly string[]): Readonly<Header> {
  const header = originals.get(images) ?? toHeader(parseCards(images));
  originals.set(images, header);
  return header;
}

/** A keyword that the file's structure depends on: a whole number from 0 up. */
export function countOf(header: Header, keyword: string, fallback?: number): number {
  const value = header[keyword] ?? fallback;
  if (typeof value === "number" && Number.isInteger(value) && value >= 0) return value;
  throw damaged(`${keyword} is ${value === undefined ? "missing" : `${describe(value)}, not a whole number`}`);
}

/** The lengths given by NAXIS1, NAXIS2, … (or by ZNAXIS1, …), in row-major order: the last keyword first. */
export function shapeOf(header: Header, prefix: "NAXIS" | "ZNAXIS"): number[] {
  const rank = countOf(header, prefix);
  if (rank > 999) throw damaged(`${prefix} is ${rank}, past the format's limit of 999`);
  return Array.from({ length: rank }, (_, axis) => countOf(header, `${prefix}${rank - axis}`));
}
