import { withoutKeywords } from "@nanvolve/core/internal";
import type { Header } from "../../contents/types.js";
import { isCommentary, parseCards, toHeader } from "./cards.js";
import { formatCard } from "./format-cards.js";
import { COLUMNS, LOOKUP_DISTORTION, STALE, STATISTICS, STRUCTURE, WORLD } from "./keywords.js";

/**
 * The cards for `header`, less those that describe storage. A keyword that still has its value from `original`
 * keeps its place, spelling and comment; a changed one keeps its place and comment; new ones follow.
 */
export function inheritCards(
  header: Header,
  original: readonly string[],
  dropped = [STRUCTURE, STALE, COLUMNS],
): string[] {
  const cards = parseCards(original);
  const before = toHeader(cards);
  const isKept = (keyword: string) =>
    header[keyword] !== undefined && !dropped.some((family) => family.test(keyword.toUpperCase()));
  const unchanged = new Set(
    Object.keys(before).filter((key) => JSON.stringify(header[key]) === JSON.stringify(before[key])),
  );
  const done = new Set<string>();
  const images: string[][] = [];
  for (const { keyword, value, comment, images: own } of cards) {
    if (!isKept(keyword)) continue;
    // A value that is neither a number nor in quotes breaks the standard, and is written again as a string.
    const isMalformed = typeof value === "string" && !isCommentary(keyword) && !own[0].includes("'");
    if (unchanged.has(keyword) && !isMalformed)
      images.push(
        own.map((image) =>
          image
            .replace(/[^ -~]/g, "?")
            .padEnd(80)
            .slice(0, 80),
        ),
      );
    else if (!done.has(keyword)) images.push(formatCard(keyword, header[keyword], comment));
    done.add(keyword);
  }
  const added = Object.keys(header).filter((keyword) => isKept(keyword) && !done.has(keyword));
  return [...images, ...added.map((keyword) => formatCard(keyword, header[keyword]))].flat();
}

/** The cards of an empty primary HDU that add to `header`, for an extension that is written as a file's only image. */
export function primaryExtras(primaryCards: readonly string[], header: Header): string[] {
  const entries = Object.entries(
    withoutKeywords(withoutKeywords(toHeader(parseCards(primaryCards)), WORLD), STATISTICS),
  );
  const extras = entries.filter(
    ([keyword]) => isCommentary(keyword) || !(keyword in header || /^(EXT|BUNIT|(BMAJ|BMIN|BPA)$)/.test(keyword)),
  );
  return inheritCards(Object.fromEntries(extras), primaryCards);
}

export const hasDistortion = (header: Header) =>
  "AXISCORR" in header ||
  Object.keys(header).some((key) => LOOKUP_DISTORTION.test(key) && /^lookup$/i.test(String(header[key])));

/** Leaves out distortions that refer to other HDUs, for a file without those, where a reader would fail to find them. */
export const withoutLookups = (header: Header): Header =>
  hasDistortion(header) ? withoutKeywords(header, LOOKUP_DISTORTION) : header;
