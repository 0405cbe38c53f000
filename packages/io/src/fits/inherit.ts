import { describe, warn } from "@nanvolve/core/internal";
import type { Header } from "../contents/types.js";
import { isCommentary, numberOf, parseCards, toHeader } from "./cards.js";
import { formatCard } from "./format-cards.js";
import { COLUMNS, LOOKUP_DISTORTION, STALE, STRUCTURE } from "./keywords.js";

/**
 * The cards for `header`, less those that describe storage. A keyword that still has its value from `original`
 * keeps its place, spelling and comment; a changed one keeps its place and comment; new ones follow.
 */
export function inheritCards(header: Header, original: readonly string[]): string[] {
  const cards = parseCards(original);
  const before = toHeader(cards);
  const isKept = (keyword: string) =>
    header[keyword] !== undefined && ![STRUCTURE, STALE, COLUMNS].some((family) => family.test(keyword.toUpperCase()));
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

export function without(header: Header, family: RegExp): Header {
  return Object.fromEntries(Object.entries(header).filter(([keyword]) => !family.test(keyword)));
}

/** The cards of an empty primary HDU that add to `header`, for an extension that is written as a file's only image. */
export function primaryExtras(primaryCards: readonly string[], header: Header, unwanted: RegExp): string[] {
  const entries = Object.entries(without(toHeader(parseCards(primaryCards)), unwanted));
  const extras = entries.filter(
    ([keyword]) => isCommentary(keyword) || !(keyword in header || /^(EXT|BUNIT)/.test(keyword)),
  );
  return inheritCards(Object.fromEntries(extras), primaryCards);
}

/** Moves the world coordinates of FITS axis `n` to an image whose first pixel is the source's pixel `start`, from 0. */
export function shiftWorld(header: Header, n: number, start: number): void {
  if (start === 0) return;
  for (const keyword of Object.keys(header)) {
    // Each alternate system, lettered A to Z, has a reference pixel of its own, which is 0 if not given.
    const system = new RegExp(`^(?:CTYPE|CRVAL|CDELT)${n}([A-Z]?)$`).exec(keyword)?.[1];
    if (system !== undefined) header[`CRPIX${n}${system}`] ??= 0;
  }
  for (const keyword of Object.keys(header)) {
    const value = numberOf(header, keyword);
    if (value !== undefined && new RegExp(`^(CRPIX${n}[A-Z]?|LTV${n})$`).test(keyword)) header[keyword] = value - start;
    // A plate solution gives the image's corner on the plate instead.
    if (value !== undefined && keyword === `CNPIX${n}`) header[keyword] = value + start;
    if (/^(DATA|TRIM|BIAS)SEC$/.test(keyword)) delete header[keyword];
  }
}

/** Leaves out distortions that refer to other HDUs, since a reader would fail to find them. */
export function withoutLookups(header: Header): Header {
  const isLookup = (keyword: string) => LOOKUP_DISTORTION.test(keyword) && /^lookup$/i.test(String(header[keyword]));
  if (!Object.keys(header).some(isLookup)) return { ...header };
  warn("the source's distortion look-up tables are not written, so its WCS is kept without those corrections");
  return without(header, LOOKUP_DISTORTION);
}

/** Warns unless the user has already given the header a new beam. */
export function warnOfBeam(header: Header, original: Header, primary: Header): void {
  const beam = header.BMAJ ?? primary.BMAJ;
  if (beam === undefined || ("BMAJ" in original && beam !== original.BMAJ)) return;
  warn(
    `the header keeps its source's beam (BMAJ = ${describe(beam)}), but smoothing changes the beam, and with it the ` +
      "meaning of values per beam; set BMAJ, BMIN and BPA in the header if the data was smoothed",
  );
}
