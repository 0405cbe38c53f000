// Runs a call on the library.
import {
  convolveAsync,
  explain,
  type FloatArray,
  kernels,
  type NdArray,
  smooth,
  smoothTo,
  varconvolve,
} from "@nanvolve/core";
import { counting, toArray, warn } from "@nanvolve/core/internal";
import { type Call, type Errors, type KernelCall, VARIANCES, widthAt } from "../model/call.js";
import { type DataArray, forSmoothing } from "./data-array.js";
import { beamSizeOf } from "./describing.js";
import type { Dataset } from "./opening.js";
import type { Report, RunOptions } from "./protocol.js";
import { collectWarnings } from "./warnings.js";

export interface Convolved {
  data: Dataset;
  kernel?: NdArray;
  /** With the labels that are saved. */
  result: DataArray & { variance?: NdArray; clipped?: { data: ArrayLike<number> } };
  /** What the convolution multiplies a constant by. */
  gain: number;
  report: Report;
}

type Outcome = Pick<Convolved, "kernel" | "result" | "gain"> & Pick<Report, "method" | "backend">;

/** The share of a kernel's weight that Size may leave out without a warning. */
const NEGLIGIBLE_SHARE = 0.005;

export async function convolveTask(
  call: Call,
  data: Dataset,
  file: Dataset | undefined,
  options: RunOptions,
): Promise<Convolved> {
  const started = performance.now();
  const run = () => {
    if (call.name === "convolve") return runFixed(call, data, file, options);
    return call.name === "varconvolve" ? runVarying(call, data) : runSmoothing(call, data, options);
  };
  const [{ kernel, result, gain, ...how }, warnings] = await collectWarnings(run);
  const report: Report = {
    ...how,
    milliseconds: performance.now() - started,
    warnings,
    ...countGaps(data.array.data, result.data),
    clipped: result.clipped && sumOf(result.clipped),
    beam: result.provenance?.beam === "stale" ? "stale" : beamSizeOf(result),
  };
  return { data, kernel, result, gain, report };
}

async function runSmoothing(
  call: Call & { name: "smooth" | "smoothTo" },
  data: Dataset,
  { onProgress }: RunOptions,
): Promise<Outcome> {
  const options = { ...call.options, ...(call.errors && (await errorOptions(call.errors, data))), onProgress };
  // Each checks its own options.
  const result = (call.name === "smooth" ? smooth : smoothTo)(
    forSmoothing(data.array),
    options as never,
  ) as Outcome["result"];
  return { result: data.array.x ? { ...result, x: data.array.x } : result, gain: 1, method: "smooth" };
}

async function errorOptions({ column, kind, isWeighted }: Errors, data: Dataset) {
  const { data: values } = await data.column(column);
  const variance = kind === "variance" ? values : values.map(VARIANCES[kind][0]);
  return { variance, weights: isWeighted ? variance.map((v) => (v > 0 ? 1 / v : 0)) : undefined };
}

async function runFixed(
  call: Call & { name: "convolve" },
  data: Dataset,
  file: Dataset | undefined,
  options: RunOptions,
): Promise<Outcome> {
  const { array } = data;
  const kernel = buildKernel(call.kernel, file);
  const axes = call.options.axes ?? [...array.shape.keys()];
  if (kernel.shape.length !== axes.length) {
    // The library's remedy would be an option that the panel does not have.
    throw new Error(
      `The kernel is ${kernel.shape.length}-D, but this smoothing needs a ${axes.length}-D one; choose another.`,
    );
  }
  warnIfCutShort(call.kernel, kernel);
  const result = await convolveAsync(array, kernel, { ...call.options, ...options });
  const { method, backend } = explain(array, kernel, call.options);
  const gain = call.options.normalizeKernel ? 1 : sumOf(kernel);
  return { kernel, result, gain, method, backend };
}

function buildKernel(wanted: KernelCall, file?: Dataset): NdArray {
  if (wanted.from === "matrix") return toArray(wanted.taps, "kernel");
  // Each builder checks its own options.
  if (wanted.from === "library") return kernels[wanted.name](wanted.options as never);
  if (!file) throw new Error("The task lacks its kernel's file.");
  return file.array;
}

function warnIfCutShort(wanted: KernelCall, { shape }: NdArray): void {
  if (wanted.from !== "library" || wanted.options.size === undefined) return;
  const cut = `Size cuts the kernel short at ${shape[0]} taps`;
  let whole: NdArray;
  try {
    whole = buildKernel({ ...wanted, options: { ...wanted.options, size: undefined } });
  } catch {
    // Only its own size can be at fault, since the smaller one was built.
    warn(`${cut}; make the kernel narrower`);
    return;
  }
  const columns = whole.shape[whole.shape.length - 1];
  const isBeyond = (index: number, length: number) => Math.abs(index - (length - 1) / 2) > shape[0] / 2;
  let [lost, total] = [0, 0];
  whole.data.forEach((tap, i) => {
    total += Math.abs(tap);
    if (isBeyond(i % columns, columns) || isBeyond(Math.floor(i / columns), whole.data.length / columns))
      lost += Math.abs(tap);
  });
  if (lost > NEGLIGIBLE_SHARE * total)
    warn(
      `${cut}, and leaves out ${Math.round((100 * lost) / total)}% of it; empty Size, or make it ${Math.max(...whole.shape)}`,
    );
}

function runVarying(call: Call & { name: "varconvolve" }, data: Dataset): Outcome {
  const { profile, width, options, length } = call;
  const coords = data.array.coords?.[0] ?? counting(length);
  const x = call.x === "wavelengths" ? coords.map((log) => 10 ** log) : coords;
  const result = varconvolve(
    x,
    data.array,
    profile,
    "x" in width ? (at: number) => widthAt(width, at) : width,
    options,
  );
  return { result, gain: 1, method: "warp" };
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
