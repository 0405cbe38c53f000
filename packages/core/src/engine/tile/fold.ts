// Near an edge that extends, wraps or reflects, several taps land on one sample. Its noise is the same under each, so
// they are added before squaring: (a + b)² = a² + b² + 2ab. The squares have been summed already, and this adds the
// products. Two such taps differ along some of the folded axes, and each set of those axes is taken in turn. Along the
// other axes, the products are an ordinary kernel.

import { multiples, outerSum, sizeOf, stridesOf } from "../../arrays/shape.js";
import type { NdArray } from "../../arrays/types.js";
import { type Address, offsetBy } from "../backends/common/address.js";
import { filterOf } from "./filters.js";
import { bellSums, isBell } from "./fold-bell.js";
import { EdgeSums } from "./fold-edges.js";
import { type Fold, foldingKernel, type Pairs } from "./fold-pairs.js";
import type { Workspace } from "./workspace.js";

/** With fewer outputs than this along the other axes, as in a corner, the vector loop would be mostly idle. */
const SHORTEST_EDGE = 4;

/** A `foldingKernel`, which is in the arena too. */
type Taps = NdArray<Float64Array> & { address: Address; isBell: boolean };

function stored({ arena, plan }: Workspace, taps: Float64Array): Taps {
  const kernel = foldingKernel(plan.problem, taps);
  return {
    ...kernel,
    address: arena.storeDoubles(kernel.data),
    isBell: kernel.shape.length === 1 && isBell(kernel.data),
  };
}

const plainTaps = (space: Workspace) => stored(space, filterOf(space, "plain").taps);
const absoluteTaps = (space: Workspace) => stored(space, filterOf(space, "absolute").taps);
const addedTaps = (space: Workspace) =>
  stored(
    space,
    filterOf(space, "plain").taps.map((tap) => tap + Math.abs(tap)),
  );

/** Makes `target`, which holds Σ (k + m·|k|)² · variance over the taps, the same sum over distinct samples. */
export function foldAtEdges(
  space: Workspace,
  folds: Fold[],
  variance: Address,
  target: Address,
  shareAt?: (position: number) => number,
): void {
  // The products are quadratic in m, so those of three kernels give them for any m.
  const terms: [typeof plainTaps, (m: number) => number][] = [[plainTaps, (m) => 1 - m]];
  if (shareAt) terms.push([addedTaps, (m) => m], [absoluteTaps, (m) => m * m - m]);
  for (let set = 1; set < 2 ** folds.length; set++) {
    const chosen = folds.filter((_, index) => (set >> index) & 1);
    for (const [taps, factor] of terms) {
      addProducts(space, chosen, space.once.get(taps), variance, (position, sum) => {
        // A variance that is not finite has already reached its outputs.
        const { f64 } = space.arena;
        if (Number.isFinite(f64[target + position]))
          f64[target + position] += 2 * sum * (shareAt ? factor(shareAt(position)) : 1);
      });
    }
  }
}

