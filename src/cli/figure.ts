// The figure of `--plot`.
import { sizeOf, withWarnings } from "@nanvolve/core/internal";
import type { ReadOptions, read } from "@nanvolve/io";
import { openArray, selectionOf } from "@nanvolve/io/internal-node";
import { type Flags, optionsOf, READ_FLAGS } from "./flags.js";
import type { Task } from "./outputs.js";

/** A figure needs both arrays in memory. Of a larger file it shows the middle. */
const MOST_SAMPLES = 2 ** 24;

/** Draws the file before and after, and gives the figure's path if one was asked for. */
export async function drawResult({ input, output, plot }: Task, flags: Flags): Promise<string[]> {
  if (plot === undefined) return [];
  const { compare } = await import("@nanvolve/display");
  // The input's warnings have been given once.
  await withWarnings(
    () => {},
    async () => {
      const [before, after] = [middleOf(input, optionsOf(flags, READ_FLAGS)), middleOf(output, {})];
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
function middleOf(path: string, options: ReadOptions): ReturnType<typeof read> {
  const stored = openArray(path, options);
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
