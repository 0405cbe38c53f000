// Near an edge that extends, wraps or reflects, several taps land on one sample. Its noise is the same under each, so
// they are added before squaring: (a + b)² = a² + b² + 2ab. The squares have been summed already, and this adds the
// products. Two such taps differ along some of the folded axes, and each set of those axes is taken in turn. Along the
// other axes, the products are an ordinary kernel.

import { multiples, outerSum, sizeOf, stridesOf } from "../../arrays/shape.js";
import type { NdArray } from "../../arrays/types.js";
import { type Address, ARENA_START, offsetBy } from "../backends/common/address.js";
import { filterOf } from "./filters.js";
import { EdgeSums } from "./fold-edges.js";
import { type Fold, foldingKernel } from "./fold-pairs.js";
import type { Workspace } from "./workspace.js";

/** With fewer outputs than this along the other axes, as in a corner, the vector loop would be mostly idle. */
const SHORTEST_EDGE = 4;

/** A `foldingKernel`, which is in the arena too. */
type Taps = NdArray<Float64Array> & { address: Address };

function stored({ arena, plan }: Workspace, taps: Float64Array): Taps {
  const kernel = foldingKernel(plan.problem, taps);
  return { ...kernel, address: arena.storeDoubles(kernel.data) };
}

const plainTaps = (space: Workspace) => stored(space, filterOf(space, "plain").taps);
const absoluteTaps = (space: Workspace) => stored(space, filterOf(space, "absolute").taps);
const addedTaps = (space: Workspace) =>
  stored(
    space,
    filterOf(space, "plain").taps.map((tap) => tap + Math.abs(tap)),
  );
const roomForLists = () => ({ address: ARENA_START, length: 0 });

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
  const lists = pairListsOf(folds, tapStrides, (index, place) =>
    isEdge
      ? folds[index].places.indexOf(place) * sizeOf(folds.slice(index + 1).map(({ places }) => places.length))
      : place * geometry.strides[folds[index].axis],
  );
  const forEachWindow = (visit: (position: number, pairs: Int32Array[]) => void) => {
    const descend = (index: number, position: number, pairs: Int32Array[]): void => {
      if (index === folds.length) visit(position, pairs);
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
  const room = space.once.get(roomForLists);
  forEachWindow((position, pairs) => {
    const [outer, inner] = [pairs.length > 1 ? combined(pairs.slice(0, -1)) : NO_PAIR, pairs[pairs.length - 1]];
    if (room.length < outer.length + inner.length) {
      room.length = 2 * (outer.length + inner.length);
      room.address = arena.allocateIntegers(room.length);
    }
    arena.i32.set(outer, 2 * room.address);
    arena.i32.set(inner, 2 * room.address + outer.length);
    for (const output of outputs) {
      let sum = 0;
      for (let i = 0; i < otherTaps.length; i++) {
        const [taps, samples] = [offsetBy(kernel.address, otherTaps[i]), offsetBy(variance, output + otherSamples[i])];
        sum += arena.routines.sumCorner(taps, samples, room.address, outer.length, inner.length);
      }
      add(position + output, outer === NO_PAIR ? sum / 2 : sum);
    }
  });
}

/** With this as the outer list, each inner pair counts twice. */
const NO_PAIR = new Int32Array(3);

/** Each fold's pairs for an output, as offsets. Those of all but the first fold are asked for many times, and so are kept. */
function pairListsOf(folds: Fold[], tapStrides: number[], offsetOf: (fold: number, place: number) => number) {
  return folds.map(({ axis, places, pairsAt }, index) => {
    const offsets: number[] = [];
    for (const place of places) offsets[place - places[0]] = offsetOf(index, place);
    const kept = new Map<number, Int32Array>();
    return (output: number) => {
      let pairs = kept.get(output);
      if (pairs) return pairs;
      pairs = new Int32Array(pairsAt(output));
      for (let i = 0; i < pairs.length; i += 3) {
        pairs[i] *= tapStrides[axis];
        pairs[i + 1] *= tapStrides[axis];
        pairs[i + 2] = offsets[pairs[i + 2] - places[0]];
      }
      if (index > 0) kept.set(output, pairs);
      return pairs;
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
