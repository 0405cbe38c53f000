// The figure of `--plot`.
import { extname } from "node:path";
import { sizeOf, withWarnings } from "@nanvolve/core/internal";
import type { ReadOptions, read } from "@nanvolve/io";
import { openArray, selectionOf } from "@nanvolve/io/internal-node";
import { type Flags, optionsOf, READ_FLAGS } from "./flags.js";
import type { Task } from "./outputs.js";

/** A figure needs both arrays in memory. Of a larger file it shows the middle. */
const MOST_SAMPLES = 2 ** 24;

/** Draws the file before and after, and gives the figure's path if one was asked for. Of several arrays it takes `name`. */
export async function drawResult({ input, output, plot }: Task, flags: Flags, name?: string): Promise<string[]> {
  if (plot === undefined) return [];
  const { compare } = await import("@nanvolve/display");
  // The input's warnings have been given once.
  await withWarnings(
    () => {},
    async () => {
      const reading: ReadOptions = optionsOf(flags, READ_FLAGS);
      const before = middleOf(input, reading, name);
      // A table that was written whole is read as its source was.
      const isWholeTable =
        before.source.table &&
        extname(input) === extname(output) &&
        !(flags.column ?? flags.hdu ?? flags.row ?? flags.select);
      const after = middleOf(
        output,
        isWholeTable ? { ...reading, errors: undefined, flags: undefined, encoding: undefined } : {},
        before.name,
      );
      // The result's own file may hold fewer labels than the input's, as .npy does.
      const labelled = {
        ...before,
        data: after.data,
        unit: after.unit || before.unit,
        beam: after.beam ?? before.beam,
      };
      await compare(before, after.source.format === before.source.format ? after : labelled, {
        save: plot,
        overwrite: true,
      });
    },
  );
  return [plot];
}

/** The middle plane of a cube, or all of an image or series that is small enough. */
function middleOf(path: string, options: ReadOptions, name?: string): ReturnType<typeof read> {
  const stored = openOne(path, options, name);
  try {
    const { shape, axisInfo } = stored.labels;
    const shown = axisInfo.at(-1)?.kind === "channel" ? 3 : 2;
    const shrink = Math.min(1, MOST_SAMPLES / sizeOf(shape.slice(-shown))) ** (1 / Math.min(2, shape.length));
    const selection = shape.map((length, axis) => {
      const count = axisInfo[axis].kind === "channel" ? length : Math.ceil(length * shrink);
      const first = Math.floor((length - count) / 2);
      return { index: axis < shape.length - shown ? Math.floor(length / 2) : [first, first + count] };
    });
    const { labels, within } = selectionOf(stored.labels, Object.fromEntries(selection.entries()));
    return { ...labels, data: within(stored).read({ first: labels.shape.map(() => 0), shape: labels.shape }) };
  } finally {
    stored.close();
  }
}

function openOne(path: string, options: ReadOptions, name: string | undefined): ReturnType<typeof openArray> {
  try {
    return openArray(path, options);
  } catch (error) {
    const { option = "", remedies } = error as { option?: string; remedies: ReadOptions[] };
    if (option !== "variable" && option !== "column") throw error;
    return openArray(path, { ...options, ...(name ? { [option]: name } : remedies[0]) });
  }
}
