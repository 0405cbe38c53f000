// Σ k over the valid samples of every window. Where gaps are few, it is quicker to subtract their taps from the total.
import type { Address } from "../backend/routines.js";
import { type TapTotals, totalsOf } from "../convolve/kernel-argument.js";
import { tapSums } from "../methods/direct.js";
import type { BoxSums } from "../methods/rows.js";
import { subtractionOf } from "../methods/scatter.js";
import { sparseRowSums } from "../methods/sparse-rows.js";
import { lineShape, restShape } from "../plan/cost.js";
import { validityWay } from "../plan/validity-way.js";
import type { Filter } from "./filters.js";
import type { Samples, Signal } from "./samples.js";
import { type Sum, sumOf } from "./sums.js";
import type { Workspace } from "./workspace.js";

export function validSumOf(space: Workspace, name: string, samples: Samples, filter: Filter): Sum {
  const { arena, geometry, plan } = space;
  const { list, count } = samples.missing;
  const signal = lazyValidity(space, samples);
  const plane = space.plane(name);
  const { way } = validityWay(plan.costs.validity, count);
  if (way === "dense") {
    // The FFT's planes are large, and it can work in place.
    return { ...sumOf(space, name, plan.fft ? validityIn(space, samples, plane) : signal(), filter), signal };
  }

  if (way === "subtracted") {
    arena.routines.markGaps(plane, geometry.span, filter.totals.sum, list, 0, 0);
    const { shape } = plan.problem.kernel;
    space.once(`${way} ${filter.form}`, () => subtractionOf(space, filter.taps, shape, geometry.span))(
      plane,
      list,
      count,
    );
  } else space.once(`${way} ${filter.form}`, () => mixedSum(space, filter.vectors, way))(plane, list, count);
  return { plane, filter, signal, error: count === 0 ? 0 : subtractionError(filter.totals) };
}

/** The plane of validity, made when it is first asked for. */
export function lazyValidity(space: Workspace, samples: Samples, room = () => space.plane("validity")): () => Signal {
  let kept: Signal | undefined;
  return () => {
    kept ??= validityIn(space, samples, room());
    return kept;
  };
}

function validityIn({ arena, geometry }: Workspace, { missing }: Samples, plane: Address): Signal {
  arena.routines.markGaps(plane, geometry.planeSize, 1, missing.list, missing.count, 0);
  return { plane, largest: missing.count < geometry.planeSize ? 1 : 0 };
}

/** The total and the subtractions each round once for every tap, at worst always the same way. */
export function subtractionError({ magnitude, nonZero, isWhole }: TapTotals): number {
  return isWhole && magnitude <= Number.MAX_SAFE_INTEGER ? 0 : 2 * nonZero * Number.EPSILON * magnitude;
}

/**
 * For a separable kernel: subtracts the gaps along every axis but the first, and then makes one pass along that.
 * The "sparse" pass skips what no gap has reached. Totals come from the factors too, which may differ a little from the taps.
 */
function mixedSum(
  space: Workspace,
  vectors: Float64Array[],
  way: "mixed" | "sparse",
): (target: Address, list: Address, count: number) => void {
  const { arena, geometry, plan } = space;
  const { shape } = plan.problem.kernel;
  const first = shape.findIndex((length) => length > 1);
  let rest = Float64Array.of(1);
  for (const vector of vectors.filter((_, axis) => axis !== first)) {
    const outer = rest;
    rest = new Float64Array(outer.length * vector.length).map(
      (_, i) => outer[Math.floor(i / vector.length)] * vector[i % vector.length],
    );
  }
  const span = geometry.span + (shape[first] - 1) * geometry.strides[first];
  const subtract = subtractionOf(space, rest, restShape(shape), span);
  const between = space.plane("spare");
  const { sum, magnitude } = totalsOf(rest);
  const dense =
    way === "mixed" ? tapSums(space, vectors[first], lineShape(shape, first), plan.tile, plan.loops[first]) : undefined;
  const pass: BoxSums = dense
    ? (plane, target) => dense({ plane, largest: magnitude }, target)
    : sparseRowSums(space, vectors[first], first, sum * totalsOf(vectors[first]).sum);
  return (target, list, count) => {
    arena.routines.markGaps(between, geometry.planeSize, dense ? sum : 0, list, 0, 0);
    subtract(between, list, count);
    pass(between, target);
  };
}
