import type { Settings } from "@nanvolve/core/internal";
import { ArgumentError, call, dateSpeller, formatShape, roleOf, say, settings, warn } from "@nanvolve/core/internal";
import { concat, memorySource } from "../bytes/source.js";
import type { Axis } from "../contents/labels.js";
import type { Output } from "../contents/output.js";
import { libraries } from "../libraries/registry.js";
import { FileError } from "../validation/errors.js";
import { inspectText } from "./decode.js";
import { type Notes, spellNotes } from "./parsing/notes.js";

/** Rows are encoded in batches, since a whole file may be longer than a string can be. */
const BATCH_CELLS = 2 ** 16;

/** A series and its extras as named columns, or a 2-D array as a bare grid. */
export function encodeText(output: Output, delimiter: string): Uint8Array {
  const { data, shape, axes, name, unit, extras } = output;
  if (shape.length > 2) {
    const rule = `has shape ${formatShape(shape)}, but text holds one or two axes`;
    throw new ArgumentError("array", shape, rule, "write it as .fits, .nc or .npy");
  }
  if (shape.length === 2 && extras.length > 0) {
    throw new ArgumentError(
      "extras",
      extras,
      "cannot go beside a grid in text",
      "write .fits, .nc or .tif",
      "each array to a file of its own",
    );
  }
  const [rows, width = 1] = shape;
  const x = shape.length === 1 && axes[0].kind !== "index" ? axes[0] : undefined;
  let top = spellNotes(notesOf(output, x));
  if (shape.length === 1) {
    const columns = [...(x ? [{ ...x, name: x.name || "x" }] : []), { name: name || "value", unit }, ...extras];
    // Quotes keep a heading from being taken for a comment, or cut at another delimiter.
    const quotes = (heading: string) => /^[#%!/]|[;,|\t]/.test(heading);
    top += `${libraries.papa().unparse([columns.map(headingOf)], { delimiter, quotes, escapeFormulae: /^[=+\-@]/ })}\n`;
  }
  const encoder = new TextEncoder();
  const pieces = [encoder.encode(top)];
  const coords = x?.values();
  const spellX = coords && x?.kind === "date" ? dateSpeller(coords, { isZoned: output.source?.isZoned }) : spell;
  const batch = Math.ceil(BATCH_CELLS / width);
  for (let first = 0; first < rows; first += batch) {
    let text = "";
    for (let row = first; row < Math.min(rows, first + batch); row++) {
      if (coords) text += spellX(coords[row]) + delimiter;
      for (let j = 0; j < width; j++) text += (j > 0 ? delimiter : "") + spell(data[row * width + j]);
      for (const extra of extras) text += delimiter + spell(extra.data[row]);
      text += "\n";
    }
    pieces.push(encoder.encode(text));
  }
  const bytes = concat(pieces);
  warnIfUnreadable(bytes, shape, x, 1 + extras.length + (x ? 1 : 0));
  return bytes;
}

/**
 * Comment lines trip a reader that does not expect them. So they are written only for what a heading cannot hold and would be
 * missed: a calendar, or the history of our own steps. The HISTORY cards of a FITS source alone are not that.
 */
function notesOf({ history, isDerived, source, shape, name, unit }: Output, x: Axis | undefined): Notes {
  const isOurs = isDerived || source?.format !== "fits";
  const role = x?.role === (x && roleOf({ ...x, role: undefined })) ? undefined : x?.role;
  if (!isOurs || (history.length === 0 && !x?.calendar && !role)) return { history: [] };
  if (shape.length === 2) return { history, layout: "grid", name, unit };
  return { history, layout: x ? "series" : "values", role, calendar: x?.calendar };
}

export function headingOf({ name, unit }: { name: string; unit: string }): string {
  const heading = !unit ? name : /[()]/.test(unit) ? `${name} [${unit}]` : `${name} (${unit})`;
  return heading.replace(/[\s\p{Cc}]+/gu, " ").trim();
}

/** Gaps are spelt NaN, since a reader would skip an empty line. pandas and NumPy spell infinity "inf". */
const spell = (value: number) => (Number.isFinite(value) ? String(value) : String(value).replace("Infinity", "inf"));

/** Asks the reader itself what it makes of the file. */
function warnIfUnreadable(bytes: Uint8Array, shape: number[], x: Axis | undefined, columns: number): void {
  let found: ReturnType<typeof inspectText>[0];
  try {
    [found] = inspectText(memorySource(bytes), {});
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    warn("unreadable", say`${call("read")} cannot take this file back, since it ${error.trouble.fact}`);
    return;
  }
  const [xAt, valuesAt] = x ? [0, 1] : [undefined, 0];
  const roles = { x: xAt ?? null, column: valuesAt };
  const isWhole = found.shape[0] === shape[0];
  let needs: Settings | undefined;
  if (shape.length === 2) needs = found.kind === "image" ? undefined : { layout: "grid" };
  else if (!isWhole || found.columns.length < columns) needs = { skipRows: 1, ...roles };
  else if (found.x !== xAt || found.column !== valuesAt) needs = roles;
  if (needs)
    warn("unreadable", say`to take this file back as it was written, ${call("read")} needs ${settings(needs)}`);
  else if (x && x.kind !== "date" && found.columns[0].kind === "date")
    warn(
      "unreadable",
      say`the coordinates look like dates of the form YYYYMMDD, and ${call("read")} will take them so`,
    );
}
