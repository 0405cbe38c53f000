// Fills a piece's arrays from a block, and writes its outputs to the result. Those in doubt are found again exactly.
import { rescaleWeights } from "../../arrays/weights.js";
import { type LinePiece, layOut } from "../../engine/problem/lines.js";
import { viewOf } from "../stages/stage.js";
import { exactly } from "./exact.js";
import { indexOf, type Nodes, type Stretches } from "./nodes.js";
import { runsIn } from "./segments.js";
import type { LineTask } from "./task.js";
import { type Lines, linesOf, transfer } from "./transfer.js";
import type { KernelShape, Sizes } from "./weighting.js";

/** A piece, and where it lies in the block: its segment, the runs of outputs in that, and its first line. */
interface Part {
  piece: LinePiece;
  segment: Nodes;
  runs: Stretches;
  first: number;
}

const among = (all: Lines, { first, piece: { lines } }: Part): Lines =>
  lines < all.starts.length ? { ...all, starts: all.starts.slice(first, first + lines) } : all;

export function packerOf(task: LineTask, shape: KernelShape) {
  const { nodes, weighting, block, result, axis, polynomial, options } = task;
  const values = linesOf(block.values, axis);
  const [mask, weights, variances] = [block.mask, block.weights, block.variance].map(
    (view) => view && linesOf(view, axis),
  );
  const [means, spreads, coverage] = [result, result.variance, result.coverage].map(
    (to) => to && linesOf(viewOf(to), axis),
  );
  const isByLine = values.starts[1] !== values.starts[0] + 1;
  const has = { variable: nodes.variable, cells: nodes.cells, weights, variances, valid: coverage };

  function partOf(segment: Nodes, first: number, lines: number): Part {
    const runs = runsIn(segment, nodes, task.wanted);
    const [count, { isVarying }] = [segment.x.length, weighting];
    const { starts, length } = layOut({ count, runs: runs.length, lines, isVarying }, has);
    const piece: LinePiece = {
      count,
      runs: runs.length,
      lines,
      isByLine,
      isEven: segment.isEven ?? false,
      profile: shape.profile,
      trailing: shape.trailing ?? 0,
      isVarying,
      step: shape.step,
      order: polynomial?.order ?? 0,
      derivative: polynomial?.derivative ?? 0,
      rate: nodes.rate ?? 1,
      keepsGaps: options.preserveNan,
      starts,
      length,
    };
    return { piece, segment, runs, first };
  }

  function pack(part: Part, room: Float64Array): void {
    const { segment, runs, piece } = part;
    const { x, variable, cells } = segment;
    const { starts } = piece;
    for (let i = 0; i < 2 * runs.length; i++) room[starts.runs + i] = runs[i >> 1][i & 1];
    room.set(x, starts.x);
    if (variable) room.set(variable, starts.variable);
    if (cells) for (const name of ["below", "above", "shares"] as const) room.set(cells[name], starts[name]);
    putSizes(shape.sizes, segment, room, starts.sizes, piece.isVarying);
    putSizes(shape.reaches, segment, room, starts.reaches, piece.isVarying);
    const read = (input: Lines | undefined, padding: number, data: Float64Array, start: number) =>
      input && transfer(among(input, part), { data, start, isByLine }, segment, 0, x.length, padding);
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
  function unpack(part: Part, room: Float64Array): void {
    const { segment, first, runs, piece } = part;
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
    const write = (output: Lines | undefined, start: number) => {
      const own = output && among(output, part);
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

  return { partOf, pack, unpack };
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
