// Σ k over the valid samples of every window. Where gaps are few, it is quicker to subtract their taps from the total.

import { sizeOf } from "../../arrays/shape.js";
import type { Address } from "../backends/common/address.js";
import type { Source, Subtraction } from "../backends/common/passes.js";
import { tapSums } from "../methods/direct.js";
import { productOfRest } from "../plan/factorize.js";
import { validityPath } from "../plan/validity-path.js";
import { lineShape, restShape } from "../problem/shapes.js";
import { type TapTotals, totalsOf } from "../problem/taps.js";
import { subtractPadding } from "./edges.js";
import type { Filter } from "./filters.js";
import type { Samples, Signal } from "./samples.js";
import type { TileBuffer } from "./scratch.js";
import { type Sum, sumOf } from "./sums.js";
import type { Workspace } from "./workspace.js";

export function validSumOf(space: Workspace, name: TileBuffer, samples: Samples, filter: Filter): Sum {
  const { arena, geometry, plan } = space;
  const signal = lazyValidity(space, samples);
  const address = space.scratch.buffer(name);
  const inside = filter.form === "plain" ? fewInside(space, samples) : undefined;
  const { list, count } = inside ?? samples.missing();
  const { path } = validityPath(plan.costs.validity, count);
  space.onPath?.(path);
  if (path === "dense") {
    // The FFT's buffers are large, and it can work in place.
    return { ...sumOf(space, name, plan.fft ? validityIn(space, samples, address) : signal(), filter), signal };
  }

  const { shape } = plan.problem.kernel;
  let roundings = filter.totals.nonZero;
  if (path === "subtracted") {
    arena.routines.markGaps(address, geometry.span, filter.totals.sum, list, 0, 0);
    if (count > 0) filter.once.get(prepareSubtraction)(address, list, count);
  } else {
    filter.once.get(path === "mixed" ? prepareMixed : prepareSparse)(address, list, count);
    roundings = sizeOf(restShape(shape)) + Math.max(...shape);
  }
  const error = count === 0 ? 0 : subtractionError(filter.totals, roundings);
  return { address, filter, signal, error: error + (inside ? subtractPadding(space, inside.place, address) : 0) };
}

/** The missing samples but for the padding, if it pays to deal with the two apart. */
export function fewInside({ plan }: Workspace, { inside }: Samples): Samples["inside"] {
  return inside && validityPath(plan.costs.validity, inside.count).path !== "dense" ? inside : undefined;
}

const prepareSubtraction = ({ space, taps }: Filter) =>
  space.passes.subtraction(taps, space.plan.problem.kernel.shape, space.geometry.span);
const prepareMixed = ({ space, vectors }: Filter) => mixedSum(space, vectors, "mixed");
const prepareSparse = ({ space, vectors }: Filter) => mixedSum(space, vectors, "sparse");

/** The buffer of validity, made when it is first asked for. */
export function lazyValidity(
  space: Workspace,
  samples: Samples,
  room = () => space.scratch.buffer("validity"),
): () => Signal {
  let kept: Signal | undefined;
  return () => {
    kept ??= validityIn(space, samples, room());
    return kept;
  };
}

function validityIn({ arena, geometry }: Workspace, samples: Samples, address: Address): Signal {
  const missing = samples.missing();
  arena.routines.markGaps(address, geometry.paddedSize, 1, missing.list, missing.count, 0);
  return { address, largest: missing.count < geometry.paddedSize ? 1 : 0 };
}

/** The total and the subtractions each round once for every tap, at worst always the same way. */
export function subtractionError({ magnitude, nonZero, isWhole }: TapTotals, taps = nonZero): number {
  return isWhole && magnitude <= Number.MAX_SAFE_INTEGER ? 0 : 2 * taps * Number.EPSILON * magnitude;
}

/**
 * For a separable kernel: subtracts the gaps along every axis but the first, and then makes one pass along that.
 * The "sparse" pass skips what no gap has reached. Totals come from the factors too, which may differ a little from the taps.
 */
function mixedSum(space: Workspace, vectors: Float64Array[], path: "mixed" | "sparse"): Subtraction {
  const { arena, geometry, plan } = space;
  const { shape } = plan.problem.kernel;
  const first = shape.findIndex((length) => length > 1);
  const rest = productOfRest(vectors);
  const span = geometry.span + (shape[first] - 1) * geometry.strides[first];
  const subtract = space.passes.subtraction(rest, restShape(shape), span);
  const { sum, magnitude } = totalsOf(rest);
  const base = sum * totalsOf(vectors[first]).sum;
  const sparse = path === "sparse" ? space.passes.sparseRows?.(vectors[first], first, base) : undefined;
  const pass = sparse
    ? ({ address }: Source, target: Address) => sparse(address, target)
    : tapSums(space.passes, vectors[first], lineShape(shape, first), plan.tile, plan.loops[first]);
  return (target, list, count) =>
    space.scratch.borrow("copy", (between) => {
      arena.routines.markGaps(between, geometry.paddedSize, sparse ? 0 : sum, list, 0, 0);
      subtract(between, list, count);
      pass({ address: between, largest: magnitude }, target);
    });
}
