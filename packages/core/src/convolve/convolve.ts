import { sizeOf } from "../arrays/shape.js";
import type { ArrayInput } from "../arrays/types.js";
import { defaultBackend } from "../engine/backends/choice.js";
import { workingBytes } from "../engine/plan/plan.js";
import type { ConvolveResult, Request } from "../engine/problem/request.js";
import { blockingThreadsFor, runAsync, runSync } from "../engine/run/drivers.js";
import { labelledAs } from "../labels/convolved.js";
import type { ResultFor } from "../labels/types.js";
import { withInterruption } from "../validation/interruption.js";
import { checkAgainst } from "../validation/option-table.js";
import { changeByConvolve } from "./labels.js";
import { CONVOLVE_ASYNC_OPTIONS, CONVOLVE_OPTIONS } from "./options.js";
import { planFor, requestOf } from "./request.js";
import type { ConvolveAsyncOptions, ConvolveOptions, Explanation } from "./types.js";

/**
 * Convolves data that has gaps (NaN, null or masked samples) with a kernel, in any rank.
 *
 * Each gap takes the mean of the valid samples in its window, so an output is NaN only where its window has none.
 * The kernel is flipped, centred at `floor(n / 2)`, and not normalised unless you ask. Outside the data lie zeros;
 * pass `boundary: "ignore"` so that edges don't dim. Float32 data gives a Float32Array, and all else a Float64Array.
 * Labelled data gives a labelled result.
 *
 * @example
 * convolve([1, NaN, 3], [1, 1, 1], { boundary: "ignore", normalizeKernel: true }).data; // [1, 2, 3]
 * convolve(cube, kernels.gaussian({ sigma: 2, ndim: 2 }), { axes: [1, 2] }); // each plane
 */
export function convolve<Input extends ArrayInput>(
  data: Input,
  kernel: ArrayInput,
  options?: ConvolveOptions,
): ResultFor<Input>;
export function convolve(data: ArrayInput, kernel: ArrayInput, options: ConvolveOptions = {}): ConvolveResult {
  checkAgainst("convolve", options, CONVOLVE_OPTIONS);
  const { request, finish } = prepare(data, kernel, options);
  return finish(runSync(request, planFor(request, defaultBackend())));
}

/** The engine's request, and the function that labels its result. */
function prepare(data: ArrayInput, kernel: ArrayInput, options: ConvolveOptions) {
  const request: Request = requestOf(data, kernel, options);
  const shape = request.order.map((_, axis) => request.problem.dataShape[request.order.indexOf(axis)]);
  const finish = (result: ConvolveResult) =>
    labelledAs(data, shape, result, (labels) => changeByConvolve(labels, kernel, options));
  return { request, finish };
}

/**
 * Gives the same numbers as `convolve`, but keeps the event loop free and stops when its `signal` is aborted.
 * Leave the inputs unchanged until the promise settles.
 *
 * @example
 * const blurred = await convolveAsync(map, kernel, { signal: AbortSignal.timeout(5000), onProgress: console.log });
 */
export function convolveAsync<Input extends ArrayInput>(
  data: Input,
  kernel: ArrayInput,
  options?: ConvolveAsyncOptions,
): Promise<ResultFor<Input>>;
export async function convolveAsync(
  data: ArrayInput,
  kernel: ArrayInput,
  options: ConvolveAsyncOptions = {},
): Promise<ConvolveResult> {
  checkAgainst("convolveAsync", options, CONVOLVE_ASYNC_OPTIONS);
  const { signal } = options;
  signal?.throwIfAborted();
  const { request, finish } = prepare(data, kernel, options);
  return finish(await runAsync(request, planFor(request, defaultBackend()), withInterruption(signal)));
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
