// Tables whose header declares the columns, so that nothing need be guessed.

import type { TextOptions } from "../../contents/read-options.js";
import type { Header } from "../../contents/types.js";
import { refused, unsupported } from "../../validation/errors.js";
import { HAS, type Lines } from "../parsing/lines.js";
import { COMMENT, findRecords, isComment, SPACES, split } from "../parsing/records.js";
import { checkedNames, type DeclaredColumn, type TextTable } from "../parsing/table.js";
import { parseEcsvHeader } from "./ecsv.js";

interface Declaration {
  columns: DeclaredColumn[];
  /** The first line of data. */
  first: number;
  /** The delimiter; or for columns in fixed places, a function that cuts a line. */
  cells: string | ((text: string) => string[]);
  comments: string[];
  keywords?: Header;
  notes?: TextTable["notes"];
  meta?: string[];
}

/** Headers are looked for in this many lines. */
const MAX_HEADER_LINES = 20_000;

export function declaredTable(lines: Lines, options: TextOptions): TextTable | undefined {
  const found = ecsv(lines) ?? ipac(lines) ?? rdb(lines) ?? cds(lines) ?? toa5(lines) ?? icartt(lines);
  if (!found) return undefined;
  const { columns, first, cells, comments, keywords, notes, meta } = found;
  const delimiter = typeof cells === "string" ? cells : "";
  const records = findRecords(lines, first, delimiter || SPACES);
  let count = 0;
  for (const line of records) if (lines.has(line, HAS.ink)) records[count++] = line;
  if (count === 0 || columns.length === 0) throw refused("has a header but no rows");
  return {
    lines,
    delimiter,
    cut: (line) => (typeof cells === "string" ? split(lines.at(line), cells) : cells(lines.at(line))),
    rows: records.subarray(0, count),
    width: columns.length,
    headings: checkedNames(options, columns.length) ?? columns.map(({ name }) => name),
    comments: comments.map((line) => line.trim()).filter((line) => line !== ""),
    canSkip: false,
    declared: columns,
    decimal: ".",
    keywords,
    notes,
    meta,
  };
}

/** The first line from `first` that does not pass. */
function after(lines: Lines, first: number, test: (line: number) => boolean): number {
  let line = first;
  while (line < Math.min(lines.length, MAX_HEADER_LINES) && test(line)) line++;
  return line;
}

const afterComments = (lines: Lines) => after(lines, 0, (line) => isComment(lines, line) || !lines.has(line, HAS.ink));

