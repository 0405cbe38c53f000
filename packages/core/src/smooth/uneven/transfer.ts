// Copies some lines' samples between an array and a piece, in runs where the array has them next to each other.
import type { NumberArray, View } from "../../arrays/input.js";
import { rowStarts } from "../../arrays/shape.js";
import type { Nodes } from "./nodes.js";

/** Shorter runs are quicker to copy one by one. */
const SHORT = 24;

/** Some lines of an array: where each starts, and the step along them. */
export interface Lines {
  data: NumberArray;
  starts: number[];
  step: number;
}

/** The lines along `axis`, in one order for all views of a shape. */
export function linesOf({ data, shape, stride, offset }: View, axis: number): Lines {
  const others = (list: readonly number[]) => list.filter((_, other) => other !== axis);
  return { data, starts: rowStarts([...others(shape), 1], others(stride), offset), step: stride[axis] };
}

/** One of a piece's arrays by node and line. */
export interface Samples {
  data: Float64Array;
  start: number;
  isByLine: boolean;
}

/** Copies the nodes from `from` up to `to` into the piece, with this value for filled padding; or without one, out of it. */
export function transfer(lines: Lines, piece: Samples, nodes: Nodes, from: number, to: number, padding?: number): void {
  const { starts, step } = lines;
  const { source, offset, x } = nodes;
  const copy = (inArray: number, arrayStep: number, inPiece: number, length: number) => {
    if (padding === undefined) copyRun(piece.data, piece.start + inPiece, 1, lines.data, inArray, arrayStep, length);
    else if (Number.isNaN(inArray)) piece.data.fill(padding, piece.start + inPiece, piece.start + inPiece + length);
    else copyRun(lines.data, inArray, arrayStep, piece.data, piece.start + inPiece, 1, length);
  };
  const placeOf = (node: number) =>
    !source ? (offset + node) * step : source[node] < 0 ? Number.NaN : source[node] * step;
  if (piece.isByLine) {
    for (let node = from, end = to; node < to; node = end) {
      const direction = source && source[node + 1] === source[node] - 1 ? -1 : 1;
      if (source) {
        end = node + 1;
        while (end < to && source[node] >= 0 && source[end] >= 0 && source[end] === source[end - 1] + direction) end++;
      }
      for (let line = 0; line < starts.length; line++)
        copy(starts[line] + placeOf(node), direction * step, line * x.length + node, end - node);
    }
    return;
  }
  for (let line = 0, end = 1; line < starts.length; line = end++) {
    while (starts[end] === starts[end - 1] + 1) end++;
    const [count, length] = [starts.length, end - line];
    if (!source && length === count && step === count)
      copy(starts[0] + placeOf(from), 1, from * count, (to - from) * count);
    else for (let node = from; node < to; node++) copy(starts[line] + placeOf(node), 1, node * count + line, length);
  }
}

function copyRun(
  source: NumberArray,
  from: number,
  fromStep: number,
  target: NumberArray,
  to: number,
  toStep: number,
  length: number,
): void {
  if (length >= SHORT && fromStep === 1 && toStep === 1) target.set(source.subarray(from, from + length), to);
  else for (let i = 0; i < length; i++) target[to + i * toStep] = source[from + i * fromStep];
}