/** Gives `add` half the products of the taps that differ along just these folds, for each output that has any. */
function addProducts(
  space: Workspace,
  folds: Fold[],
  kernel: Taps,
  variance: Address,
  add: (position: number, sum: number) => void,
): void {
  const { arena, plan, geometry, scratch } = space;
  const { shape } = plan.problem.kernel;
  const others = shape.map((_, axis) => axis).filter((axis) => !folds.some((fold) => fold.axis === axis));
  const tapStrides = stridesOf(kernel.shape);
  const across = (box: readonly number[], strides: readonly number[]) =>
    outerSum(others.map((axis) => multiples(box[axis], strides[axis])));
  const outputs = across(plan.tile, geometry.strides);
  const otherTaps = across(shape, tapStrides);
  const isEdge = outputs.length >= SHORTEST_EDGE;
  // Away from an edge, the pairs of the last fold are taken as series, and need no list.
  const listed = isEdge ? folds : folds.slice(0, -1);
  const lists = pairListsOf(listed, tapStrides, (index, place, number) =>
    isEdge
      ? number * sizeOf(folds.slice(index + 1).map(({ places }) => places.length))
      : place * geometry.strides[folds[index].axis],
  );
  const forEachWindow = (visit: (position: number, pairs: Int32Array[]) => void) => {
    const descend = (index: number, position: number, pairs: Int32Array[]): void => {
      if (index === listed.length) visit(position, pairs);
      else
        for (const output of folds[index].outputs)
          descend(index + 1, position + output * geometry.strides[folds[index].axis], [...pairs, lists[index](output)]);
    };
    descend(0, 0, []);
  };

  if (isEdge) {
    scratch.borrow("marks", (lines) =>
      scratch.borrow("sums", (room) => {
        const edge = new EdgeSums(space, folds, others, variance, lines, room);
        forEachWindow((position, pairs) => {
          const sums = edge.sum(kernel.data, otherTaps, combined(pairs));
          for (let i = 0; i < outputs.length; i++) add(position + outputs[i], sums[edge.outputs[i]]);
        });
      }),
    );
    return;
  }
  const otherSamples = across(shape, geometry.strides);
  const inner = folds[folds.length - 1];
  const [tapStep, step] = [tapStrides[inner.axis], geometry.strides[inner.axis]];
  const innerPairs = inner.outputs.map(inner.pairsAt);
  const isReflected = (all: Pairs[]) => all.every(({ direction, count }) => direction < 0 || count === 1);
  if (shape.length === 1 && kernel.isBell && innerPairs.every(isReflected)) {
    const sums = bellSums(kernel.data, innerPairs, space.view(variance));
    for (let index = 0; index < sums.length; index++) add(inner.outputs[index], sums[index]);
    return;
  }
  /** The products of the pairs along the last fold, between the lines of taps at `first` and `second`. */
  const sumAlong = (pairs: Pairs[], first: number, second: number, line: number) => {
    let sum = 0;
    for (const { a, direction, b, place, count } of pairs) {
      const samples = offsetBy(variance, line + place * step);
      const left = offsetBy(kernel.address, first + a * tapStep);
      const right = offsetBy(kernel.address, second + b * tapStep);
      sum += arena.routines.sumTriples(left, direction * tapStep, right, tapStep, samples, step, count);
    }
    return sum;
  };
  forEachWindow((position, pairs) => {
    const outer = pairs.length > 0 ? combined(pairs) : undefined;
    inner.outputs.forEach((along, index) => {
      const own = innerPairs[index];
      for (const output of outputs) {
        let sum = 0;
        for (let i = 0; i < otherTaps.length; i++) {
          const taps = otherTaps[i];
          const line = output + otherSamples[i];
          if (!outer) sum += sumAlong(own, taps, taps, line);
          for (let j = 0; outer && j < outer.length; j += 3) {
            sum += sumAlong(own, taps + outer[j], taps + outer[j + 1], line + outer[j + 2]);
            sum += sumAlong(own, taps + outer[j + 1], taps + outer[j], line + outer[j + 2]);
          }
        }
        add(position + along * step + output, sum);
      }
    });
  });
}

/**
 * Each fold's pairs for an output, as three offsets each: two to taps, and one to their sample. `offsetOf` is told a place
 * and its number among the fold's. The lists of all but the first fold are asked for many times, and so are kept.
 */
function pairListsOf(
  folds: Fold[],
  tapStrides: number[],
  offsetOf: (fold: number, place: number, number: number) => number,
) {
  return folds.map(({ axis, places, pairsAt }, index) => {
    const offsets = new Int32Array(places[places.length - 1] + 1);
    places.forEach((place, number) => {
      offsets[place] = offsetOf(index, place, number);
    });
    const kept = new Map<number, Int32Array>();
    return (output: number) => {
      let list = kept.get(output);
      if (list) return list;
      const pairs = pairsAt(output);
      list = new Int32Array(3 * pairs.reduce((sum, { count }) => sum + count, 0));
      let at = 0;
      for (const { a, direction, b, place, count } of pairs) {
        for (let i = 0; i < count; i++) {
          list[at++] = (a + direction * i) * tapStrides[axis];
          list[at++] = (b + i) * tapStrides[axis];
          list[at++] = offsets[place + i];
        }
      }
      if (index > 0) kept.set(output, list);
      return list;
    };
  });
}

/** The pairs over several axes. Those of each axis after the first go both ways round. */
function combined(lists: Int32Array[]): Int32Array {
  return lists.reduce((outer, inner) => {
    const pairs = new Int32Array((2 * outer.length * inner.length) / 3);
    for (let i = 0, at = 0; i < outer.length; i += 3) {
      for (let j = 0; j < inner.length; j += 3) {
        for (let way = 0; way < 2; way++) {
          pairs[at++] = outer[i] + inner[j + way];
          pairs[at++] = outer[i + 1] + inner[j + 1 - way];
          pairs[at++] = outer[i + 2] + inner[j + 2];
        }
      }
    }
    return pairs;
  });
}
