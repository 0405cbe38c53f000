// Takes a block's lines through the engine's loops for a Gaussian or a box, some lines of one segment at a time.
import { sizeOf } from "../../arrays/shape.js";
import { type LineLoops, STRIP } from "../../engine/problem/lines.js";
import { runPieces } from "../../engine/run/pieces/run.js";
import { indexOf } from "./nodes.js";
import { packerOf } from "./packing.js";
import { segmentsOf } from "./segments.js";
import type { LineTask } from "./task.js";
import type { KernelShape } from "./weighting.js";

/** So many lines repay working out the taps, which they share. A piece holds at least the first and at most the second of these samples. */
const MOST_LINES = 15 * STRIP;
const SAMPLES = { least: 2 ** 14, most: 2 ** 20 };

export function smoothInPieces(task: LineTask, shape: KernelShape, loops: LineLoops): void {
  const { nodes, weighting, block, axis, polynomial, options } = task;
  const lines = sizeOf(block.values.shape) / block.values.shape[axis];
  const mostLines = Math.min(lines, polynomial ? STRIP : MOST_LINES);
  const segments = segmentsOf(nodes, weighting, Math.max(256, SAMPLES.least / mostLines));
  const longest = segments.reduce((most, { x }) => Math.max(most, x.length), 1);
  const fitting = Math.max(1, Math.floor(SAMPLES.most / longest));
  const together = fitting >= mostLines ? mostLines : fitting > STRIP ? fitting - (fitting % STRIP) : fitting;
  const panels = Math.ceil(lines / together);
  const { partOf, pack, unpack } = packerOf(task, shape);
  const partAt = (index: number) => {
    const first = (index % panels) * together;
    return partOf(segments[Math.floor(index / panels)], first, Math.min(together, lines - first));
  };

  const taps =
    shape.profile === "box" ? 12 : Math.min(150, (2 * weighting.reach(indexOf(nodes, nodes.start))) / shape.step);
  const outputs = task.wanted?.reduce((sum, [from, to]) => sum + to - from, 0) ?? nodes.end - nodes.start;
  runPieces(
    {
      kind: "lines",
      count: segments.length * panels,
      cost: (outputs / segments.length) * taps * (1 + together / 10) * (polynomial ? 2 : 1),
      computeHere(index) {
        const part = partAt(index);
        const room = loops.room(part.piece);
        pack(part, room);
        loops.compute();
        unpack(part, room);
      },
      pack(index, borrow) {
        const part = partAt(index);
        const buffer = borrow(8 * part.piece.length);
        pack(part, new Float64Array(buffer, 0, part.piece.length));
        return { details: part.piece, buffer };
      },
      unpack(index, buffer) {
        const part = partAt(index);
        unpack(part, new Float64Array(buffer, 0, part.piece.length));
      },
    },
    options,
  );
}
