// A text table again, with some columns replaced, added or dropped. Every other cell, and every other line, stays as it was.

import type { FloatArray } from "@nanvolve/core";
import { gathering } from "../bytes/boxes.js";
import type { Source } from "../bytes/source.js";
import type { Encoder } from "../contents/format.js";
import type { Extra } from "../contents/output.js";
import type { Change, Rewriter } from "../contents/rewriting.js";
import type { Sink } from "../contents/stored.js";
import { gatherRows } from "../tables/long.js";
import type { TableParts } from "../tables/parts.js";
import { type EcsvColumn, ecsvHeader } from "./dialects/ecsv.js";
import { needsMark } from "./parsing/characters.js";
import { inWestern } from "./parsing/code-page.js";
import { correlationHeading, correlationIn, hasCorrelatedErrors } from "./parsing/correlated.js";
import { areUnits, headingOf } from "./parsing/headings.js";
import type { Notes } from "./parsing/notes.js";
import { isOurNote } from "./parsing/notes.js";
import type { CellReader } from "./parsing/reader.js";
import { isBlank, isComment, SPACES } from "./parsing/records.js";
import { type Form, formOf, TextWriter, writeRows } from "./rewrite-rows.js";

export interface TextParts extends TableParts {
  reader: CellReader;
}

/** A column that gets new numbers. `place` is past the old columns for a new one. */
interface NewColumn {
  place: number;
  labels: EcsvColumn;
  /** Undefined where the old one is still true. */
  heading: string | undefined;
  /** For a column that tells a correlation: text of the old line of headings, into which its own heading can go. */
  anchor?: string;
  values(): FloatArray;
}

/** The encoder's `delimiters` are those that the new file's extension allows. The first is used if the source's is not among them. */
export function rewriteText(
  source: Source,
  file: TextParts,
  changes: readonly Change[],
  { delimiters = [], keepsMarks }: Encoder,
  sink: Sink,
): Rewriter {
  const { table } = file.reader;
  const order = file.rows();
  const columns: NewColumn[] = [];
  let width = table.width;
  const notes: Notes = { history: [], marks: {} };
  const writers = changes.map(({ part, outline }) => {
    const { name, unit, isFloat32, extras, shape, provenance, history, marks } = outline();
    Object.assign(notes, { history, marks: { ...notes.marks, [name]: marks } });
    const writes = [{ name, unit, type: isFloat32 ? "f4" : "f8", part } as Extra, ...extras].map((array) => {
      const { write, data } = gathering(shape, array.type === "f4");
      const old = array.part === undefined ? undefined : file.parts[array.part];
      const isTrue = old && (old.unit === array.unit || (!old.unit && !provenance.unit));
      const heading = isTrue ? undefined : headingOf({ name: old?.name ?? array.name, unit: array.unit });
      columns.push({
        place: array.part ?? width++,
        labels: { name: old?.name ?? array.name, unit: array.unit },
        heading,
        values: () => (order ? gatherRows(data(), order) : data()),
      });
      return write;
    });
    return {
      write: (...[box, data, array = 0]: [...Parameters<(typeof writes)[0]>, number?]) => writes[array](box, data),
    };
  });
  for (const { part, outline, errors = -1 } of changes) {
    const [{ name }, own] = [file.parts[part], outline()];
    const isCorrelated = hasCorrelatedErrors(own);
    const old = file.parts.findIndex((other) => correlationIn(other.name)?.owner === name);
    if (old < 0 && (keepsMarks || !isCorrelated)) continue;
    const heading = correlationHeading(name, (isCorrelated && own.marks.correlation) || "none");
    columns.push({
      place: old < 0 ? width++ : old,
      labels: { name: heading, unit: "" },
      heading,
      anchor: file.parts[old < 0 ? errors : old]?.name,
      values: () => new Float64Array(table.rows.length).fill(Number(isCorrelated)),
    });
  }
  const dropped = new Set(changes.flatMap((change) => change.dropped));
  const isOwn = !keepsMarks && !table.declared && (delimiters.includes(table.delimiter) || table.width === 1);
  const isKept = (part: number) =>
    part < table.width && !dropped.has(part) && !columns.some(({ place }) => place === part);
  return {
    writers,
    copied: file.parts.flatMap(({ name }, part) => (isKept(part) ? name : [])),
    leftOut:
      table.declared && !keepsMarks && (table.keywords || table.comments.length > 0)
        ? ["its header, which .ecsv would keep"]
        : [],
    isInMemory: true,
    *complete() {
      const keepsBytes = table.lines.hasOpenLetters && !keepsMarks;
      const out = new TextWriter(keepsBytes ? westernSink(sink) : sink);
      const form = formOf(file.reader, isOwn, delimiters[0], dropped);
      if (needsMark(source, table.lines) && !keepsMarks && !keepsBytes) out.text("\ufeff");
      for (const line of topLines(file.reader, columns, form, keepsMarks ? notes : undefined)) out.text(line);
      yield* writeRows(
        table,
        columns.map(({ place, values }) => ({ place, values: values() })),
        form,
        out,
      );
      out.flush();
    },
  };
}

