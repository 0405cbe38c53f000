// Runs a call on the library.
import { convolveAsync, explain, type FloatArray, kernels, type NdArray, varconvolve } from "@nanvolve/core";
import { type ArgumentError, toArray } from "@nanvolve/core/internal";
import { type Call, type KernelCall, widthAt } from "../model/call.js";
import type { Dataset } from "./opening.js";
import type { Report, RunOptions } from "./protocol.js";
import { collectWarnings } from "./warnings.js";

export interface Convolved {
  data: Dataset;
  kernel?: NdArray;
  result: NdArray;
  /** What the convolution multiplies a constant by. */
  gain: number;
  report: Report;
}

type Run = Pick<Convolved, "kernel" | "result" | "gain"> & Pick<Report, "method" | "backend">;

export async function convolveTask(
  call: Call,
  data: Dataset,
  file: Dataset | undefined,
  options: RunOptions,
): Promise<Convolved> {
  const started = performance.now();
  const [{ kernel, result, gain, ...how }, warnings] = await collectWarnings(() =>
    call.name === "convolve" ? runFixed(call, data, file, options) : runVarying(call, data),
  );
  const milliseconds = performance.now() - started;
  return {
    data,
    kernel,
    result,
    gain,
    report: { ...how, milliseconds, warnings, ...countGaps(data.array.data, result.data) },
  };
}

async function runFixed(
  call: Call & { name: "convolve" },
  { array }: Dataset,
  file: Dataset | undefined,
  options: RunOptions,
): Promise<Run> {
  const kernel = buildKernel(call.kernel, file);
  const rank = call.options.axes?.length ?? array.shape.length;
  if (kernel.shape.length !== rank) {
    // The library's remedy would be an option that the panel does not have.
    throw new Error(
      `The kernel is ${kernel.shape.length}-D, but this smoothing needs a ${rank}-D one; choose another.`,
    );
  }
  const result = await convolveAsync(array, kernel, { ...call.options, ...options }).catch((error: unknown) => {
    if (!(error instanceof Error) || (error as ArgumentError).argument !== "normalizeKernel") throw error;
    throw new Error('This kernel sums to zero, so it cannot be normalised; turn off "Normalise the kernel".');
  });
  const { method, backend } = explain(array, kernel, call.options);
  return { kernel, result, gain: call.options.normalizeKernel ? 1 : sumOf(kernel), method, backend };
}

function buildKernel(wanted: KernelCall, file?: Dataset): NdArray {
  if (wanted.from === "matrix") return toArray(wanted.taps, "kernel");
  // Each builder checks its own options.
  if (wanted.from === "library") return kernels[wanted.name](wanted.options as never);
  if (!file) throw new Error("The task lacks its kernel's file.");
  return file.array;
}

function runVarying({ profile, width, options, length }: Call & { name: "varconvolve" }, { array }: Dataset): Run {
  const x = array.coords?.[0] ?? Float64Array.from({ length }, (_, i) => i);
  const { data, shape } = varconvolve(
    x,
    array,
    profile,
    "x" in width ? (at: number) => widthAt(width, at) : width,
    options,
  );
  return { result: { data, shape }, gain: 1, method: "warp" };
}

export function sumOf({ data }: NdArray): number {
  let sum = 0;
  for (const tap of data) sum += tap;
  return sum;
}

function countGaps(before: FloatArray, after: FloatArray): Pick<Report, "filled" | "left"> {
  let filled = 0;
  let left = 0;
  for (let i = 0; i < after.length; i++) {
    if (Number.isNaN(after[i])) left++;
    else if (Number.isNaN(before[i])) filled++;
  }
  return { filled, left };
}
