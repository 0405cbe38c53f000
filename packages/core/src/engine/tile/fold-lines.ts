// A separable kernel folds along each axis by itself, so its variance is one pass for each axis. At the outputs that fold,
// a matrix then gives the sums instead.

import { multiples } from "../../arrays/shape.js";
import type { Address } from "../backends/common/address.js";
import { lineProducts, linesOf, storeMatrix } from "../backends/common/line-matrix.js";
import type { BoxSums } from "../backends/common/passes.js";
import { tapSums } from "../methods/direct.js";
import { mayFoldLines } from "../plan/folds.js";
import { lineShape } from "../problem/shapes.js";
import { totalsOf } from "../problem/taps.js";
import { filterOf } from "./filters.js";
import { type Fold, foldingKernel } from "./fold-pairs.js";
import type { Signal } from "./samples.js";
import { addNonFinite, type Sum } from "./sums.js";
import type { Workspace } from "./workspace.js";

/** An output's matrix has a weight for each tap, and so takes four times the arithmetic of its pairs of taps. */
const WEIGHTS_PER_PAIR = 4;

/** Whether this is open to the kernel, and takes fewer steps than adding the products of all its taps along each edge. */
export function suitsFoldingLines({ plan, geometry }: Workspace, folds: Fold[]): boolean {
  const { shape, data } = plan.problem.kernel;
  if (!mayFoldLines(plan)) return false;
  const saved = folds.reduce((sum, { axis, outputs }) => {
    const products = (outputs.length * (shape[axis] / WEIGHTS_PER_PAIR) * geometry.tileSize) / plan.tile[axis];
    return sum + products * (data.length / shape[axis] - WEIGHTS_PER_PAIR);
  }, 0);
  // The separable method would make these passes anyway.
  return saved > (plan.fft ? geometry.paddedSize * shape.reduce((a, b) => a + b) : 0);
}

/** Σ k² · variance over distinct samples, in the buffer "squares". */
export function foldLines(space: Workspace, folds: Fold[], variance: Signal): Sum {
  const steps = space.once.get(prepareSteps);
  const address = space.scratch.buffer("squares");
  space.scratch.borrow("sums", (even) =>
    space.scratch.borrow("moreSums", (odd) => {
      let from = { address: variance.address, largest: variance.largest };
      steps.forEach(({ pass, gain, atFolds }, axis) => {
        const to: Address = axis === steps.length - 1 ? address : axis % 2 === 0 ? even : odd;
        pass(from, to);
        const fold = folds.find((other) => other.axis === axis);
        if (fold) atFolds(fold)(from.address, to);
        from = { address: to, largest: from.largest * gain };
      });
    }),
  );
  const sum = { address, filter: filterOf(space, "squared"), signal: () => variance, error: 0 };
  addNonFinite(space, sum);
  return sum;
}

function prepareSteps(space: Workspace) {
  const { plan, geometry, passes, arena } = space;
  const { problem, tile } = plan;
  const squares = filterOf(space, "squared").vectors;
  return filterOf(space, "plain").vectors.map((vector, axis) => {
    const shape = lineShape(problem.kernel.shape, axis);
    const box = geometry.padded.map((length, other) => (other <= axis ? tile[other] : length));
    const taps = foldingKernel({ ...problem, kernel: { data: vector, shape } }, vector).data;
    const along = (places: number[]) => places.map((place) => place * geometry.strides[axis]);
    const kept = new Map<number, BoxSums>();
    const atFolds = (fold: Fold) => {
      let sums = kept.get(fold.first);
      if (sums) return sums;
      const { places, rows } = foldedWeights(fold, taps, squares[axis]);
      const product = { target: 0, rows: rows.length, terms: [{ matrix: storeMatrix(arena, rows), source: 0 }] };
      sums = lineProducts(arena, linesOf(box, geometry.strides, axis), along(places), along(fold.outputs), [product]);
      kept.set(fold.first, sums);
      return sums;
    };
    const loop = plan.method === "separable" ? plan.loops[axis] : undefined;
    return { pass: tapSums(passes, squares[axis], shape, box, loop), gain: totalsOf(vector).magnitude ** 2, atFolds };
  });
}

/** The places in the windows of the outputs that fold, and each output's weights for them. */
function foldedWeights({ outputs, pairsAt }: Fold, taps: Float64Array, squares: Float64Array) {
  const places: number[] = [];
  const firstColumns = outputs.map((output) => {
    const from = Math.max(output, (places.at(-1) ?? -1) + 1);
    for (const step of multiples(output + squares.length - from, 1)) places.push(from + step);
    return places.length - squares.length;
  });
  const flipped = squares.slice().reverse();
  const rows = outputs.map((output, index) => {
    const row = new Float64Array(places.length);
    row.set(flipped, firstColumns[index]);
    for (const { a, direction, b, place, count } of pairsAt(output))
      for (let i = 0; i < count; i++)
        row[firstColumns[index] + place + i - output] += 2 * taps[a + direction * i] * taps[b + i];
    return row;
  });
  return { places, rows };
}
