// astropy's `convolve`, on the engine.
import { type Boundary, convolve, type NdArray } from "@nanvolve/core";
import { ArgumentError, choice, formatShape, hasGaps, literal, option, pad, say, warn } from "@nanvolve/core/internal";
import type { Exchange } from "../exchange/wire.js";
import {
  type AstropyCall,
  cannotInterpolate,
  checkRanks,
  fault,
  hasInfinity,
  LEAST_SUM,
  scaled,
  sumOf,
  unnormalisable,
} from "./rules.js";

export function astropyConvolve(
  { data, kernel, options }: AstropyCall<{ normalizeKernel: boolean }>,
  { roomFor }: Exchange,
): NdArray {
  const { fillValue, normalizeKernel, preserveNan } = options;
  if (options.boundary === "none") throw new ArgumentError("boundary", "none", 'is "none"', say`pass ${literal(null)}`);
  const boundary = choice("boundary", options.boundary ?? "none", ["fill", "wrap", "extend", "none"] as const);
  const fillsGaps = choice("nanTreatment", options.nanTreatment, ["interpolate", "fill"]) === "fill";
  checkShapes(data, kernel, boundary);

  const sum = sumOf(kernel);
  const isTooSmall = sum < LEAST_SUM || Math.abs(sum) <= options.normalizationZeroTol;
  const interpolates = !fillsGaps && ((boundary === "fill" && Number.isNaN(fillValue)) || hasGaps(data));
  if (isTooSmall && interpolates) throw cannotInterpolate(sum);
  if (isTooSmall && normalizeKernel) throw unnormalisable(sum);
  const taps = normalizeKernel ? scaled(kernel, sum) : kernel;

  if (fillsGaps && Number.isNaN(fillValue)) return spreadingNan(data, taps, boundary, preserveNan);
  const nanTreatment = interpolates ? "renormalize" : fillsGaps ? "fill" : "propagate";
  const result = convolve(data, taps, {
    boundary,
    fillValue,
    nanTreatment,
    preserveNan,
    out: roomFor(Float64Array, data.data.length),
  });
  if (!interpolates || !hasGaps(result)) return result;
  const isBounded = !hasInfinity(data);
  let hasHoles = false;
  for (let i = 0; i < result.data.length; i++) {
    if (!Number.isNaN(result.data[i])) continue;
    // Where a window has no weight, astropy keeps its central sample.
    if (Number.isFinite(data.data[i]) && isBounded) result.data[i] = data.data[i] * (normalizeKernel ? 1 : sum);
    else hasHoles = true;
  }
  if (hasHoles && !preserveNan)
    warn(
      "unfilled-gaps",
      "the result still has NaN, where a gap is wider than the kernel",
      "use a larger kernel to fill it",
    );
  return result;
}

function checkShapes(data: NdArray, kernel: NdArray, boundary: Boundary): void {
  const shape = formatShape(kernel.shape);
  if (kernel.shape.some((length) => length % 2 === 0))
    throw fault(
      "kernel-size",
      `Kernel size must be odd on every axis, but is ${shape}`,
      "use nanvolve.convolve, which takes any size",
    );
  checkRanks(data, kernel);
  if (boundary === "none" && kernel.shape.some((length, axis) => length > data.shape[axis]))
    throw fault(
      "kernel-size",
      say`${option("boundary")} is ${literal(null)}, but the kernel, ${shape}, is larger than the array`,
      "use another boundary",
    );
}

/** With gaps that are filled with NaN, the padding is NaN too. */
function spreadingNan(data: NdArray, kernel: NdArray, boundary: Boundary, preserveNan: boolean): NdArray {
  if (boundary !== "fill") return convolve(data, kernel, { boundary, preserveNan, nanTreatment: "propagate" });
  const reach = kernel.shape.map((length) => length >> 1);
  const shape = data.shape.map((length, axis) => length + 2 * reach[axis]);
  return convolve(pad(data, shape, reach, Number.NaN), kernel, {
    mode: "valid",
    preserveNan,
    nanTreatment: "propagate",
  });
}
