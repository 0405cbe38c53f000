// A separable kernel folds along each axis by itself, so its variance is one pass for each axis, with that axis's products.

import { multiples, outerSum } from "../../arrays/shape.js";
import type { Address } from "../backends/common/address.js";
import { lineShape } from "../problem/shapes.js";
import { filterOf } from "./filters.js";
import { type Fold, foldingKernel } from "./fold-pairs.js";
import type { Workspace } from "./workspace.js";

/** A product that is added here costs as much as this many taps of a pass. */
const PRODUCT = 20;

/** Whether this is open to the kernel, and takes fewer steps than adding the products of all its taps along each edge. */
export function suitsFoldingLines({ plan, geometry }: Workspace, folds: Fold[]): boolean {
  const { shape, data } = plan.problem.kernel;
  if (!plan.factors || plan.factors.underflows) return false;
  const saved = folds.reduce((sum, { axis, outputs }) => {
    const products = (outputs.length * (shape[axis] / 4) * geometry.tileSize) / plan.tile[axis];
    return sum + products * (data.length / shape[axis] - PRODUCT);
  }, 0);
  return saved > geometry.paddedSize * shape.reduce((a, b) => a + b);
}

/** Replaces each finite sum in `target` with Σ k² · variance over distinct samples. */
export function foldLines(space: Workspace, folds: Fold[], variance: Address, target: Address): void {
  const { arena, geometry, scratch } = space;
  const steps = space.once.get(prepareSteps);
  scratch.borrow("sums", (even) =>
    scratch.borrow("moreSums", (odd) => {
      const { f64 } = arena;
      let from = variance;
      steps.forEach(({ pass, taps, lines }, axis) => {
        const to = axis % 2 === 0 ? even : odd;
        pass(from, to);
        const fold = folds.find((other) => other.axis === axis);
        if (fold) addAlong(f64, fold, taps, lines, geometry.strides[axis], from, to);
        from = to;
      });
      geometry.forEachOutput((position) => {
        if (Number.isFinite(f64[target + position])) f64[target + position] = f64[from + position];
      });
    }),
  );
}

function prepareSteps(space: Workspace) {
  const { plan, geometry, passes } = space;
  const { problem, tile } = plan;
  const squares = filterOf(space, "squared").vectors;
  return filterOf(space, "plain").vectors.map((vector, axis) => {
    const shape = lineShape(problem.kernel.shape, axis);
    const box = geometry.padded.map((length, other) => (other <= axis ? tile[other] : length));
    return {
      pass: passes.direct(squares[axis], shape, box),
      taps: foldingKernel({ ...problem, kernel: { data: vector, shape } }, vector).data,
      lines: outerSum(box.map((length, other) => multiples(other === axis ? 1 : length, geometry.strides[other]))),
    };
  });
}

function addAlong(
  f64: Float64Array,
  fold: Fold,
  taps: Float64Array,
  lines: number[],
  step: number,
  from: Address,
  to: Address,
): void {
  for (const output of fold.outputs) {
    const pairs = fold.pairsAt(output);
    const products = new Float64Array(pairs.length / 3).map((_, i) => 2 * taps[pairs[3 * i]] * taps[pairs[3 * i + 1]]);
    const places = new Int32Array(products.length).map((_, i) => from + step * pairs[3 * i + 2]);
    for (const line of lines) f64[to + line + output * step] += dot(f64, line, products, places);
  }
}

function dot(f64: Float64Array, line: number, products: Float64Array, places: Int32Array): number {
  let sum = 0;
  for (let i = 0; i < products.length; i++) sum += products[i] * f64[(line + places[i]) | 0];
  return sum;
}
