// A whole table as a 2-D array: bare, or a pivot table with coordinates down its side and along its top.

import { onLine, say, settings, warn } from "@nanvolve/core/internal";
import { type Axis, indexAxes, labelled, textAxis } from "../../contents/labels.js";
import type { ReadOptions } from "../../contents/read-options.js";
import type { FileArray } from "../../contents/types.js";
import { asCoordinates, type Column, findColumn, sentinelsOf, toAxis, turnsBack } from "../../tables/columns.js";
import { parseDate } from "../../tables/dates.js";
import { refused } from "../../validation/errors.js";
import { checkClaim, MAX_PACKED_SAMPLES } from "../../validation/limits.js";
import { isValue, parseNumber } from "./cells.js";
import { cellsAt } from "./cursor.js";
import { CORNER_MARK, parseHeading } from "./headings.js";
import type { CellReader } from "./reader.js";
import { SPACES } from "./records.js";
import { spread } from "./survey.js";
import type { TextTable } from "./table.js";

/** The coordinates that these cells spell, if they are at least two, and only rise or only fall, or `isKnown` says that they are such. */
function coordinatesIn(cells: readonly string[], isKnown = false): Pick<Axis, "kind" | "values"> | undefined {
  const parsers = [
    ["number", (cell: string) => parseNumber(cell, ".")],
    ["number", (cell: string) => parseNumber(cell, ",")],
    ["date", (cell: string) => (/^\d\d?[-/]\d\d?[-/]/.test(cell) ? undefined : parseDate(cell, "dmy"))],
  ] as const;
  for (const [kind, parse] of parsers) {
    const values = Float64Array.from(cells, (cell) => parse(cell) ?? Number.NaN);
    if (values.some(Number.isNaN)) continue;
    return isKnown || (values.length > 1 && new Set(values).size === values.length && !turnsBack(values))
      ? { kind, values: () => values }
      : undefined;
  }
  return undefined;
}

const withoutEmptyEnd = (cells: readonly string[]) => (cells.at(-1) === "" ? cells.slice(0, -1) : cells);

/** Makes headings of a first row that holds the columns' coordinates. Its corner is empty, or a word before years. */
export function liftColumnLabels(table: TextTable, options: ReadOptions): void {
  const { rows, cut, width, lines } = table;
  if (table.headings || rows.length < 2 || (options.layout === "grid" && options.x === null)) return;
  const indent = (row: number) => lines.at(rows[row]).search(/\S/);
  const lacksCorner = table.delimiter === SPACES && cut(rows[0]).length === width - 1 && indent(0) > indent(1);
  const cells = lacksCorner ? ["", ...cut(rows[0])] : cut(rows[0]);
  if (hasCorner({ headings: cells })) {
    Object.assign(table, { headings: cells, rows: rows.subarray(1) });
    return;
  }
  const labels = withoutEmptyEnd(cells.slice(1));
  const areYears = (some: readonly string[]) => some.every((cell) => /^(1[6-9]|2[01])\d\d$/.test(cell));
  const isYearly = !isValue(cells[0]) && areYears(labels) && !areYears(withoutEmptyEnd(cut(rows[1]).slice(1)));
  if (cells.length !== width || (cells[0] !== "" && !isYearly) || !labels.every(isValue) || labels.length < 2) return;
  const side = spread(rows.subarray(1), 200)
    .map(cut)
    .filter((row) => row.some((cell) => cell !== ""))
    .map(([cell]) => cell);
  if (side.includes("")) return;
  const hasSide =
    options.x !== undefined || side.length === 1 || !side.some(isValue) || coordinatesIn(side) !== undefined;
  const isAsked = options.layout === "grid" && options.x === 0;
  if (isAsked || (hasSide && coordinatesIn(labels))) Object.assign(table, { headings: cells, rows: rows.subarray(1) });
  else if (options.layout === undefined && options.column === undefined && (hasSide || coordinatesIn(labels)))
    throw refused(
      say`has an empty first cell, on ${onLine(rows[0] + 1)}, so that row and the first column could be labels`,
      say`pass ${settings({ layout: "grid", x: 0 })} if they are`,
      say`${settings({ layout: "grid", x: null })} if they are values`,
    );
}

/** Whether the first heading names both axes, and then the values too, as `write` has it. */
export const hasCorner = ({ headings }: Pick<TextTable, "headings">) =>
  (headings?.[0] ?? "").split(CORNER_MARK).filter((name) => /\p{L}/u.test(name)).length === 3;

/** Whether the headings after the first are coordinates, and the first is not one of them. */
export function isPivot(table: TextTable): boolean {
  const { headings } = table;
  if (headings === undefined || isValue(headings[0])) return false;
  return hasCorner(table) || coordinatesIn(withoutEmptyEnd(headings.slice(1))) !== undefined;
}

/** The column that labels the rows, if any, and the numbers of those that make up the grid. */
export function gridColumns({ table, options }: CellReader, columns: Column[]): { x?: Column; numbers: number[] } {
  const wanted = options.x === undefined ? (isPivot(table) ? 0 : null) : options.x;
  const x = wanted === null ? undefined : findColumn(columns, "x", wanted);
  const last = table.width - 1;
  // A delimiter at the end of every line makes no column.
  const isUnused = last > 0 && !table.headings?.[last] && !table.rows.some((line) => cellsAt(table, line)[last]);
  if (isUnused) warn("empty-column", "every line ends with a delimiter, so the empty last column is left out");
  const numbers = Array.from({ length: isUnused ? last : table.width }, (_, index) => index);
  return { x, numbers: numbers.filter((index) => columns[index] !== x) };
}

export function readGrid(reader: CellReader, columns: Column[]): FileArray {
  const { table, options } = reader;
  const { x, numbers } = gridColumns(reader, columns);
  const shape = [table.rows.length, numbers.length];
  checkClaim(shape, MAX_PACKED_SAMPLES);
  const data = reader.grid(numbers);
  const axes = indexAxes(shape);
  const words = (cells: string[]) => cells.map((cell) => cell.replace(/^'(?=[=+\-@])/, ""));
  if (x?.kind === "other")
    axes[0] = textAxis(x.name, words(Array.from(table.rows, (line) => table.cut(line)[columns.indexOf(x)] ?? "")));
  else if (x) axes[0] = toAxis(x, asCoordinates(x, sentinelsOf(options)).load().data);
  if (!isPivot(table) || x !== columns[0]) return labelled("text", { data, shape }, axes);
  // A corner such as "depth (m)\time (s)" names both axes.
  const [corner, ...cells] = [0, ...numbers].map((index) => table.headings?.[index] ?? "");
  const [down, across, values = ""] = corner
    .split(/^\p{L}+\/\p{L}+$/u.test(corner) ? "/" : CORNER_MARK)
    .map((name) => name.trim());
  axes[0] = { ...axes[0], ...parseHeading(down || "y") };
  const { name, unit } = parseHeading(across || (axes[0].name === "x" ? "column" : "x"));
  const top = coordinatesIn(cells, true);
  axes[1] = top ? { name, unit, ...top } : textAxis(name, words(cells));
  return labelled("text", { data, shape }, axes, parseHeading(values));
}
