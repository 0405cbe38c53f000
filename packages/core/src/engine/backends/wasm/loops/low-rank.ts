import { multiples, sizeOf } from "../../../../arrays/shape.js";
import { type LowRank, lowRankOf } from "../../../plan/low-rank.js";
import { LINES, lineProducts, linesOf, storeMatrix } from "../../common/line-matrix.js";
import type { BoxSums, LoopContext } from "../../common/passes.js";
import { runSums } from "../../common/runs.js";
import type { LoopEntry } from "./entry.js";

/** Nanoseconds for one product, and for gathering a sample or scattering an output. */
const PRODUCT = 0.07;
const MOVE = 0.6;

/** For a long, smooth line of taps. It takes a whole line of outputs at a time. */
export const LOW_RANK: LoopEntry = {
  name: "low-rank",
  offers({ shape, lowRank }, box) {
    if (!lowRank) return [];
    const axis = shape.indexOf(sizeOf(shape));
    const lines = LINES * Math.ceil(sizeOf(box) / box[axis] / LINES);
    const perOutput = PRODUCT * lowRank.products + 2 * MOVE;
    const perHalo = PRODUCT * lowRank.nodes.length + MOVE;
    return [
      { name: "low-rank", axis, height: box[axis], cost: lines * (box[axis] * perOutput + shape[axis] * perHalo) },
    ];
  },
  prepare(context, taps, shape, box, { axis }) {
    // Another form of the kernel needs another cut, and may have none.
    const cut = lowRankOf(taps);
    return cut ? lowRankSums(context, taps, box, axis, cut) : runSums(context, taps, shape, box);
  },
};

function lowRankSums(
  { arena, geometry: { strides } }: LoopContext,
  taps: Float64Array,
  box: readonly number[],
  axis: number,
  { block, blocks, nodes, basis }: LowRank,
): BoxSums {
  const rank = nodes.length;
  const matrix = (outputs: number[], samples: number[]) =>
    storeMatrix(
      arena,
      outputs.map((output) => samples.map((sample) => taps[taps.length - 1 - sample + output] ?? 0)),
    );
  const places = multiples(block, 1);
  const tailStart = (blocks + 1) * block;
  const toNodes = storeMatrix(
    arena,
    nodes.map((_, node) => basis.map((weights) => weights[node])),
  );
  const between = matrix(
    nodes,
    multiples(blocks, block).flatMap((start) => nodes.map((node) => block + start + node)),
  );
  const fromNodes = storeMatrix(arena, basis);
  const head = matrix(places, places);
  const tail = matrix(
    places,
    multiples(taps.length + block - tailStart, 1).map((sample) => tailStart + sample),
  );

  // The entries are the samples, a zero, the sums at one block's nodes, and the moments of every block but the first.
  const [outputs, samples] = [box[axis], box[axis] + taps.length - 1];
  const [atNodes, moments] = [samples + 1, samples + 1 + rank];
  const starts = multiples(Math.ceil(outputs / block), block);
  const products = [
    ...multiples(starts.length + blocks - 1, 1).map((i) => ({
      target: moments + i * rank,
      rows: rank,
      terms: [{ matrix: toNodes, source: (i + 1) * block }],
    })),
    ...starts.flatMap((start, i) => [
      { target: atNodes, rows: rank, terms: [{ matrix: between, source: moments + i * rank }] },
      {
        target: start,
        rows: Math.min(block, outputs - start),
        terms: [
          { matrix: fromNodes, source: atNodes },
          { matrix: head, source: start },
          { matrix: tail, source: start + tailStart },
        ],
      },
    ]),
  ];
  const step = strides[axis];
  return lineProducts(arena, linesOf(box, strides, axis), multiples(samples, step), multiples(outputs, step), products);
}
