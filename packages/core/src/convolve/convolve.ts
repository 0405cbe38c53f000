import { sizeOf } from "../arrays/shape.js";
import type { ArrayInput } from "../arrays/types.js";
import { backendNamed, defaultBackend } from "../engine/backends/choice.js";
import type { BackendName } from "../engine/plan/capabilities.js";
import { workingBytes } from "../engine/plan/plan.js";
import type { ConvolveResult } from "../engine/problem/request.js";
import { blockingThreadsFor, runAsync, runSync } from "../engine/run/drivers.js";
import { leavingLabelsOf } from "../labels/left-behind.js";
import { withInterruption } from "../validation/interruption.js";
import { checkAgainst } from "../validation/option-table.js";
import { CONVOLVE_ASYNC_OPTIONS, CONVOLVE_OPTIONS } from "./options.js";
import { planFor, requestOf } from "./request.js";
import type { ConvolveAsyncOptions, ConvolveOptions, Explanation } from "./types.js";

/**
 * Convolves data that has gaps (NaN, null or masked samples) with a kernel, in any rank.
 *
 * Each gap takes the mean of the valid samples in its window, so an output is NaN only where its window has none.
 * The kernel is flipped, centred at `floor(n / 2)`, and not normalised unless you ask. Outside the data lie zeros;
 * pass `boundary: "ignore"` so that edges don't dim. Float32 data gives a Float32Array, and all else a Float64Array.
 *
 * @example
 * convolve([1, NaN, 3], [1, 1, 1], { boundary: "ignore", normalizeKernel: true }).data; // [1, 2, 3]
 * convolve(cube, kernels.gaussian({ sigma: 2, ndim: 2 }), { axes: [1, 2] }); // each plane
 */
export function convolve(data: ArrayInput, kernel: ArrayInput, options?: ConvolveOptions): ConvolveResult {
  return leavingLabelsOf(data, convolveOn(defaultBackend().name, data, kernel, options));
}

/** `convolve` on a chosen back end. Loops are generated for a plan with at least `fewestGenerated` products. */
export function convolveOn(
  backend: BackendName,
  data: ArrayInput,
  kernel: ArrayInput,
  options: ConvolveOptions = {},
  fewestGenerated?: number,
): ConvolveResult {
  checkAgainst("convolve", options, CONVOLVE_OPTIONS);
  const request = requestOf(data, kernel, options);
  return runSync(request, planFor(request, backendNamed(backend), fewestGenerated));
}

/**
 * Gives the same numbers as `convolve`, but keeps the event loop free and stops when its `signal` is aborted.
 * Leave the inputs unchanged until the promise settles.
 *
 * @example
 * const blurred = await convolveAsync(map, kernel, { signal: AbortSignal.timeout(5000), onProgress: console.log });
 */
export async function convolveAsync(
  data: ArrayInput,
  kernel: ArrayInput,
  options: ConvolveAsyncOptions = {},
): Promise<ConvolveResult> {
  checkAgainst("convolveAsync", options, CONVOLVE_ASYNC_OPTIONS);
  const { signal } = options;
  signal?.throwIfAborted();
  const request = requestOf(data, kernel, options);
  return leavingLabelsOf(data, await runAsync(request, planFor(request, defaultBackend()), withInterruption(signal)));
}

/**
 * Tells how `convolve` would run these arguments, without running them: the method, back end, tiles, threads and memory.
 *
 * @example
 * explain(map, kernels.gaussian({ sigma: 2, ndim: 2 })).method; // "separable"
 */
export function explain(data: ArrayInput, kernel: ArrayInput, options: ConvolveAsyncOptions = {}): Explanation {
  checkAgainst("explain", options, CONVOLVE_ASYNC_OPTIONS);
  const request = requestOf(data, kernel, options);
  const plan = planFor(request, defaultBackend());
  const threads = blockingThreadsFor(plan, request.threads);
  const { shape, order, problem } = request;
  return {
    method: plan.method,
    backend: plan.backend,
    shape,
    tiles: {
      shape: shape.map((length, axis) => Math.min(length, plan.tile[order.indexOf(axis)])),
      count: sizeOf(plan.grid),
    },
    threads,
    memory: {
      working: threads * workingBytes(plan),
      result: plan.outputs.length * sizeOf(shape) * (problem.isFloat32 ? 4 : 8),
    },
  };
}
