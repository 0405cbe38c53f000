// Takes a block's lines through the engine's loops for a Gaussian or a box, some lines of one segment at a time.
import { rescaleWeights } from "../../arrays/weights.js";
import { type LineLoops, type LinePiece, layOut, STRIP } from "../../engine/problem/lines.js";
import { runPieces } from "../../engine/run/pieces/run.js";
import { viewOf } from "../stages/stage.js";
import { exactly } from "./exact.js";
import { indexOf, type Nodes } from "./nodes.js";
import { runsIn, segmentsOf } from "./segments.js";
import type { LineTask } from "./task.js";
import { linesOf, transfer } from "./transfer.js";
import type { Sizes, Weighting } from "./weighting.js";

/** So many lines repay working out the taps, which they share. A piece holds at least the first and at most the second of these samples. */
const MOST_LINES = 15 * STRIP;
const SAMPLES = { least: 2 ** 14, most: 2 ** 20 };

export function smoothInPieces(task: LineTask, shape: NonNullable<Weighting["shape"]>, loops: LineLoops): void {
  const { nodes, weighting, block, result, axis, polynomial, options } = task;
  const values = linesOf(block.values, axis);
  const [mask, weights, variances] = [block.mask, block.weights, block.variance].map(
    (view) => view && linesOf(view, axis),
  );
  const [means, spreads, coverage] = [result, result.variance, result.coverage].map(
    (to) => to && linesOf(viewOf(to), axis),
  );
  const lines = values.starts.length;
  const mostLines = Math.min(lines, polynomial ? STRIP : MOST_LINES);
  const segments = segmentsOf(nodes, weighting, Math.max(256, SAMPLES.least / mostLines));
  const longest = segments.reduce((most, { x }) => Math.max(most, x.length), 1);
  const fitting = Math.max(1, Math.floor(SAMPLES.most / longest));
  const together = fitting >= mostLines ? mostLines : fitting > STRIP ? fitting - (fitting % STRIP) : fitting;
  const panels = Math.ceil(lines / together);
  const isByLine = values.starts[1] !== values.starts[0] + 1;
  const has = {
    variable: !!nodes.variable,
    cells: !!nodes.cells,
    weights: !!weights,
    variances: !!variances,
    valid: !!coverage,
  };

  const pieceAt = (index: number) => {
    const segment = segments[Math.floor(index / panels)];
    const first = (index % panels) * together;
    const runs = runsIn(segment, nodes, task.wanted);
    const [count, own, { isVarying }] = [segment.x.length, Math.min(together, lines - first), weighting];
    const { starts, length } = layOut({ count, runs: runs.length, lines: own, isVarying }, has);
    const piece: LinePiece = {
      count,
      runs: runs.length,
      lines: own,
      isByLine,
      isEven: segment.isEven ?? false,
      profile: shape.profile,
      isVarying,
      step: shape.step,
      order: polynomial?.order ?? 0,
      derivative: polynomial?.derivative ?? 0,
      rate: nodes.rate ?? 1,
      keepsGaps: options.preserveNan,
      starts,
      length,
    };
    const among = (all: typeof values) => (panels > 1 ? { ...all, starts: all.starts.slice(first, first + own) } : all);
    return { segment, first, runs, piece, among };
  };

  function pack({ segment, runs, piece, among }: ReturnType<typeof pieceAt>, room: Float64Array): void {
    const { x, variable, cells } = segment;
    const { starts } = piece;
    for (let i = 0; i < 2 * runs.length; i++) room[starts.runs + i] = runs[i >> 1][i & 1];
    room.set(x, starts.x);
    if (variable) room.set(variable, starts.variable);
    if (cells) for (const name of ["below", "above", "shares"] as const) room.set(cells[name], starts[name]);
    putSizes(shape.sizes, segment, room, starts.sizes, piece.isVarying);
    putSizes(shape.reaches, segment, room, starts.reaches, piece.isVarying);
    const read = (input: typeof mask, padding: number, data: Float64Array, start: number) =>
      input && transfer(among(input), { data, start, isByLine }, segment, 0, x.length, padding);
    read(values, 0, room, starts.values);
    read(weights, 1, room, starts.weights);
    if (weights) rescaleWeights(room.subarray(starts.weights, starts.weights + x.length * piece.lines));
    read(variances, 0, room, starts.variances);
    if (!mask) return;
    const flags = new Float64Array(x.length * piece.lines);
    read(mask, 0, flags, 0);
    for (let i = 0; i < flags.length; i++) if (flags[i] !== 0) room[starts.values + i] = Number.NaN;
  }

  let last: { segment: Nodes; totals?: Float64Array; exact?: ReturnType<typeof exactly> } | undefined;
  function unpack({ segment, first, runs, piece, among }: ReturnType<typeof pieceAt>, room: Float64Array): void {
    const { starts, count } = piece;
    const [nodeStep, lineStep] = isByLine ? [1, count] : [piece.lines, 1];
    if (last?.segment !== segment) last = { segment };
    if (coverage) {
      const { start, end } = segment;
      last.totals ??= new Float64Array(end - start).map((_, i) => weighting.total(indexOf(segment, start + i)));
      for (const [from, to] of runs)
        for (let node = from; node < to; node++)
          for (let line = 0; line < piece.lines; line++)
            room[starts.valid + node * nodeStep + line * lineStep] /= last.totals[node - start];
    }
    const write = (output: typeof means, start: number) => {
      const own = output && among(output);
      if (own) for (const [from, to] of runs) transfer(own, { data: room, start, isByLine }, segment, from, to);
    };
    write(means, starts.values);
    write(spreads, starts.variances);
    write(coverage, starts.valid);
    const hasDoubts = room[starts.doubts] > 0;
    if (!hasDoubts && !(task.edges && (segment.own[0] > 0 || segment.own[1] < count))) return;
    last.exact ??= exactly(task, segment);
    for (let line = 0; line < piece.lines; line++) {
      const isDoubt = (node: number) => room[starts.values + node * nodeStep + line * lineStep] === Infinity;
      last.exact(first + line, hasDoubts ? isDoubt : () => false);
    }
  }

  const taps =
    shape.profile === "box" ? 12 : Math.min(150, (2 * weighting.reach(indexOf(nodes, nodes.start))) / shape.step);
  const outputs = task.wanted?.reduce((sum, [from, to]) => sum + to - from, 0) ?? nodes.end - nodes.start;
  runPieces(
    {
      kind: "lines",
      count: segments.length * panels,
      cost: (outputs / segments.length) * taps * (1 + together / 10) * (polynomial ? 2 : 1),
      computeHere(index) {
        const at = pieceAt(index);
        const room = loops.room(at.piece);
        pack(at, room);
        loops.compute();
        unpack(at, room);
      },
      pack(index, borrow) {
        const at = pieceAt(index);
        const buffer = borrow(8 * at.piece.length);
        pack(at, new Float64Array(buffer, 0, at.piece.length));
        return { details: at.piece, buffer };
      },
      unpack(index, buffer) {
        const at = pieceAt(index);
        unpack(at, new Float64Array(buffer, 0, at.piece.length));
      },
    },
    options,
  );
}

/** A node that is no output gets the size of the nearest that is, for which its cell is cut. */
function putSizes(sizes: Sizes, nodes: Nodes, room: Float64Array, at: number, isVarying: boolean): void {
  const { x, start, end } = nodes;
  if (typeof sizes === "number") {
    room.fill(sizes, at, at + (isVarying ? x.length : 1));
    return;
  }
  if (nodes.source) for (let node = start; node < end; node++) room[at + node] = sizes[indexOf(nodes, node)];
  else room.set(sizes.subarray(indexOf(nodes, start), indexOf(nodes, end)), at + start);
  room.fill(room[at + start], at, at + start).fill(room[at + end - 1], at + end, at + x.length);
}
