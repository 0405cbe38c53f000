import { onLine, option, say, warn } from "@nanvolve/core/internal";
import type { Source } from "../bytes/source.js";
import { markAttributes } from "../cf/attributes.js";
import { imageInfo, labelled } from "../contents/labels.js";
import { type FileParts, onePart } from "../contents/parts.js";
import type { ReadOptions } from "../contents/read-options.js";
import { inMemory, withoutSamples } from "../contents/stored.js";
import type { FileArray, HduInfo, Header } from "../contents/types.js";
import { type Column, describeColumns, runsOneWay, selectColumns } from "../tables/columns.js";
import { tableParts } from "../tables/parts.js";
import { refused } from "../validation/errors.js";
import { refuseForeign } from "./dialects/foreign.js";
import { jcampColumns } from "./dialects/jcamp.js";
import { asciiRaster } from "./dialects/rasters.js";
import { declaredTable } from "./dialects/tables.js";
import { linesOf, needsMark } from "./parsing/characters.js";
import { columnsOf } from "./parsing/columns.js";
import { correlationIn } from "./parsing/correlated.js";
import { cellsAt } from "./parsing/cursor.js";
import { settleDoubts } from "./parsing/doubts.js";
import { gridColumns, hasCorner, isPivot, liftColumnLabels, readGrid } from "./parsing/grid.js";
import { HAS, type Lines } from "./parsing/lines.js";
import { isOurNote, type Notes, parseNotes } from "./parsing/notes.js";
import { CellReader, unlessRefused } from "./parsing/reader.js";
import { isBlank, SPACES } from "./parsing/records.js";
import { findTable } from "./parsing/table.js";

/** What a text file holds, found but not yet parsed. */
interface Contents {
  info(): HduInfo;
  parts(): FileParts;
}

export const textParts = (source: Source, options: ReadOptions): FileParts => open(source, options).parts();

const decoded = (array: FileArray) => onePart({ ...inMemory(array), labels: withoutSamples(array) });

export const inspectText = (source: Source, options: ReadOptions): HduInfo[] => [open(source, options).info()];

function open(source: Source, options: ReadOptions): Contents {
  const lines = linesOf(source, options.encoding);
  // With skipRows the caller has taken over from the file's header.
  if (options.skipRows) return openTable(source, lines, options, false);
  const picksColumns = options.column !== undefined || options.layout === "columns";
  const raster = picksColumns ? undefined : asciiRaster(lines, source, options);
  if (raster) return { info: () => imageInfo(raster.shape), parts: () => decoded(raster.read()) };
  const spectrum = options.layout === "grid" ? undefined : jcampColumns(lines);
  if (!spectrum) return openTable(source, lines, options, true);
  const { columns, header, rows } = spectrum;
  return {
    info: () => tableInfo(rows, { ...describeColumns(columns), x: 0, column: 1 }),
    parts: () => tableParts(columns, withRoles(options, "series"), (own, asked) => readColumns(own, asked, header)),
  };
}

function openTable(source: Source, lines: Lines, options: ReadOptions, followsHeader: boolean): Contents {
  const words = new Set([options.missing ?? []].flat().map((word) => String(word).trim()));
  const isMissing = (cell: string) => words.has(cell);
  const declared = followsHeader ? declaredTable(lines, options) : undefined;
  if (followsHeader && !declared) refuseForeign(lines);
  const table = declared ?? findTable(lines, options, isMissing);
  const notes = table.notes ?? parseNotes(table.comments, table.delimiter);
  liftColumnLabels(table, options);
  const reader = new CellReader(table, options, isMissing);
  const columns = columnsOf(reader);
  const marks = { ...notes.marks };
  for (const column of columns) {
    const { owner, correlation } = correlationIn(column.name) ?? {};
    if (owner === undefined) continue;
    marks[owner] = { correlation, ...marks[owner] };
    column.kind = "other";
  }
  for (const column of columns) if (marks[column.name]) column.attributes = markAttributes(marks[column.name]);
  const layout = options.layout ?? detectLayout(reader, columns, notes);
  settleBlankRows(reader, columns, layout);
  const comments = table.comments.filter((line) => !isOurNote(line));
  const header: Header = { ...table.keywords, ...(comments.length > 0 && { COMMENT: comments }) };
  const asked = withRoles(options, notes.layout === "series" && table.width < 2 ? undefined : notes.layout);

  const info = (): HduInfo => {
    const decimal = unlessRefused(() => reader.decimal);
    if (layout === "grid") {
      const shape = [table.rows.length, gridColumns(reader, columns).numbers.length];
      return { ...imageInfo(shape), ...(decimal && { decimal }) };
    }
    const { x, ...described } = describeColumns(columns);
    const roles =
      notes.layout === "series"
        ? { x: 0, column: 1 }
        : notes.layout === "values"
          ? { column: 0 }
          : x === undefined
            ? {}
            : { x };
    return tableInfo(table.rows.length, { ...described, ...roles, ...(decimal && { decimal }) });
  };
  const parts = (): FileParts => {
    if (!layout) {
      const problem = `has ${table.width} unnamed columns, and the first could be coordinates`;
      const asGrid = say`pass ${option("layout", "grid")} for a 2-D array`;
      throw refused(problem, asGrid, say`pass ${option("column", 1)} for one column`);
    }
    const checked = (array: FileArray) => {
      settleDoubts(reader, columns, array);
      const { delimiter, headings = [] } = table;
      array.source.text = {
        delimiter,
        headings,
        ...(needsMark(source, lines) && { letters: lines.hasOpenLetters ? "western" : "marked" }),
        decimal: delimiter === "," ? "." : unlessRefused(() => reader.decimal),
      };
      return withNotes(array, notes, layout === "grid", asked.x === 0);
    };
    if (layout === "grid") return decoded(checked(Object.assign(readGrid(reader, columns), { header })));
    const own = tableParts(columns, asked, (given, wanted) => checked(readColumns(given, wanted, { ...header })));
    return Object.assign(own, { reader });
  };
  return { info, parts };
}

