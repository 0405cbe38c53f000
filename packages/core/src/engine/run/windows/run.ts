// A statistic of the window around each sample of an array, a tile at a time.
import { flatten, type View } from "../../../arrays/input.js";
import { sizeOf, stridesOf, unravel } from "../../../arrays/shape.js";
import type { FloatArray } from "../../../arrays/types.js";
import { defaultBackend } from "../../backends/choice.js";
import { boxAround } from "../../plan/window-boxes.js";
import { MOST_SORTED, type WindowStatistic, type WindowTile } from "../../problem/windows.js";
import { runPieces } from "../pieces/run.js";
import { newResult } from "../transfer/results.js";
import type { WindowAxis } from "./axis.js";
import { gather, scatter } from "./rows.js";

export interface WindowRequest extends Omit<WindowTile, "slides"> {
  /** Gaps are NaN. */
  values: View;
  /** One for each of their axes. */
  axes: WindowAxis[];
  isFloat32: boolean;
  threads?: number;
  onProgress?: (done: number) => void;
}

/** A tile of this many samples stays in the cache, and repays a message. */
const TILE = 2 ** 15;
/** Rows shorter than this, such as a picture's colours, give way to the longest axis. */
const SHORTEST_ROW = 12;

/** Row-major. A sample that is no output of its axes gives NaN. */
export function runWindows(request: WindowRequest): FloatArray {
  const { statistic, keepsGaps, values } = request;
  const { shape } = values;
  const result = newResult(sizeOf(shape), request.isFloat32);
  if (request.axes.some(({ count }, axis) => count < shape[axis])) result.fill(Number.NaN);
  if (request.axes.some(({ count }) => count === 0)) return result;

  const last = shape[shape.length - 1] < SHORTEST_ROW ? shape.lastIndexOf(Math.max(...shape)) : shape.length - 1;
  const order = [...[...shape.keys()].filter((axis) => axis !== last), last];
  const reorder = <Entry>(list: readonly Entry[]) => order.map((axis) => list[axis]);
  const axes = reorder(request.axes);
  const view = { ...values, shape: reorder(shape), stride: reorder(values.stride) };
  const resultStride = reorder(stridesOf(shape));
  const [counts, sizes] = [axes.map(({ count }) => count), axes.map(({ size }) => size)];
  const tapStride = reorder(stridesOf(request.axes.map(({ size }) => size)));
  const footprint =
    request.footprint &&
    Uint8Array.from(flatten({ data: request.footprint, shape: sizes, stride: tapStride, offset: 0 }, Float32Array));

  const box = boxAround(counts, sizes, TILE, sizes.lastIndexOf(Math.max(...sizes)));
  const grid = counts.map((count, axis) => Math.ceil(count / box[axis]));
  const tiles = sizeOf(grid);
  const loops = defaultBackend().windowLoops();
  // An axis's slides are kept where other tiles will need them again.
  const known = axes.map((): ReturnType<WindowAxis["slide"]>[] => []);
  const tileAt = (piece: number) => {
    const parts = unravel(piece, grid).map((index, axis) => {
      const first = index * box[axis];
      const part = known[axis][index] ?? axes[axis].slide(first, Math.min(box[axis], counts[axis] - first), loops);
      if (grid[axis] < tiles) known[axis][index] = part;
      return part;
    });
    const slides = parts.map(({ slide }) => slide);
    return {
      tile: { statistic, slides, footprint, keepsGaps },
      inputs: { from: parts.map(({ from }) => from), shape: slides.map(({ length }) => length) },
      outputs: { from: parts.map(({ from, slide }) => from + slide.centre), shape: slides.map(({ count }) => count) },
    };
  };

  const away = new Map<number, ReturnType<typeof tileAt>["outputs"]>();
  try {
    runPieces(
      {
        kind: "windows",
        count: tiles,
        cost: sizeOf(box) * costOf(statistic, sizes),
        computeHere(piece) {
          const { tile, inputs, outputs } = tileAt(piece);
          gather(view, axes, inputs, loops.input(sizeOf(inputs.shape)));
          scatter(loops.compute(tile), axes, outputs, result, resultStride);
        },
        pack(piece, borrow) {
          const { tile, inputs, outputs } = tileAt(piece);
          const buffer = borrow(8 * sizeOf(inputs.shape));
          gather(view, axes, inputs, new Float64Array(buffer, 0, sizeOf(inputs.shape)));
          away.set(piece, outputs);
          return { details: tile, buffer };
        },
        unpack(piece, buffer) {
          const outputs = away.get(piece) ?? tileAt(piece).outputs;
          scatter(new Float64Array(buffer, 0, sizeOf(outputs.shape)), axes, outputs, result, resultStride);
        },
      },
      request,
    );
  } finally {
    loops.close();
  }
  return result;
}

/** Roughly the nanoseconds for one output, without the copying. */
function costOf(statistic: WindowStatistic, sizes: number[]): number {
  const area = sizeOf(sizes);
  if (typeof statistic === "number") return area <= MOST_SORTED ? 0.7 * area : 15 + area / Math.max(...sizes);
  return (statistic === "std" ? 3 : 1) * sizes.filter((size) => size > 1).length;
}
