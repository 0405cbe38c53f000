/** A notebook file stores text as one string or as a list of lines. */
export function textOf(stored) {
  return [stored].flat().join("");
}

/**
 * Runs a notebook's code cells in order, and returns a copy that holds their outputs.
 * A cell that fails, or writes to stderr as warnings and type errors do, ends the run with that text.
 */
export async function executeNotebook(notebook, kernel) {
  const cells = [];
  let count = 0;
  for (const cell of notebook.cells) {
    if (cell.cell_type !== "code") {
      cells.push(cell);
      continue;
    }
    const code = textOf(cell.source);
    const { status, stderr, error, outputs } = await kernel.run(code);
    count += 1;
    if (status !== "ok" || stderr) throw new Error(`Code cell ${count} failed.\n\n${code}\n\n${stderr}${error}`);
    cells.push({ ...cell, execution_count: count, outputs });
  }
  return { ...notebook, cells };
}
