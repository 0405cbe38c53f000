// An array as a plain table: a series as named columns, and a 2-D array as a pivot table or a bare grid.
import {
  ArgumentError,
  call,
  dateSpeller,
  formatShape,
  roleOf,
  type Settings,
  say,
  settings,
  warn,
} from "@nanvolve/core/internal";
import { concat, memorySource } from "../bytes/source.js";
import type { Axis } from "../contents/labels.js";
import type { Output } from "../contents/output.js";
import { parseCompactDate } from "../tables/dates.js";
import { FileError } from "../validation/errors.js";
import { inspectText } from "./decode.js";
import { type EcsvColumn, ecsvHeader } from "./dialects/ecsv.js";
import { inWestern } from "./parsing/code-page.js";
import { correlationHeading, hasCorrelatedErrors } from "./parsing/correlated.js";
import { CORNER_MARK, headingOf, parseHeading, quoted } from "./parsing/headings.js";
import { SPACES } from "./parsing/records.js";

/** Rows are encoded in batches, small enough that their strings are gone before the garbage collector would move them. */
const BATCH_CELLS = 2 ** 10;

/** The reader is asked what it makes of this many rows. */
const TRIED_ROWS = 32;

/** `delimiters` are those that the file's extension allows. The first is used unless the source had another of them. */
export function encodeText(output: Output, delimiters: readonly string[], isEcsv = false): Uint8Array {
  const { data, shape, axes, bounds, extras, source } = output;
  if (shape.length > 2) {
    const rule = `has shape ${formatShape(shape)}, but text holds one or two axes`;
    throw new ArgumentError("array", shape, rule, "write it as .fits, .nc or .npy");
  }
  if (shape.length === 2 && extras.length > 0) {
    const remedies = ["write .fits, .nc or .tif", "each array to a file of its own"];
    throw new ArgumentError("extras", extras, "cannot go beside a grid in text", ...remedies);
  }
  const delimiter = delimiters.find((own) => own === source?.text?.delimiter && own !== SPACES) ?? delimiters[0];
  const spell = delimiter !== "," && source?.text?.decimal === "," ? spellWithComma : spellNumber;
  const cellsOf = (axis: Axis) => {
    const [values, { labels }] = [axis.values(), axis];
    const spellOwn = axis.kind === "date" ? dateSpeller(values, { isZoned: source?.isZoned }) : spell;
    if (labels) return (index: number) => quoted(labels[index]);
    const edges = axis.kind === "date" && axis === axes[0] && shape.length === 1 ? bounds?.[0] : undefined;
    if (edges && source?.format === "text") {
      const spellEdge = dateSpeller(edges, { isZoned: source.isZoned });
      if (values.every((time, index) => time === edges[2 * index]))
        return (index: number) => `${spellEdge(edges[2 * index])}/${spellEdge(edges[2 * index + 1])}`;
    }
    // Decimals keep numbers such as 201801 from being read as dates.
    const isDateLike = axis.kind === "number" && values.every((x) => parseCompactDate(String(x)) !== undefined);
    const decimals = isDateLike ? `${spell(0.5)[1]}00` : "";
    return (index: number) => spellOwn(values[index]) + decimals;
  };
  const [rows, width = 1] = shape;
  const x = axes.some(({ kind, labels }) => kind === "number" || kind === "date" || labels) ? axes[0] : undefined;
  const top = shape.length === 1 ? seriesTop(output, x, isEcsv) : gridTop(output, x && cellsOf(axes[1]), isEcsv);
  const sideOf = x && cellsOf(x);
  const isNoted = !isEcsv && hasCorrelatedErrors(output);
  if (isNoted) top.headings.push(quoted(correlationHeading(output.name || "value", output.marks.correlation ?? "")));
  const rowsFrom = (first: number, count: number) => {
    let text = "";
    for (let row = first; row < Math.min(rows, first + count); row++) {
      if (sideOf) text += sideOf(row) + delimiter;
      for (let j = 0; j < width; j++) text += (j > 0 ? delimiter : "") + spell(data[row * width + j]);
      for (const extra of extras) text += delimiter + spell(extra.data[row]);
      text += isNoted ? `${delimiter}1\n` : "\n";
    }
    return text;
  };
  const encoder = new TextEncoder();
  const start = top.header + (top.headings.length > 0 ? `${top.headings.join(delimiter)}\n` : "");
  const pieces = [encoder.encode(start)];
  const batch = Math.ceil(BATCH_CELLS / width);
  for (let first = 0; first < rows; first += batch) pieces.push(encoder.encode(rowsFrom(first, batch)));
  // Whether a bare grid is taken for one depends on all its rows.
  const tried = shape.length === 2 && !x ? rows : Math.min(rows, TRIED_ROWS);
  const bytes = concat(pieces);
  if (!isEcsv) warnIfUnreadable(tried === rows ? bytes : encoder.encode(start + rowsFrom(0, tried)), tried, output, x);
  const letters = isEcsv ? undefined : source?.text?.letters;
  if (!letters || !/[^\0-\x7f]/.test(start + (x?.labels ?? ""))) return bytes;
  const kept = letters === "western" ? pieces.map(inWestern) : [undefined];
  return concat(kept.every((piece) => piece !== undefined) ? kept : [encoder.encode("\ufeff"), bytes]);
}

