// Near an edge that extends, wraps or reflects, several taps land on one sample. Its noise is the same under each,
// so they are added before squaring. Outputs at the same distance from the edges share one such folded kernel.

import { advance, multiples, outerSum, stridesOf } from "../../arrays/shape.js";
import type { Address } from "../backends/common/address.js";
import { sourceIndex } from "../problem/boundary.js";
import type { Placement } from "../problem/geometry.js";
import { allocateForDots, storeForDots } from "./filters.js";
import { indexOf } from "./repair.js";
import type { Workspace } from "./workspace.js";

/** The outputs along one axis whose windows fold alike. */
interface Fold {
  /** For each place in the window, the first place that holds the same sample. */
  landing: number[];
  isFolded: boolean;
  /** The outputs' offsets in the padded tile. */
  offsets: number[];
}

/** Replaces `target` with Σ (k + m·|k|)² · variance over distinct samples, wherever taps coincide. */
export function foldAtEdges(
  space: Workspace,
  place: Placement,
  variance: Address,
  target: Address,
  shareAt?: (position: number) => number,
): void {
  const folds = space.plan.tile.map((_, axis) => foldsAlong(space, place, axis));
  if (folds.some((list) => list.some((fold) => fold.isFolded)))
    space.scratch.borrow("sums", (dots) => sumFolded(space, folds, variance, target, dots, shareAt));
}

function sumFolded(
  space: Workspace,
  folds: Fold[][],
  variance: Address,
  target: Address,
  dots: Address,
  shareAt?: (position: number) => number,
): void {
  const { arena, plan } = space;
  const { kernel } = plan.problem;
  const next = indexOf(space, variance);
  const list = space.scratch.list("doubts");
  const taps = space.once.get(allocateForDots);
  const { kernelRows } = space;
  const kernelStrides = stridesOf(kernel.shape);
  const [signed, absolute, product] = [0, 1, 2].map(() => new Float64Array(kernel.data.length));
  const { f64 } = arena;

  const choice = folds.map(() => 0);
  do {
    const chosen = choice.map((index, axis) => folds[axis][index]);
    if (!chosen.some((fold) => fold.isFolded)) continue;
    foldKernel(
      kernel.data,
      chosen.map((fold, axis) => fold.landing.map((at) => at * kernelStrides[axis])),
      signed,
      absolute,
    );
    // A variance that is not finite has already reached its outputs.
    const positions = outerSum(chosen.map((fold) => fold.offsets)).filter((position) =>
      Number.isFinite(f64[target + position]),
    );
    arena.i32.set(positions, 2 * list);
    for (const position of positions) f64[target + position] = 0;
    const addTerm = (a: Float64Array, b: Float64Array, factor: (m: number) => number) => {
      for (let i = 0; i < product.length; i++) product[i] = a[i] * b[i];
      arena.routines.dotWindows(
        variance,
        next,
        dots,
        list,
        positions.length,
        storeForDots(space, taps, product),
        ...kernelRows,
      );
      for (const position of positions)
        f64[target + position] += factor(shareAt?.(position) ?? 0) * f64[dots + position];
    };
    addTerm(signed, signed, () => 1);
    if (!shareAt) continue;
    addTerm(signed, absolute, (m) => 2 * m);
    addTerm(absolute, absolute, (m) => m * m);
    for (const position of positions) f64[target + position] = Math.max(0, f64[target + position]);
  } while (
    advance(
      choice,
      folds.map((list) => list.length),
    )
  );
}

function foldsAlong({ plan, geometry }: Workspace, { first, origin }: Placement, axis: number): Fold[] {
  const { kernel, dataShape, outShape, boundary } = plan.problem;
  const length = kernel.shape[axis];
  const plain: Fold = { landing: multiples(length, 1), isFolded: false, offsets: [] };
  const folds = [plain];
  for (let output = 0; output < Math.min(plan.tile[axis], outShape[axis] - origin[axis]); output++) {
    const start = first[axis] + output;
    let fold = plain;
    if ((start < 0 || start + length > dataShape[axis]) && boundary[axis] !== "none") {
      const seen = new Map<number, number>();
      const landing = plain.landing.map((at) => {
        const sample = sourceIndex(start + at, dataShape[axis], boundary[axis]);
        if (!Number.isNaN(sample) && !seen.has(sample)) seen.set(sample, at);
        return seen.get(sample) ?? at;
      });
      if (landing.some((to, at) => to !== at)) {
        fold = { landing, isFolded: true, offsets: [] };
        folds.push(fold);
      }
    }
    fold.offsets.push(output * geometry.strides[axis]);
  }
  return folds.filter((fold) => fold.offsets.length > 0);
}

/** Flips the kernel, and adds each tap and its magnitude at the place where it lands. */
function foldKernel(taps: Float64Array, landings: number[][], signed: Float64Array, absolute: Float64Array): void {
  signed.fill(0);
  absolute.fill(0);
  const columns = landings[landings.length - 1];
  let tap = taps.length;
  for (const row of outerSum(landings.slice(0, -1))) {
    for (const column of columns) {
      signed[row + column] += taps[--tap];
      absolute[row + column] += Math.abs(taps[tap]);
    }
  }
}
