// Runs a call on the library.
import { convolveAsync, type FloatArray, type NdArray, smooth, smoothTo, varconvolve } from "@nanvolve/core";
import { counting } from "@nanvolve/core/internal";
import { type Call, WEIGHTING, widthAt } from "../model/call.js";
import { type DataArray, forSmoothing } from "./data-array.js";
import { beamSizeOf } from "./describing.js";
import { kernelFor } from "./kernels.js";
import type { Dataset } from "./opening.js";
import type { Report, RunOptions } from "./protocol.js";
import { collectWarnings } from "./warnings.js";

export interface Convolved {
  data: Dataset;
  /** The taps of each call so far, where it has any. */
  kernels: (NdArray | undefined)[];
  /** With the labels that are saved. */
  result: DataArray;
  /** Whether the result is of the data's own level, so that the two can share a scale. */
  keepsLevel: boolean;
  report: Report;
}

/** Applies a call to the data, or to the result of the calls before it. */
export async function convolveStep(
  call: Call,
  [data, earlier]: [Dataset, Convolved?],
  file: Dataset | undefined,
  options: RunOptions,
): Promise<Convolved> {
  const started = performance.now();
  const input = earlier?.result ?? data.array;
  const [{ kernel, result }, warnings] = await collectWarnings(async () => {
    const rank = ((call.options.axes as unknown[] | undefined) ?? input.shape).length;
    const kernel = call.kernel && kernelFor(call.kernel, rank, file?.array);
    return { kernel, result: await run(call, input, kernel, options) };
  });
  const report: Report = {
    milliseconds: performance.now() - started + (earlier?.report.milliseconds ?? 0),
    warnings: [...new Set([...(earlier?.report.warnings ?? []), ...warnings])],
    ...countGaps(data.array.data, result.data),
    clipped: result.clipped && sumOf(result.clipped),
    beam: result.provenance?.beam === "stale" ? "stale" : beamSizeOf(result),
    hasLostErrors: data.array.variance !== undefined && result.variance === undefined,
  };
  const changesLevel = call.name === "convolve" || ["sum", "std"].includes(String(call.options.statistic));
  const keepsLevel = !changesLevel && (earlier?.keepsLevel ?? true);
  return { data, kernels: [...(earlier?.kernels ?? []), kernel], result, keepsLevel, report };
}

async function run(
  call: Call,
  input: DataArray,
  kernel: NdArray | undefined,
  { signal, onProgress }: RunOptions,
): Promise<DataArray> {
  const { name, options, varying } = call;
  if (varying) {
    const { profile, width, length } = varying;
    const coords = input.coords?.[0] ?? counting(length);
    const x = varying.x === "wavelengths" ? coords.map((log) => 10 ** log) : coords;
    const { x: _, ...result } = varconvolve(
      x,
      input,
      profile,
      "x" in width ? (at: number) => widthAt(width, at) : width,
      options,
    );
    return { ...result, x: input.x };
  }
  if (kernel && name === "convolve") return convolveAsync(input, kernel, { ...options, signal, onProgress });
  const { variance } = input;
  const weights =
    call.isWeighted && variance ? { data: variance.data.map(WEIGHTING[0]), shape: variance.shape } : undefined;
  const own = { ...options, ...(kernel && { kernel }), weights, onProgress };
  const result = (name === "smooth" ? smooth : smoothTo)(forSmoothing(input), own) as DataArray;
  return input.x ? { ...result, x: input.x } : result;
}

export function sumOf({ data }: { data: ArrayLike<number> }): number {
  let sum = 0;
  for (let i = 0; i < data.length; i++) sum += data[i];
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
