// A line of history that is too long for a card runs on in cards that start with ">", as CASA's do.
import type { Header } from "../../contents/types.js";
import { toAscii } from "./format-cards.js";

/** The text that fits on a card. */
const WIDTH = 72;

/** It marks a file, and is no step of an array's history. */
export const SIGNATURE_TEXT = "Written by nanvolve";

export function historyOf(header: Header): string[] {
  const lines: string[] = [];
  for (const text of [header.HISTORY ?? []].flat().map(String)) {
    if (text.startsWith(">") && lines.length > 0) lines[lines.length - 1] += text.slice(1);
    else if (text !== SIGNATURE_TEXT) lines.push(text);
  }
  return lines;
}

/** The text of the cards for those lines of `history` that are not among the `known` ones. */
export function newHistory(history: readonly string[], known: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const line of known) counts.set(line, (counts.get(line) ?? 0) + 1);
  return history.flatMap((line) => {
    const count = counts.get(line) ?? 0;
    counts.set(line, count - 1);
    return count > 0 ? [] : wrap(toAscii(line).trimEnd());
  });
}

/** Cards lose their trailing spaces, so a break comes before a space. */
function wrap(line: string): string[] {
  const texts: string[] = [];
  let rest = line;
  while (rest.length > WIDTH) {
    const end = /^.{20,71}\S(?= )/.exec(rest)?.[0].length ?? WIDTH;
    texts.push(rest.slice(0, end));
    rest = `>${rest.slice(end)}`;
  }
  return [...texts, rest];
}
