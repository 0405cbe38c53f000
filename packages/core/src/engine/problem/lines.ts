// A piece of work along an axis whose samples lie anywhere: the mean or the local polynomial of some lines that share nodes.

export interface LinePiece {
  /** The nodes, of which those from `start` up to `end` are the outputs. */
  count: number;
  start: number;
  end: number;
  lines: number;
  profile: "gaussian" | "box";
  /** What a node covers, unless it has a cell. */
  step: number;
  order: number;
  derivative: number;
  /** The polynomial's variable, for each unit of x or of `variable`. */
  rate: number;
  keepsGaps: boolean;
  /** The arrays that it has, which lie one after another. Those that are computed come last, from `results` on. */
  parts: LinePart[];
}

/**
 * Each array's length.
 * - By node: ascending positions `x`, a polynomial's `variable`, and cells, which reach `below` and `above` and count by `shares`.
 * - By output: the kernel's `sizes`, a sigma or a full width, and its `reaches`. An output whose reach is 0 is passed over.
 * - By node and line: `values` with NaN for gaps, `weights` and `variances`.
 * - By output and line: `results`, their variances (`spreads`), and the sum of the taps that fell on `valid` samples.
 * A result of Infinity is in doubt, and must be found in another way. `doubts` counts those.
 */
function lengthsOf({ count, start, end, lines }: LinePiece) {
  const [outputs, given, found] = [end - start, count * lines, (end - start) * lines];
  return {
    x: count,
    variable: count,
    below: count,
    above: count,
    shares: count,
    sizes: outputs,
    reaches: outputs,
    values: given,
    weights: given,
    variances: given,
    results: found,
    spreads: found,
    valid: found,
    doubts: 1,
  };
}

export type LinePart = keyof ReturnType<typeof lengthsOf>;

/** Where each of the piece's arrays starts, and the length of them all. */
export function layOut(piece: LinePiece): { starts: Partial<Record<LinePart, number>>; length: number } {
  const lengths = lengthsOf(piece);
  const starts: Partial<Record<LinePart, number>> = {};
  let length = 0;
  for (const part of piece.parts) {
    starts[part] = length;
    length += lengths[part];
  }
  return { starts, length };
}

export interface LineLoops {
  /** Room for a piece's arrays. It is valid until the next call. */
  room(piece: LinePiece): Float64Array;
  /** Computes the piece that was last given room. */
  compute(): void;
  close(): void;
}
