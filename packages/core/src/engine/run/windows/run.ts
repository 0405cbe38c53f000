// A statistic of the window around each sample of an array, a tile at a time.
import { flatten, type View } from "../../../arrays/input.js";
import { sizeOf, stridesOf, unravel } from "../../../arrays/shape.js";
import type { FloatArray } from "../../../arrays/types.js";
import { defaultBackend } from "../../backends/choice.js";
import { boxAround } from "../../plan/window-boxes.js";
import { MOST_SORTED, type Slide, type WindowLoops, type WindowStatistic } from "../../problem/windows.js";
import { runPieces } from "../pieces/run.js";
import { newResult } from "../transfer/results.js";
import type { WindowAxis } from "./axis.js";
import { gather, type NodeBox, scatter } from "./rows.js";

/** The tiles of an array under some windows. It serves any samples of that shape. */
export interface WindowPlan {
  shape: number[];
  /** The array's axes, with the one that rows run along last. All that follows is in this order. */
  order: number[];
  axes: WindowAxis[];
  resultStride: number[];
  tiles: number;
  /** The outputs of a tile. */
  box: number[];
  tileAt(piece: number, loops: WindowLoops): { slides: Slide[]; inputs: NodeBox; outputs: NodeBox };
  footprint?: Uint8Array;
}

export interface WindowRequest {
  statistic: WindowStatistic;
  keepsGaps: boolean;
  /** Gaps are NaN. */
  values: View;
  isFloat32: boolean;
  threads?: number;
  onProgress?: (done: number) => void;
}

/** A tile of this many samples stays in the cache, and repays a message. */
const TILE = 2 ** 15;
/** Rows shorter than this, such as a picture's colours, give way to the longest axis. */
const SHORTEST_ROW = 12;

/** `given` has the windows along each axis, and `taps` is a tile's `footprint`, both in the array's order of axes. */
export function planWindows(shape: number[], given: WindowAxis[], taps?: Uint8Array): WindowPlan {
  const last = shape[shape.length - 1] < SHORTEST_ROW ? shape.lastIndexOf(Math.max(...shape)) : shape.length - 1;
  const order = [...[...shape.keys()].filter((axis) => axis !== last), last];
  const reorder = <Entry>(list: readonly Entry[]) => order.map((axis) => list[axis]);
  const axes = reorder(given);
  const [counts, sizes] = [axes.map(({ count }) => count), axes.map(({ size }) => size)];
  const tapStride = reorder(stridesOf(given.map(({ size }) => size)));
  const footprint =
    taps && Uint8Array.from(flatten({ data: taps, shape: sizes, stride: tapStride, offset: 0 }, Float32Array));
  const isEmpty = counts.includes(0);
  const box = isEmpty ? counts : boxAround(counts, sizes, TILE, sizes.lastIndexOf(Math.max(...sizes)));
  const grid = counts.map((count, axis) => (isEmpty ? 0 : Math.ceil(count / box[axis])));
  const tiles = sizeOf(grid);
  // An axis's slides are kept where other tiles will need them again, and a lone tile is kept for the next call.
  const known = axes.map((): ReturnType<WindowAxis["slide"]>[] => []);
  let lone: ReturnType<WindowPlan["tileAt"]> | undefined;
  const tileAt: WindowPlan["tileAt"] = (piece, loops) => {
    if (lone) return lone;
    const parts = unravel(piece, grid).map((index, axis) => {
      const first = index * box[axis];
      const part = known[axis][index] ?? axes[axis].slide(first, Math.min(box[axis], counts[axis] - first), loops);
      if (grid[axis] < tiles) known[axis][index] = part;
      return part;
    });
    const slides = parts.map(({ slide }) => slide);
    const tile = {
      slides,
      inputs: { from: parts.map(({ from }) => from), shape: slides.map(({ length }) => length) },
      outputs: { from: parts.map(({ from, slide }) => from + slide.centre), shape: slides.map(({ count }) => count) },
    };
    if (tiles === 1) lone = tile;
    return tile;
  };
  return { shape: [...shape], order, axes, resultStride: reorder(stridesOf(shape)), tiles, box, tileAt, footprint };
}

/** Row-major. A sample that is no output of its axes gives NaN. */
export function runWindows(plan: WindowPlan, request: WindowRequest): FloatArray {
  const { shape, order, axes, resultStride, tiles, tileAt, footprint } = plan;
  const { statistic, keepsGaps, values } = request;
  const result = newResult(sizeOf(shape), request.isFloat32);
  if (axes.some(({ count }, own) => count < shape[order[own]])) result.fill(Number.NaN);
  if (tiles === 0) return result;
  const view = { data: values.data, offset: values.offset, stride: order.map((axis) => values.stride[axis]) };
  const loops = defaultBackend().windowLoops();
  const computeHere = (piece: number) => {
    const { slides, inputs, outputs } = tileAt(piece, loops);
    gather(view, axes, inputs, loops.input(sizeOf(inputs.shape)));
    scatter(loops.compute({ statistic, slides, footprint, keepsGaps }), axes, outputs, result, resultStride);
  };
  try {
    if (tiles === 1) {
      computeHere(0);
      request.onProgress?.(1);
      return result;
    }
    const away: NodeBox[] = [];
    const sizes = axes.map(({ size }) => size);
    runPieces(
      {
        kind: "windows",
        count: tiles,
        cost: sizeOf(plan.box) * costOf(statistic, sizes),
        computeHere,
        pack(piece, borrow) {
          const { slides, inputs, outputs } = tileAt(piece, loops);
          const buffer = borrow(8 * sizeOf(inputs.shape));
          gather(view, axes, inputs, new Float64Array(buffer, 0, sizeOf(inputs.shape)));
          away[piece] = outputs;
          return { details: { statistic, slides, footprint, keepsGaps }, buffer };
        },
        unpack(piece, buffer) {
          scatter(new Float64Array(buffer, 0, sizeOf(away[piece].shape)), axes, away[piece], result, resultStride);
        },
      },
      request,
    );
    return result;
  } finally {
    loops.close();
  }
}

/** Roughly the nanoseconds for one output, without the copying. */
function costOf(statistic: WindowStatistic, sizes: number[]): number {
  const area = sizeOf(sizes);
  if (typeof statistic === "number") return area <= MOST_SORTED ? 0.7 * area : 15 + area / Math.max(...sizes);
  return (statistic === "std" ? 3 : 1) * sizes.filter((size) => size > 1).length;
}
