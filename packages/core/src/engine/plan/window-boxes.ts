import { sizeOf } from "../../arrays/shape.js";

/** Past this many samples, a box gives up speed to save memory. */
const LARGE = 2 ** 20;
/** Rows shorter than this cost more to visit than to compute. */
const SHORTEST_ROW = 16;

/**
 * The outputs along each axis of a box for windows of these sizes. It is a few windows wide, so that its halo is a small
 * part of it, most of all `along` one axis, and with that it has about `samples` or more.
 */
export function boxAround(
  counts: readonly number[],
  sizes: readonly number[],
  samples: number,
  along: number,
): number[] {
  const last = counts.length - 1;
  const paddedSize = (box: number[]) => sizeOf(box.map((count, axis) => count + sizes[axis] - 1));
  const windowsWide = (windows: number) =>
    counts.map((count, axis) => {
      const wanted = Math.ceil((axis === along ? 2 : 1) * windows * (sizes[axis] - 1));
      return Math.min(count, Math.max(wanted, axis === last ? SHORTEST_ROW : 1));
    });
  const box = [3, 2, 1].map(windowsWide).find((own) => paddedSize(own) <= LARGE) ?? windowsWide(0.5);
  while (paddedSize(box) < samples) {
    // The axis with the largest share of halo grows first, and rows are kept long.
    const gains = box.map((count, axis) =>
      count < counts[axis] ? (sizes[axis] - (axis === last ? -8 : 1)) / count : -1,
    );
    const axis = gains.lastIndexOf(Math.max(...gains));
    if (gains[axis] < 0) break;
    box[axis] = Math.min(counts[axis], Math.ceil(1.5 * box[axis]));
  }
  // Boxes of one size leave no sliver at the end.
  return box.map((count, axis) => Math.ceil(counts[axis] / Math.max(1, Math.round(counts[axis] / count))));
}