/** Takes UTF-8 in order, and whole characters at a time. */
function westernSink(sink: Sink): Sink {
  let end = 0;
  const put: Sink["put"] = (_, utf8) => {
    const bytes = inWestern(utf8) ?? utf8;
    sink.put(end, bytes);
    end += bytes.length;
  };
  return { put, fetch: (offset, length) => sink.fetch(offset, length) };
}

/** All that comes before the rows. */
function* topLines(reader: CellReader, columns: NewColumn[], form: Form, ecsv: Notes | undefined): Iterable<string> {
  const { table } = reader;
  const { lines, rows, width } = table;
  const { isOwn, delimiter, ending, dropped, quoted, joined } = form;
  const isSpaced = delimiter === SPACES;
  const fresh = columns.filter(({ heading }) => heading !== undefined);
  let headingLine = -1;
  for (let line = 0; line < rows[0]; line = lines.after(line))
    if (fresh.every(({ anchor }) => anchor && lines.at(line).includes(anchor))) headingLine = line;
  // Any other new heading, or another delimiter, needs one plain line of headings in place of the old ones.
  const keepsTop = isOwn && dropped.size === 0 && (fresh.length === 0 || headingLine >= 0);
  const amended = (line: number) =>
    fresh.reduce((text, { place, heading = "", anchor = "" }) => {
      if (place < width) return line === headingLine ? text.replace(anchor, () => heading) : text;
      const isUnits = line > headingLine && areUnits(table.cut(line)) && !isBlank(table.cut(line));
      return line === headingLine || isUnits ? text + delimiter + (isUnits ? "-" : quoted(heading)) : text;
    }, lines.at(line));
  for (let line = 0; line < rows[0]; line = lines.after(line))
    if (
      (keepsTop && !isOurNote(lines.at(line))) ||
      (!ecsv && !table.declared && isComment(lines, line) && !isOurNote(lines.at(line)))
    )
      yield (keepsTop ? amended(line) : lines.at(line)) + ending;
  if (ecsv) {
    const entryOf = (place: number) => (reader.options.names ? undefined : table.declared?.[place]?.yaml);
    const all = Array.from({ length: width }, (_, place): EcsvColumn => {
      const isPlain = (cell: string) => cell === "" || !Number.isNaN(Number(cell)) || /^nan$/i.test(cell);
      return {
        ...reader.labelsOf(place),
        yaml: entryOf(place),
        isText: !rows.every((line) => isPlain(table.cut(line)[place] ?? "")),
      };
    });
    for (const { place, labels, heading } of columns) {
      const yaml = heading === undefined ? entryOf(place)?.replace(/\bdatatype: \w+/, "datatype: float64") : undefined;
      all[place] = { ...labels, yaml };
    }
    const { header, headings } = ecsvHeader(
      all.filter((_, place) => !dropped.has(place)),
      ecsv,
      { ...table, comments: table.comments.filter((line) => !isOurNote(line)) },
    );
    yield `${header}${headings.join(delimiter)}\n`;
  } else if (!keepsTop) {
    const headings = Array.from({ length: width }, (_, place) => reader.labelsOf(place)).map(
      (own) => own.heading || own.name,
    );
    for (const { place, heading } of columns) headings[place] = heading ?? headings[place];
    yield joined(headings.map((heading, place) => (isSpaced && place > 0 ? " " : "") + quoted(heading))) + ending;
  }
}
