import type { NdArray } from "../../arrays/types.js";
import { convolvePlain } from "../../convolve/plain.js";
import type { Boundary } from "../../engine/problem/options.js";
import type { Stage } from "./stage.js";

/** The mean on an even grid, by the engine. The kernel sums to 1, and `boundary` has a rule for each of the data's axes. */
export function convolutionStage(
  kernel: NdArray<Float64Array>,
  axes: readonly number[],
  boundary: readonly Boundary[],
): Stage {
  const rules = axes.map((axis) => boundary[axis]);
  return {
    axes,
    response: () => [{ axes: [...axes], taps: kernel }],
    halo: () => axes.map((axis, own) => ({ samples: kernel.shape[own] >> 1, wraps: boundary[axis] === "wrap" })),
    // The engine works a tile at a time.
    workingBytes: () => 0,
    // Spreading the two objects would take a tenth of a small call.
    run: ({ values, mask, weights, variance }, _, { preserveNan, minCoverage, coverage, threads, onProgress }) =>
      convolvePlain(values, kernel, {
        mask,
        weights,
        variance,
        preserveNan,
        minCoverage,
        coverage,
        threads,
        onProgress,
        axes,
        boundary: rules,
      }),
  };
}
