// The windows along one axis of an array. Its nodes are its samples in order of position, and those that a boundary adds.
import { sourceIndex } from "../../problem/boundary.js";
import type { Boundary } from "../../problem/options.js";
import type { Slide, WindowLoops } from "../../problem/windows.js";

/** What stands at a node that has no sample. Where two meet, the lower counts. */
export const [FILLED, MISSING] = [-1, -2];

export interface WindowAxis {
  /** The number of outputs. They are consecutive nodes. */
  count: number;
  /** The usual number of nodes in a window. */
  size: number;
  /** The windows of some outputs, and the node at which their places start. */
  slide(first: number, count: number, loops?: WindowLoops): { from: number; slide: Slide };
  /** A node's sample. */
  sampleAt(node: number): number;
  /** What stands at every node that is not in order, if that is no sample. */
  outside?: number;
  /** The nodes from 0 up to this are the samples of those numbers. */
  inOrder: number;
  /** The range of the nodes that are the outputs. */
  ownNodes: [start: number, end: number];
}

/** Windows that take `before` and `after` samples beside an output's own. */
export function evenAxis(
  length: number,
  before = 0,
  after = 0,
  boundary: Boundary = "ignore",
  endShare = 0,
): WindowAxis {
  const size = before + after + 1;
  return {
    count: length,
    size,
    slide: (first, count) => ({
      from: first - before,
      slide: { length: count + size - 1, count, centre: before, size, endShare },
    }),
    sampleAt(node) {
      const sample = sourceIndex(node, length, boundary);
      return Number.isNaN(sample) ? (boundary === "fill" ? FILLED : MISSING) : sample;
    },
    outside: boundary === "fill" ? FILLED : boundary === "ignore" ? MISSING : undefined,
    inOrder: length,
    ownNodes: [0, length],
  };
}
