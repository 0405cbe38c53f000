// The labels that a heading has no room for travel in comment lines, such as "# nanvolve calendar: noleap".
import type { AxisInfo } from "@nanvolve/core";

export interface Notes {
  history: string[];
  /** How the cells are laid out: the values alone, x and then the values, or a grid. */
  layout?: "values" | "series" | "grid";
  role?: AxisInfo["role"];
  calendar?: string;
  /** A grid's, which has no headings. */
  name?: string;
  unit?: string;
}

const NOTE = /^(?:#\s*)?nanvolve (history|layout|role|calendar|name|unit): (.*)$/;
const ROLES = ["spectral", "time", "latitude", "longitude", "vertical", "sky", "band"] as const;

export const isOurNote = (line: string) => NOTE.test(line);

export function parseNotes(comments: readonly string[], delimiter: string): Notes {
  const found = comments.map((line) => NOTE.exec(line)?.slice(1) ?? []);
  const all = (key: string) =>
    found
      .filter(([name]) => name === key)
      .map(([, text]) => (delimiter === "\t" ? text : text.replace(/(?<!,),+$/, "")));
  const [[layout], [role], [calendar], [name], [unit]] = ["layout", "role", "calendar", "name", "unit"].map(all);
  return {
    history: all("history"),
    layout: (["values", "series", "grid"] as const).find((known) => known === layout),
    role: ROLES.find((known) => known === role),
    calendar,
    name,
    unit,
  };
}

export function spellNotes(notes: Notes): string {
  const lines = Object.entries(notes).flatMap(([key, value]) =>
    [value || []].flat().map((text) => `# nanvolve ${key}: ${text}`),
  );
  // A spreadsheet cuts a comment into cells too. A space keeps it from running one as a formula.
  return lines.map((line) => `${line.replace(/[\s\p{Cc}]+/gu, " ").replace(/([,;])(?=[=+\-@"])/g, "$1 ")}\n`).join("");
}
