const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/**
 * The kernel that the user typed: a row on each line, with spaces or commas between numbers. MATLAB's `[1 2; 3 4]`,
 * nested lists and fractions such as `1/9` are understood too.
 */
export function parseMatrix(text: string, rank: number): number[] | number[][] {
  const rows = text
    .replaceAll("−", "-")
    .split(/[\n;\]]/)
    .map((line) => line.split(/[\s,[]+/).filter(Boolean))
    .filter((words) => words.length > 0)
    .map((words, row) => words.map((word) => parseTap(word, row)));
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
  const value = Number(parts[0]) / Number(parts[1] ?? 1);
  if (parts.length <= 2 && parts.every((part) => NUMBER.test(part)) && Number.isFinite(value)) return value;
  throw new Error(`Row ${row + 1} of the matrix holds "${word.slice(0, 30)}", but must hold finite numbers only.`);
}