function ecsv(lines: Lines): Declaration | undefined {
  if (!/^# %ECSV/.test(lines.at(0))) return undefined;
  const names = afterComments(lines);
  return { ...parseEcsvHeader(lines.slice(1, names)), first: names + 1 };
}

/** IPAC: keywords after backslashes, and up to four lines between bars, of names, types, units and null values. */
function ipac(lines: Lines): Declaration | undefined {
  const top = after(lines, 0, (line) => !lines.has(line, HAS.ink) || lines.at(line).startsWith("\\"));
  const first = after(lines, top, (line) => line < top + 5 && /^\|.*\|\s*$/.test(lines.at(line)));
  // A table in Markdown has bars on every line.
  if (
    first === top ||
    first > top + 4 ||
    (lines
      .at(first - 1)
      .split("|")
      .slice(1, -1)
      .some((cell) => /^\s*[\d.]+\s*$/.test(cell)) &&
      first - top < 4)
  )
    return undefined;
  const [names, types = [], units = [], nulls = []] = lines
    .slice(top, first)
    .map((line) => line.trim().split("|").slice(1, -1));
  if (types.length > 0 && !types.every((type) => /^[\s-]*[a-z]+[\s-]*$/i.test(type))) return undefined;
  const bare = (cell = "") => cell.trim().replace(/^-+|-+$/g, "");
  const columns = names.map((name, i) => ({
    name: bare(name),
    unit: bare(units[i]),
    gap: nulls[i]?.trim(),
    isText: /^c/i.test(bare(types[i])),
  }));
  const bars = [...lines.at(top).matchAll(/\|/g)].map(({ index }) => index);
  const cells = (text: string) => {
    const isAligned = bars.every((bar) => !/\S/.test(text[bar] ?? "")) && !/\S/.test(text.slice(bars.at(-1)));
    return isAligned ? names.map((_, i) => text.slice(bars[i], bars[i + 1]).trim()) : split(text, SPACES);
  };
  const notes = lines.slice(0, top).map((line) => line.slice(1));
  const KEYWORD = /^(\w[\w.-]*)\s*=\s*(.*)$/;
  const keywords = notes.flatMap((note) => {
    const [, key, value] = KEYWORD.exec(note.trimEnd()) ?? [];
    return key
      ? [
          [
            key,
            /^[-+.\d]/.test(value) && Number.isFinite(Number(value))
              ? Number(value)
              : value.replace(/^(["'])(.*)\1$/, "$2"),
          ],
        ]
      : [];
  });
  return {
    columns,
    first,
    cells,
    comments: notes.filter((note) => !KEYWORD.test(note.trimEnd())),
    keywords: Object.fromEntries(keywords),
  };
}

/** RDB, as USGS and astropy write it: names, and under them a width and a type for each, such as 15s or N. */
function rdb(lines: Lines): Declaration | undefined {
  const top = afterComments(lines);
  const [names, formats] = [top, top + 1].map((line) => split(lines.at(line), "\t"));
  if (
    names.length < 2 ||
    names.length !== formats.length ||
    !formats.every((cell) => /^(\d+[sdn]|\d*[NS])$/.test(cell))
  )
    return undefined;
  // Some USGS files call every column a string. Their codes are known by name.
  const hasNumbers = formats.some((format) => /n$/i.test(format));
  const isText = (i: number) => (hasNumbers ? /s$/i.test(formats[i]) : /^site_no$|_cd$/.test(names[i]));
  const comments = lines.slice(0, top).map((line) => line.replace(COMMENT, ""));
  return {
    columns: names.map((name, i) => ({ name, unit: "", isText: isText(i) })),
    first: top + 2,
    cells: "\t",
    comments,
  };
}

/** The machine-readable tables of CDS and the AAS journals, which give each column's bytes. */
function cds(lines: Lines): Declaration | undefined {
  const isTitle = (line: number) => lines.has(line, HAS.joiner) && /^Byte-by-byte Description/i.test(lines.at(line));
  const top = after(lines, 0, (line) => line < 200 && !isTitle(line));
  if (!isTitle(top)) return undefined;
  const header = lines.slice(top, MAX_HEADER_LINES);
  const rules = header.flatMap((line, i) => (/^(-{20,}|={20,})\s*$/.test(line) ? i : []));
  const FIELD = /^\s*(\d+)(?:\s*-\s*(\d+))?\s+([AIFE])[\d.]+\s+(\S+)\s+(\S+)\s*(.*)/;
  const fields = header
    .slice(0, rules[2])
    .map((line) => FIELD.exec(line))
    .filter((field) => field !== null);
  const columns = fields.map(([, , , type, unit, name, meaning]) => ({
    name,
    unit: unit.replace(/^-+$/, ""),
    gap: /\?=(\S+)/.exec(meaning)?.[1],
    isText: type === "A",
  }));
  const cells = (text: string) => fields.map(([, from, to = from]) => text.slice(Number(from) - 1, Number(to)).trim());
  return { columns, first: top + (rules.at(-1) ?? header.length) + 1, cells, comments: lines.slice(0, top) };
}

/** Campbell Scientific's loggers: a line about the station, then names, units and kinds of processing. */
function toa5(lines: Lines): Declaration | undefined {
  if (!/^"?TOA5"?,/.test(lines.at(0))) return undefined;
  const [names, units] = [1, 2].map((line) => split(lines.at(line), ","));
  const columns = names.map((name, i) => ({ name, unit: /^(TS|RN)$/.test(units[i]) ? "" : (units[i] ?? "") }));
  return { columns, first: 4, cells: ",", comments: [lines.at(0)] };
}

/** ICARTT's series: the header's length is on line 1, scales on 11, missing values on 12, and then a line for each variable. */
function icartt(lines: Lines): Declaration | undefined {
  const first = Number(/^\s*(\d+) *, *1001\b/.exec(lines.at(0))?.[1]);
  if (!(first > 12 && first < MAX_HEADER_LINES) || !/\p{L}{3}/u.test(lines.at(1))) return undefined;
  const cellsAt = (line: number) => split(lines.at(line), ",");
  if (cellsAt(10).some((scale) => Number(scale) !== 1)) throw unsupported("ICARTT's scale factors", "save it as CSV");
  const gaps = cellsAt(11);
  const columns = cellsAt(first - 1).map((name, i) => ({
    name,
    unit: cellsAt(i === 0 ? 8 : 11 + i)[1] ?? "",
    gap: gaps[i - 1],
  }));
  return { columns, first, cells: ",", comments: lines.slice(1, first - 1) };
}
