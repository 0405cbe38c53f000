import { ArgumentError, describe } from "@nanvolve/core/internal";
import { CARD_BYTES, isCommentary } from "./cards.js";

const SPELLINGS: Record<string, string> = {
  µ: "u",
  μ: "u",
  Å: "Angstrom",
  "°": "deg",
  "−": "-",
  λ: "lambda",
  σ: "sigma",
  "×": "x",
};

/** Cards hold printable ASCII only. Common symbols are spelt out, accents are dropped, and the rest becomes "?". */
export function toAscii(text: string): string {
  return text
    .normalize("NFC")
    .replace(/[µμ°−λσ×]|Å(?![a-z])/g, (symbol) => SPELLINGS[symbol])
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/\s/g, " ")
    .replace(/[^ -~]/gu, "?");
}

/** The 80-character images of one keyword. Long text continues on further cards; only a comment is ever cut. */
export function formatCard(keyword: string, value: unknown, comment = ""): string[] {
  if (isCommentary(keyword)) {
    const lines = [value].flat().flatMap((line) => toAscii(String(line)).match(/.{1,72}/g) ?? []);
    return lines.map((line) => `${keyword.padEnd(8)}${line}`.padEnd(CARD_BYTES));
  }
  const lead = leadOf(keyword);
  const images = typeof value === "string" ? stringImages(lead, toAscii(value)) : [lead + literalOf(keyword, value)];
  if (comment) images.push(`${images.pop()?.padEnd(30)} / ${toAscii(comment)}`);
  return images.map((image) => image.slice(0, CARD_BYTES).padEnd(CARD_BYTES));
}

/** The longest number takes 25 characters, which leaves 43 for the keyword. */
export const isKeyword = (keyword: string) => /^[!-<>-~][ -<>-~]{0,42}$/.test(keyword);

function leadOf(keyword: string): string {
  if (/^[\w-]{1,8}$/.test(keyword) && !/^(END|CONTINUE|HIERARCH|COMMENT|HISTORY)$/i.test(keyword))
    return `${keyword.toUpperCase().padEnd(8)}= `;
  if (isKeyword(keyword)) return `HIERARCH ${keyword} = `;
  const rule = `has the keyword ${describe(keyword)}, but FITS allows up to 43 ASCII characters and no "="`;
  throw new ArgumentError("header", keyword, rule, "rename it");
}

function literalOf(keyword: string, value: unknown): string {
  if (value === null) return "";
  if (typeof value === "boolean") return (value ? "T" : "F").padStart(20);
  if (typeof value === "number" && Number.isFinite(value)) return String(value).toUpperCase().padStart(20);
  const rule = `is ${describe(value)}, but a FITS card holds a string, a finite number or a boolean`;
  throw new ArgumentError(`header.${keyword}`, value, rule);
}

function stringImages(lead: string, text: string): string[] {
  const quote = (part: string) => `'${part.replaceAll("'", "''")}'`;
  const images: string[] = [];
  let [start, rest] = [lead, text.padEnd(8)];
  while (start.length + quote(rest).length > CARD_BYTES) {
    let length = CARD_BYTES;
    while (start.length + quote(`${rest.slice(0, length)}&`).length > CARD_BYTES) length--;
    images.push(start + quote(`${rest.slice(0, length)}&`));
    [start, rest] = ["CONTINUE  ", rest.slice(length)];
  }
  return [...images, start + quote(rest)];
}
