// A piece of work along an axis whose samples lie anywhere: the mean or the local polynomial of some lines that share nodes.

/** The lines that the loops take side by side. */
export const STRIP = 16;

export interface LinePiece {
  /** The nodes, and the runs of them that are outputs. */
  count: number;
  runs: number;
  lines: number;
  /** Whether the samples lie line after line, and not node after node. */
  isByLine: boolean;
  /** Whether the nodes are 1 apart. */
  isEven: boolean;
  profile: "gaussian" | "box";
  /** 1 or −1 for a box that ends or starts at its output, and takes whole nodes; or else 0. */
  trailing: number;
  isVarying: boolean;
  /** What a node covers, unless it has a cell. */
  step: number;
  order: number;
  derivative: number;
  /** The polynomial's variable, for each unit of x or of `variable`. */
  rate: number;
  keepsGaps: boolean;
  /** Where each of its arrays starts, and the length of them all. Those from `values` on are computed. */
  starts: Record<LinePart, number>;
  length: number;
}

/**
 * - `runs` has the first node and the end of each.
 * - By node: ascending positions `x`, a polynomial's `variable`, and cells, which reach `below` and `above` and count by `shares`.
 * - By node if it varies, or else once: the kernel's `sizes`, a sigma or a full width, and its `reaches`.
 * - By node and line: `weights`, `values` with NaN for gaps, `variances`, and the sum of the taps that fell on `valid` samples.
 *
 * Outputs replace the values and variances. One of Infinity is in doubt, and must be found in another way, if `doubts` counts any.
 */
type LinePart = keyof ReturnType<typeof layOut>["starts"];

/** An array that is absent starts at −1. */
export function layOut(
  { count, runs, lines, isVarying }: Pick<LinePiece, "count" | "runs" | "lines" | "isVarying">,
  has: Record<"variable" | "cells" | "weights" | "variances" | "valid", object | undefined>,
) {
  let length = 0;
  const next = (size: number) => {
    length += size;
    return length - size;
  };
  const starts = {
    runs: next(2 * runs),
    // The loops look four nodes ahead.
    x: next(count + 4),
    variable: has.variable ? next(count) : -1,
    below: has.cells ? next(count) : -1,
    above: has.cells ? next(count) : -1,
    shares: has.cells ? next(count) : -1,
    sizes: next(isVarying ? count : 1),
    reaches: next(isVarying ? count : 1),
    weights: has.weights ? next(count * lines) : -1,
    values: next(count * lines),
    variances: has.variances ? next(count * lines) : -1,
    valid: has.valid ? next(count * lines) : -1,
    doubts: next(1),
  };
  return { starts, length };
}

export interface LineLoops {
  /** Room for a piece's arrays. It is valid until the next call. */
  room(piece: LinePiece): Float64Array;
  /** Computes the piece that was last given room. */
  compute(): void;
  close(): void;
}
