import { ArgumentError, formatShape } from "@nanvolve/core/internal";
import { concat } from "../bytes/source.js";
import type { Output } from "../contents/output.js";
import { libraries } from "../libraries/registry.js";
import { formatDates } from "../tables/dates.js";

/** Rows are encoded in batches, since a whole file may be longer than a string can be. */
const BATCH_CELLS = 2 ** 16;

/** A series as named columns, or a 2-D array as a bare grid. */
export function encodeText({ data, shape, axes, name, unit }: Output, delimiter: string): Uint8Array {
  if (shape.length > 2) {
    const rule = `has shape ${formatShape(shape)}, but text holds one or two axes; write it as .fits or .npy`;
    throw new ArgumentError("array", shape, rule);
  }
  const encoder = new TextEncoder();
  const pieces: Uint8Array[] = [];
  const [rows, width = 1] = shape;
  const x = shape.length === 1 && axes[0].kind !== "index" ? axes[0] : undefined;
  if (shape.length === 1) {
    const headings = [...(x ? [headingOf(x.name || "x", x.unit)] : []), headingOf(name || "value", unit)];
    // Quotes keep a heading from being taken for a comment, or cut at another delimiter.
    const quotes = (heading: string) => /^[#%!/]|[;,|\t]/.test(heading);
    const line = libraries.papa().unparse([headings], { delimiter, quotes, escapeFormulae: /^[=+\-@]/ });
    pieces.push(encoder.encode(`${line}\n`));
  }
  const coords = x?.values();
  const dates = coords && x?.kind === "date" ? formatDates(coords) : undefined;
  const batch = Math.ceil(BATCH_CELLS / width);
  for (let first = 0; first < rows; first += batch) {
    let text = "";
    for (let row = first; row < Math.min(rows, first + batch); row++) {
      if (coords) text += (dates ? dates[row] : spell(coords[row])) + delimiter;
      for (let j = 0; j < width; j++) text += spell(data[row * width + j]) + (j < width - 1 ? delimiter : "\n");
    }
    pieces.push(encoder.encode(text));
  }
  return concat(pieces);
}

function headingOf(name: string, unit: string): string {
  const heading = !unit ? name : /[()]/.test(unit) ? `${name} [${unit}]` : `${name} (${unit})`;
  return heading.replace(/[\s\p{Cc}]+/gu, " ").trim();
}

/** Gaps are spelt NaN, since a reader would skip an empty line. pandas and NumPy spell infinity "inf". */
const spell = (value: number) => (Number.isFinite(value) ? String(value) : String(value).replace("Infinity", "inf"));
