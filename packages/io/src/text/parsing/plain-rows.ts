// The loop in which a large table spends its time. It reads rows of plain numbers, and stops at any other for the general code.
import { viewOf } from "../../bytes/source.js";
import { isoTimeIn, numberIn, quotient, TENS } from "./digits.js";
import { HAS } from "./lines.js";
import type { TextTable } from "./table.js";

/** Where a column's numbers go: that of row r to `data[offset + r * stride]`. */
export interface Target {
  data: Float64Array;
  offset: number;
  stride: number;
  /** Whether the cells are ISO dates. */
  isTime: boolean;
}

/** Reads from a row on, and gives the first that it leaves. `targets` has an entry for each column, undefined if it is unwanted. */
export function readPlainRows(
  first: number,
  table: TextTable,
  targets: readonly (Target | undefined)[],
  mark: number,
): number {
  const { lines, rows } = table;
  const { bytes, offset, starts, bits } = lines;
  const delimiter = table.delimiter.charCodeAt(0);
  if (table.delimiter.length !== 1 || delimiter === 32 || delimiter > 127 || delimiter === mark || delimiter === 45)
    return first;
  const tens = TENS;
  const words = viewOf(bytes);
  const last = targets.length - 1;
  const { looseQuote } = HAS;
  for (let row = first; row < rows.length; row++) {
    const line = rows[row];
    // The general code fetches the next piece.
    if (starts[line] < offset || starts[line + 1] - offset > bytes.length || bits[line] & looseQuote) return row;
    let at = (starts[line] - offset) | 0;
    let end = (starts[line + 1] - offset) | 0;
    while (end > at && (bytes[end - 1] === 10 || bytes[end - 1] === 13)) end--;
    for (let column = 0; column <= last; column++, at++) {
      const start = at;
      const target = targets[column];
      if (target === undefined) {
        for (; at < end && bytes[at] !== delimiter; at++) if (bytes[at] === 34) return row;
      } else if (target.isTime) {
        // A date has ten bytes, and isoTimeIn would find a delimiter among those.
        for (at = Math.min(end, at + 10); at < end && bytes[at] !== delimiter; ) at++;
        const time = isoTimeIn(bytes, start, at);
        if (Number.isNaN(time)) return row;
        target.data[target.offset + row * target.stride] = time;
      } else {
        const isNegative = at < end && bytes[at] === 45;
        if (isNegative) at++;
        const lead = at;
        let whole = 0;
        let tail = 0;
        let extra = 0;
        let point = -1;
        // The digits before the mark, and then those after it.
        for (;;) {
          for (; at + 4 <= end && whole < 1e11; at = (at + 4) | 0) {
            const four = (words.getInt32(at, true) - 0x30303030) | 0;
            // Only a byte from 0 to 9 stays under 128 with 118 added.
            if ((four | (four + 0x76767676)) & 0x80808080) break;
            const pairs = (Math.imul(four, 10) + (four >> 8)) & 0x00ff00ff;
            whole = 1e4 * whole + (100 * (pairs & 255) + (pairs >> 16));
          }
          for (; at < end; at = (at + 1) | 0) {
            const digit = bytes[at] - 48;
            if (digit < 0 || digit > 9) break;
            if (whole < 1e14) whole = 10 * whole + digit;
            else {
              tail = 10 * tail + digit;
              extra++;
            }
          }
          if (at === end || bytes[at] !== mark || point >= 0) break;
          point = at++;
        }
        const digits = point < 0 ? at - lead : at - lead - 1;
        const divisor = point < 0 || digits > 22 ? 1 : tens[at - point - 1];
        let value = extra === 0 ? whole / divisor : quotient(whole, extra, tail, divisor);
        if (isNegative) value = -value;
        if (digits === 0 || digits > 22 || Number.isNaN(value) || (at < end && bytes[at] !== delimiter)) {
          while (at < end && bytes[at] !== delimiter) at++;
          value = numberIn(bytes, start, at, mark);
          // The usual gaps are an empty cell and NaN.
          const isGap =
            at === start ||
            (at === start + 3 && (words.getUint16(start, true) | 0x2020) === 0x616e && (bytes[at - 1] | 32) === 110);
          if (Number.isNaN(value) && !isGap) return row;
        }
        target.data[target.offset + row * target.stride] = value;
      }
      // Only the last cell ends with the line.
      if ((at === end) !== (column === last)) return row;
    }
  }
  return rows.length;
}
