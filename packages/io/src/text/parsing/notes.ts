// The labels that a heading has no room for. ECSV holds them, and so do comment lines such as "# nanvolve calendar: noleap".

import type { AxisInfo } from "@nanvolve/core";
import type { Marks } from "../../contents/parts.js";

export interface Notes {
  history: string[];
  /** How the cells are laid out: the values alone, x and then the values, or a grid. */
  layout?: "values" | "series" | "grid";
  role?: AxisInfo["role"];
  calendar?: string;
  /** A grid's, which has no headings. */
  name?: string;
  unit?: string;
  /** By the name of their column. */
  marks?: Record<string, Marks>;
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
  return soundNotes({ history: all("history"), layout, role, calendar, name, unit });
}

/** Those that are of the right kind, since a file may say anything. */
export function soundNotes({ history, layout, role, calendar, name, unit, marks }: Record<string, unknown>): Notes {
  const text = (value: unknown) => (typeof value === "string" ? value : undefined);
  return {
    history: Array.isArray(history) ? history.map(String) : [],
    layout: (["values", "series", "grid"] as const).find((known) => known === layout),
    role: ROLES.find((known) => known === role),
    calendar: text(calendar),
    name: text(name),
    unit: text(unit),
    marks: typeof marks === "object" ? (marks as Notes["marks"]) : undefined,
  };
}
