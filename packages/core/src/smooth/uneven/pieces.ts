// Takes a block's lines through the engine's loops for a Gaussian or a box, some lines of one segment at a time.
import type { View } from "../../arrays/input.js";
import { stridesOf } from "../../arrays/shape.js";
import type { FloatArray } from "../../arrays/types.js";
import { type LineLoops, type LinePart, type LinePiece, layOut } from "../../engine/problem/lines.js";
import { runPieces } from "../../engine/run/pieces/run.js";
import { exactly } from "./exact.js";
import { lineStarts } from "./line.js";
import { indexOf, type Nodes, sampleOf } from "./nodes.js";
import { segmentsOf } from "./segments.js";
import type { LineTask } from "./task.js";
import type { Weighting } from "./weighting.js";

/** So many lines repay working out the taps, which they share. A piece holds at least the first and at most the second of these samples. */
const MOST_LINES = 32;
const SAMPLES = { least: 2 ** 14, most: 2 ** 20 };

export function smoothInPieces(task: LineTask, shape: NonNullable<Weighting["shape"]>, loops: LineLoops): void {
  const { nodes, weighting, block, result, axis, polynomial, options, wanted } = task;
  const resultView = { shape: result.shape, stride: stridesOf(result.shape), offset: 0 };
  const targets = lineStarts(resultView, axis);
  const lines = targets.length;
  const segments = [...segmentsOf(nodes, weighting, SAMPLES.least / Math.min(lines, MOST_LINES))];
  const longest = segments.reduce((most, { x }) => Math.max(most, x.length), 1);
  const together = Math.max(1, Math.min(lines, MOST_LINES, Math.floor(SAMPLES.most / longest)));
  const panels = Math.ceil(lines / together);
  const [values, mask, weights, variances] = [block.values, block.mask, block.weights, block.variance].map(
    (view) => view && { view, starts: lineStarts(view, axis) },
  );
  const parts: LinePart[] = ["x", "sizes", "reaches", "values"];
  if (nodes.variable) parts.push("variable");
  if (nodes.cells) parts.push("below", "above", "shares");
  if (weights) parts.push("weights");
  if (variances) parts.push("variances");
  parts.push("results", "doubts");
  if (variances) parts.push("spreads");
  if (result.coverage) parts.push("valid");

  const pieceAt = (index: number) => {
    const segment = segments[Math.floor(index / panels)];
    const first = (index % panels) * together;
    const piece: LinePiece = {
      count: segment.x.length,
      start: segment.start,
      end: segment.end,
      lines: Math.min(together, lines - first),
      profile: shape.profile,
      step: shape.step,
      order: polynomial?.order ?? 0,
      derivative: polynomial?.derivative ?? 0,
      rate: nodes.rate ?? 1,
      keepsGaps: options.preserveNan,
      parts,
    };
    const partsOf = (room: Float64Array) => {
      const { starts } = layOut(piece);
      return (part: LinePart) => room.subarray(starts[part]);
    };
    return { segment, first, piece, partsOf };
  };

  function pack({ segment, first, piece, partsOf }: ReturnType<typeof pieceAt>, room: Float64Array): void {
    const part = partsOf(room);
    const { x, variable, cells, start, end } = segment;
    part("x").set(x);
    if (variable) part("variable").set(variable);
    if (cells) for (const name of ["below", "above", "shares"] as const) part(name).set(cells[name]);
    const [sizes, reaches] = [part("sizes"), part("reaches")];
    if (weighting.isVarying) {
      for (let node = start; node < end; node++) {
        sizes[node - start] = shape.size(indexOf(segment, node));
        reaches[node - start] = weighting.reach(indexOf(segment, node));
      }
    } else {
      sizes.fill(shape.size(0), 0, end - start);
      reaches.fill(weighting.reach(0), 0, end - start);
    }
    if (wanted)
      for (let node = start; node < end; node++) if (!wanted[sampleOf(segment, node)]) reaches[node - start] = 0;
    const read = (input: typeof values, padding: number, target: Float64Array) =>
      input && gather(input.view, input.starts.slice(first, first + piece.lines), axis, segment, padding, target);
    const samples = part("values");
    read(values, 0, samples);
    read(weights, 1, part("weights"));
    read(variances, 0, part("variances"));
    if (!mask) return;
    const flags = new Float64Array(x.length * piece.lines);
    read(mask, 0, flags);
    for (let i = 0; i < flags.length; i++) if (flags[i] !== 0) samples[i] = Number.NaN;
  }

  const exacts = new Map<Nodes, ReturnType<typeof exactly>>();
  const totals = new Map<Nodes, Float64Array>();
  function unpack({ segment, first, piece, partsOf }: ReturnType<typeof pieceAt>, room: Float64Array): void {
    const part = partsOf(room);
    const { start, end } = segment;
    const own = targets.slice(first, first + piece.lines);
    const write = (source: Float64Array, target: FloatArray) =>
      scatter(source, own, resultView.stride[axis], segment, wanted, target);
    const found = part("results");
    write(found, result.data);
    if (result.variance) write(part("spreads"), result.variance.data);
    if (result.coverage) {
      const full =
        totals.get(segment) ??
        new Float64Array(end - start).map((_, i) => weighting.total(indexOf(segment, start + i)));
      if (panels > 1) totals.set(segment, full);
      const valid = part("valid");
      for (let output = 0, i = 0; output < end - start; output++)
        for (let line = 0; line < piece.lines; line++) valid[i++] /= full[output];
      write(valid, result.coverage.data);
    }
    const hasDoubts = part("doubts")[0] > 0;
    if (!hasDoubts && !task.redoesEdges) return;
    const exact = exacts.get(segment) ?? exactly(task, segment);
    exacts.clear();
    exacts.set(segment, exact);
    for (let line = 0; line < piece.lines; line++) {
      const isDoubt = (node: number) => found[(node - start) * piece.lines + line] === Number.POSITIVE_INFINITY;
      exact(first + line, hasDoubts ? isDoubt : () => false);
    }
  }

  const taps =
    shape.profile === "box" ? 12 : Math.min(150, (2 * weighting.reach(indexOf(nodes, nodes.start))) / shape.step);
  runPieces(
    {
      kind: "lines",
      count: segments.length * panels,
      cost: ((nodes.end - nodes.start) / segments.length) * taps * (1 + together / 6) * (polynomial ? 3 : 1),
      computeHere(index) {
        const at = pieceAt(index);
        const room = loops.room(at.piece);
        pack(at, room);
        loops.compute();
        unpack(at, room);
      },
      pack(index, borrow) {
        const at = pieceAt(index);
        const { length } = layOut(at.piece);
        const buffer = borrow(8 * length);
        pack(at, new Float64Array(buffer, 0, length));
        return { details: at.piece, buffer };
      },
      unpack(index, buffer) {
        const at = pieceAt(index);
        unpack(at, new Float64Array(buffer, 0, layOut(at.piece).length));
      },
    },
    options,
  );
}

