import { describe, warn } from "@nanvolve/core/internal";
import type { Source } from "../bytes/source.js";
import { imageInfo, indexAxes, labelled } from "../contents/labels.js";
import type { FileArray, HduInfo, Header, ReadOptions } from "../contents/types.js";
import { type Column, describeColumns, findColumn, runsOneWay, selectColumns, toAxis } from "../tables/columns.js";
import { FileError } from "../validation/errors.js";
import { checkClaim, MAX_PACKED_SAMPLES } from "../validation/limits.js";
import { linesOf } from "./characters.js";
import { CellReader } from "./columns.js";
import { isBlank, SPACES } from "./records.js";
import { findTable, type TextTable } from "./table.js";

interface Opened {
  table: TextTable;
  reader: CellReader;
  columns: Column[];
  /** Undefined where the file could be either. */
  layout: ReadOptions["layout"];
}

export function decodeText(source: Source, options: ReadOptions): FileArray {
  const opened = open(source, options);
  const { table, columns, layout } = opened;
  if (!layout) {
    throw new FileError(
      `has ${table.width} unnamed columns, and the first could be coordinates; pass column: 1 for one column, or layout: "grid" for a 2-D array`,
    );
  }
  const header: Header = table.comments.length > 0 ? { COMMENT: table.comments } : {};
  if (layout === "grid") return { ...readGrid(opened, options.x), header };
  const { array, axes, name, unit } = selectColumns(columns, options);
  const result = labelled("text", array, axes, { name, unit, header });
  result.source.table = true;
  return result;
}

export function inspectText(source: Source, options: ReadOptions): HduInfo[] {
  const opened = open(source, options);
  const { table, columns, layout } = opened;
  if (layout === "grid") return [imageInfo([table.rows.length, gridColumns(opened).length])];
  return [{ index: 0, name: "", kind: "table", shape: [table.rows.length], ...describeColumns(columns) }];
}

function open(source: Source, options: ReadOptions): Opened {
  const words = new Set([options.missing].flat().flatMap((word) => (typeof word === "string" ? word.trim() : [])));
  const isMissing = (cell: string) => words.has(cell);
  const table = findTable(linesOf(source, options.encoding), options, isMissing);
  const reader = new CellReader(table, options, isMissing);
  const columns = reader.columns();
  const layout = options.layout ?? detectLayout(table, columns, options);
  settleBlankRows({ table, reader, columns, layout });
  return { table, reader, columns, layout };
}

/** Unnamed numbers, three or more to a row, are a grid; but a tall one whose first column runs one way may be a table. */
function detectLayout({ headings, rows, width }: TextTable, columns: Column[], options: ReadOptions): Opened["layout"] {
  const asksForColumn = options.column !== undefined || options.x !== undefined;
  const numeric = columns.filter((column) => column.kind === "number");
  const hasLabels = columns.some((column) => column.kind === "date") || 2 * numeric.length <= width;
  if (asksForColumn || headings || numeric.length < 3 || hasLabels) return "columns";
  return rows.length > 2 * width && runsOneWay(numeric[0]) ? undefined : "grid";
}

/**
 * A blank row is spacing where coordinates place the other rows. Where only its position places a row, dropping
 * one would shift the rest, so a row of empty cells is a row of gaps. An empty line is that only in a single column.
 */
function settleBlankRows({ table, reader, columns, layout }: Opened): void {
  const { lines, delimiter, width } = table;
  const blank = new Set(table.rows.filter((line) => !/\d/.test(lines[line]) && isBlank(reader.cellsAt(line))));
  if (blank.size === 0) return;
  const isSpacing = (line: number) => width > 1 && (!lines[line].includes(delimiter) || delimiter === SPACES);
  const hasCoordinates = layout !== "grid" && describeColumns(columns).x !== undefined;
  table.rows = table.rows.filter((line) => !blank.has(line) || !(hasCoordinates || isSpacing(line)));
  const kept = table.rows.filter((line) => blank.has(line));
  if (kept.length > 0) warn(`blank rows are read as gaps: ${kept.length} of them, the first on line ${kept[0] + 1}`);
}

/** The numbers of the columns that make up a grid. A delimiter at the end of every line makes no column. */
function gridColumns({ table, reader, columns }: Opened): number[] {
  const numbers = columns.map((_, index) => index);
  const last = table.width - 1;
  if (last === 0 || table.headings?.[last] || table.rows.some((line) => reader.cellsAt(line)[last])) return numbers;
  warn("every line ends with a delimiter; the empty last column is left out");
  return numbers.slice(0, -1);
}

function readGrid(opened: Opened, wantedX: ReadOptions["x"]): FileArray {
  const { table, reader, columns } = opened;
  const x = wantedX === undefined || wantedX === null ? undefined : findColumn(columns, "x", wantedX);
  const numbers = gridColumns(opened).filter((index) => columns[index] !== x);
  const labels = columns.map(({ name, heading }) => (heading ? `column ${describe(name)}` : name));
  const shape = [table.rows.length, numbers.length];
  checkClaim(shape, MAX_PACKED_SAMPLES);
  const data = new Float64Array(shape[0] * shape[1]);
  let next = 0;
  for (const line of table.rows) {
    const cells = reader.cellsAt(line);
    for (const index of numbers) data[next++] = reader.number(cells[index] ?? "", line, labels[index]);
  }
  const axes = indexAxes(shape);
  if (x) axes[0] = toAxis(x, x.load().data);
  return labelled("text", { data, shape }, axes);
}
