// The kernel that the user types.
import { canBeNormalised } from "@nanvolve/core/internal";
import { numberIn } from "./numbers.js";

/** A comma between digits is a decimal mark where spaces part the numbers, as in `0,25 0,5 0,25`. */
function hasDecimalCommas(text: string): boolean {
  if (!/\d,\d/.test(text) || /[.[]|\d,\d+,\d/.test(text)) return false;
  if (/[\d,][ \t]+[+-]?\d/.test(text)) return true;
  throw new Error(
    "The commas in the matrix may part two numbers or mark decimals; put spaces between numbers, or use decimal points.",
  );
}

function rowsIn(typed: string): number[][] {
  const text = typed.replaceAll("−", "-");
  const between = hasDecimalCommas(text) ? /,?\s+|,$/ : /[\s,[]+/;
  return text
    .split(/[\n;\]]/)
    .map((line) => line.split(between).filter(Boolean))
    .filter((words) => words.length > 0)
    .map((words, row) => words.map((word) => parseTap(word, row)));
}

/** False for text that is no matrix, which `parseMatrix` refuses. */
export function sumsToZero(text: string): boolean {
  try {
    return !canBeNormalised(Float64Array.from(rowsIn(text).flat()));
  } catch {
    return false;
  }
}

/**
 * A row on each line, with spaces or commas between numbers. MATLAB's `[1 2; 3 4]`, nested lists, decimal commas and
 * fractions such as `1/9` are understood too.
 */
export function parseMatrix(text: string, rank: number): number[] | number[][] {
  const rows = rowsIn(text);
  if (rows.length === 0) throw new Error("The matrix is empty; type numbers, such as 1 2 1.");
  const uneven = rows.findIndex((row) => row.length !== rows[0].length);
  if (uneven >= 0) {
    const counts = `Row ${uneven + 1} of the matrix has a length of ${rows[uneven].length}, but row 1 has ${rows[0].length}`;
    throw new Error(`${counts}; make the rows equally long.`);
  }
  if (rank === 2) return rows;
  if (rows.length === 1 || rows[0].length === 1) return rows.flat();
  throw new Error(`The matrix is ${rows.length} × ${rows[0].length}, but it runs along one axis; type a single row.`);
}

function parseTap(word: string, row: number): number {
  const parts = word.split("/");
  const value = numberIn(parts[0]) / numberIn(parts[1] ?? "1");
  if (parts.length <= 2 && Number.isFinite(value)) return value;
  throw new Error(`Row ${row + 1} of the matrix holds "${word.slice(0, 30)}", but must hold finite numbers only.`);
}