/** Puts the lines' samples side by side, node after node. */
function gather(view: View, starts: number[], axis: number, nodes: Nodes, padding: number, target: Float64Array): void {
  const { data } = view;
  const [step, lines, count] = [view.stride[axis], starts.length, nodes.x.length];
  if (lines === 1 && step === 1 && !nodes.source) {
    target.set(data.subarray(starts[0] + nodes.offset, starts[0] + nodes.offset + count));
    return;
  }
  const isRun =
    starts[lines - 1] - starts[0] === lines - 1 && starts.every((start, line) => start === starts[0] + line);
  for (let node = 0, i = 0; node < count; node++) {
    const sample = sampleOf(nodes, node);
    const along = sample * step;
    if (sample < 0) for (let line = 0; line < lines; line++) target[i++] = padding;
    else if (isRun) for (let from = starts[0] + along, end = from + lines; from < end; ) target[i++] = data[from++];
    else for (let line = 0; line < lines; line++) target[i++] = data[starts[line] + along];
  }
}

function scatter(
  source: Float64Array,
  starts: number[],
  step: number,
  nodes: Nodes,
  wanted: Uint8Array | undefined,
  target: FloatArray,
): void {
  const { start, end } = nodes;
  const lines = starts.length;
  if (lines === 1 && step === 1 && !nodes.source && !wanted) {
    target.set(source.subarray(0, end - start), starts[0] + nodes.offset + start);
    return;
  }
  for (let node = start, i = 0; node < end; node++, i += lines) {
    const sample = sampleOf(nodes, node);
    if (wanted && !wanted[sample]) continue;
    for (let line = 0; line < lines; line++) target[starts[line] + sample * step] = source[i + line];
  }
}