interface Top {
  header: string;
  headings: string[];
}

const withCalendar = (axis: Axis) => ({
  name: axis.name,
  unit: axis.calendar ? `${axis.unit} ${axis.calendar} calendar` : axis.unit,
});

function seriesTop(output: Output, x: Axis | undefined, isEcsv: boolean): Top {
  const { name, unit, extras, source, history, marks } = output;
  const columns: EcsvColumn[] = [{ name: name || "value", unit }, ...extras];
  if (x)
    columns.unshift({
      ...(isEcsv ? x : withCalendar(x)),
      name: x.name || "x",
      isText: x.kind === "date" || Boolean(x.labels),
    });
  if (isEcsv) {
    const role = x?.role === (x && roleOf({ ...x, role: undefined })) ? undefined : x?.role;
    return ecsvHeader(columns, {
      history,
      layout: x ? "series" : "values",
      role,
      calendar: x?.calendar,
      marks: { [columns[x ? 1 : 0].name]: marks },
    });
  }
  const asRead = (column: EcsvColumn) =>
    source?.text?.headings.find((heading) => {
      const own = parseHeading(heading);
      return own.name === column.name && own.unit === column.unit;
    });
  return { header: "", headings: columns.map((column) => quoted(asRead(column) ?? headingOf(column))) };
}

/** A pivot table's corner names its two axes, and then its values. `cellAt` spells the coordinates along its top. */
function gridTop(
  { axes, shape, name, unit, history }: Output,
  cellAt: ((index: number) => string) | undefined,
  isEcsv: boolean,
): Top {
  const named = [...axes.map(withCalendar), { name: name || "value", unit }];
  const corner = named.map((own) => headingOf(own).replaceAll(CORNER_MARK, "/")).join(CORNER_MARK);
  const cells = Array.from({ length: shape[1] }, (_, index) => cellAt?.(index) ?? String(index));
  if (!isEcsv) return { header: "", headings: cellAt ? [quoted(corner), ...cells] : [] };
  const columns: EcsvColumn[] = (axes[1].labels ?? cells).map((cell) => ({ name: cell, unit: "" }));
  if (cellAt) columns.unshift({ name: corner, unit: "", isText: axes[0].kind === "date" || Boolean(axes[0].labels) });
  return ecsvHeader(columns, { history, layout: "grid", name, unit });
}

/** Gaps are spelt NaN, since a reader would skip an empty line. pandas and NumPy spell infinity "inf". */
const spellNumber = (value: number) =>
  Number.isFinite(value) ? String(value) : String(value).replace("Infinity", "inf");
const spellWithComma = (value: number) => spellNumber(value).replace(".", ",");

/** Asks the reader itself what it makes of the file's first `rows`. */
function warnIfUnreadable(bytes: Uint8Array, rows: number, { shape, extras }: Output, x: Axis | undefined): void {
  let found: ReturnType<typeof inspectText>[0];
  try {
    [found] = inspectText(memorySource(bytes), {});
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    warn("unreadable", say`${call("read")} cannot take this file back, since it ${error.trouble.fact}`);
    return;
  }
  const [xAt, valuesAt] = x ? [x.labels ? undefined : 0, 1] : [undefined, 0];
  const roles = { x: xAt ?? null, column: valuesAt };
  // Among extras, it is no surprise that `read` asks which column is meant.
  const asked = extras.length > 0 ? valuesAt : undefined;
  let needs: Settings | undefined;
  if (shape.length === 2) needs = found.kind === "image" ? undefined : { layout: "grid", ...(x && { x: 0 }) };
  else if (found.shape[0] !== rows || found.columns.length <= valuesAt + extras.length)
    needs = { skipRows: 1, ...roles };
  else if (found.x !== xAt || (found.column ?? asked) !== valuesAt) needs = roles;
  if (needs)
    warn("unreadable", say`to take this file back as it was written, ${call("read")} needs ${settings(needs)}`);
}
