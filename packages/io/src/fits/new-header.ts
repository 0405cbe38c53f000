// The keywords that a written image and a written table share.
import { withBeam, withoutKeywords } from "@nanvolve/core/internal";
import type { OutputLabels } from "../contents/output.js";
import type { Header } from "../contents/types.js";
import { STALE_BEAM } from "./header/beam.js";
import { isCommentary, originalOf } from "./header/cards.js";
import { formatCard, isKeyword } from "./header/format-cards.js";
import { historyOf, newHistory, SIGNATURE_TEXT } from "./header/history.js";
import { FOREIGN_STORAGE, STATISTICS } from "./header/keywords.js";

export const SIGNATURE = formatCard("HISTORY", SIGNATURE_TEXT);

/** `header` with the array's beam, and without what described the old values. A statistic that the user has set stays. */
export function settledHeader(output: OutputLabels, header: Header): Header {
  const { source, beam, provenance } = output;
  const original = originalOf(source?.cards ?? []);
  const isForeign = source !== undefined && source.format !== "fits";
  const entries = Object.entries(header).flatMap(([keyword, value]) => {
    if (STATISTICS.test(keyword) && value === original[keyword]) return [];
    return isForeign && !isCommentary(keyword) ? fromOtherFormat(keyword, value) : [[keyword, value]];
  });
  const settled = withBeam(Object.fromEntries(entries), beam);
  return provenance.beam === "stale" ? { ...settled, [STALE_BEAM]: true } : withoutKeywords(settled, /^BEAMSTAL$/);
}

/** Another format's attribute, if a card can hold it and it says more than how the old values were stored. */
function fromOtherFormat(keyword: string, value: unknown): [string, Header[string]][] {
  if (!isKeyword(keyword) || FOREIGN_STORAGE.test(keyword)) return [];
  const isPlain = typeof value === "string" || typeof value === "boolean" || value === null || Number.isFinite(value);
  return [[keyword, isPlain ? (value as Header[string]) : [value].flat().join(", ")]];
}

/** The HISTORY cards for the steps that the header does not have yet, and our signature. */
export function historyCards({ history, source, header }: OutputLabels): string[] {
  const known = historyOf(source?.format === "fits" ? originalOf(source.cards) : header);
  return [...formatCard("HISTORY", newHistory(history, known)), ...SIGNATURE];
}