const tableInfo = (rows: number, fields: Pick<HduInfo, "columns" | "column" | "x" | "decimal">): HduInfo => ({
  index: 0,
  name: "",
  kind: "table",
  shape: [rows],
  ...fields,
});

/** The options, with the columns that the file itself gives as x and the values. */
function withRoles(options: ReadOptions, layout: Notes["layout"]): ReadOptions {
  if (layout !== "series" && layout !== "values") return options;
  const x = options.x === undefined ? (layout === "series" ? 0 : null) : options.x;
  return { ...options, x, column: options.column ?? (layout === "series" ? 1 : 0) };
}

function readColumns(columns: Column[], options: ReadOptions, header: Header): FileArray {
  const { array, axes, name, unit, x } = selectColumns(columns, options);
  const edges = options.by ? undefined : x?.bounds?.();
  const result = labelled("text", array, axes, { name, unit, header, bounds: edges && [edges] });
  result.source.table = true;
  if (x?.isZoned) result.source.isZoned = true;
  return result;
}

function withNotes(
  array: FileArray,
  { history, role, calendar, name, unit }: Notes,
  isGrid: boolean,
  hasOwnX: boolean,
): FileArray {
  if (history.length > 0) array.history = history;
  for (const info of array.axisInfo) {
    const [, since, own] = /^(.+ since .+) (\w+) calendar$/.exec(info.unit) ?? [];
    if (own) Object.assign(info, { unit: since, calendar: own });
  }
  if (isGrid) Object.assign(array, name && { name }, unit && { unit });
  else if (hasOwnX) Object.assign(array.axisInfo[0], role && { role }, calendar && { calendar });
  return array;
}

/** Unnamed numbers, three or more to a row, are a grid; but a tall one whose first column runs one way may be a table. */
function detectLayout({ table, options }: CellReader, columns: Column[], notes: Notes): ReadOptions["layout"] {
  const { headings, rows, width } = table;
  if (options.column !== undefined || options.x !== undefined || options.by !== undefined) return "columns";
  if (notes.layout) return notes.layout === "grid" ? "grid" : "columns";
  if (headings)
    return isPivot(table) && !table.declared && (hasCorner(table) || runsOneWay(columns[0]) !== false)
      ? "grid"
      : "columns";
  const numeric = columns.filter((column) => column.kind === "number");
  const hasLabels = columns.some((column) => column.kind === "date") || 2 * numeric.length <= width;
  if (numeric.length < 3 || hasLabels) return "columns";
  return rows.length > 2 * width && runsOneWay(numeric[0]) ? undefined : "grid";
}

/**
 * A blank row is spacing where coordinates place the other rows. Where only its position places a row, dropping
 * one would shift the rest, so a row of empty cells is a row of gaps. An empty line is that only in a single column.
 */
function settleBlankRows({ table }: CellReader, columns: Column[], layout: ReadOptions["layout"]): void {
  const { lines, delimiter, width, rows } = table;
  const blank = new Set<number>();
  const { bits } = lines;
  if (lines.lastWithoutDigit(rows[rows.length - 1]) >= rows[0])
    for (let row = 0; row < rows.length; row++)
      if ((bits[rows[row]] & HAS.digit) === 0 && isBlank(cellsAt(table, rows[row]))) blank.add(rows[row]);
  if (blank.size === 0) return;
  const isSpacing = (line: number) => width > 1 && (!lines.at(line).includes(delimiter) || delimiter === SPACES);
  const hasCoordinates = layout === "grid" ? isPivot(table) : describeColumns(columns).x !== undefined;
  const kept = new Set([...blank].filter((line) => !hasCoordinates && !isSpacing(line)));
  let count = 0;
  for (let row = 0; row < rows.length; row++)
    if (!blank.has(rows[row]) || kept.has(rows[row])) rows[count++] = rows[row];
  table.rows = rows.subarray(0, count);
  if (kept.size > 0)
    warn(
      "blank-rows",
      say`blank rows are read as gaps: ${kept.size} of them, the first on ${onLine([...kept][0] + 1)}`,
    );
}
