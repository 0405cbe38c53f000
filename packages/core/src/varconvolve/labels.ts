// The labels of a result of `varconvolve`.
import type { ArrayInput } from "../arrays/types.js";
import { mixesSky, shiftedAxis, treatmentIn } from "../labels/convolved.js";
import { derive, withLabels } from "../labels/derive.js";
import { labelsOf } from "../labels/input.js";
import { regrid } from "../labels/regrid.js";
import type { VarconvolveOptions, VarconvolveResult, VaryingKernel, VaryingWidth } from "./types.js";

export function historyOf(kernel: VaryingKernel, width: VaryingWidth, options: VarconvolveOptions): string {
  const power = typeof width === "object" && "resolvingPower" in width && `resolving power ${width.resolvingPower}`;
  const size = power || (typeof width === "number" ? `width ${width}` : "varying width");
  const treatment = treatmentIn(options, ["boundary", "gaps", "mode", "method", "oversample"]);
  return `varconvolve: ${[`${typeof kernel === "string" ? kernel : "kernel"} of ${size}`, ...treatment].join("; ")}`;
}

/** The result keeps the coordinates of y, since x may be in another unit. An axis that only counts samples takes x. */
export function withLabelsOf(
  y: ArrayInput,
  x: Float64Array,
  result: VarconvolveResult,
  history: string,
): VarconvolveResult {
  let labels = labelsOf(y, [x.length], "y");
  const { length } = result.x;
  const [info] = labels.axisInfo;
  if (length !== x.length) {
    const first = length < x.length ? x.indexOf(result.x[0]) : 0 - result.x.indexOf(x[0]);
    const isOwn = labels.coords[0].every((coordinate, i) => coordinate === x[i]);
    labels = regrid(labels, [{ ...shiftedAxis(labels.coords[0], first, length), ...(isOwn && { coords: result.x }) }]);
  }
  if (info.kind === "index") labels = { ...labels, coords: [result.x], axisInfo: [{ ...info, kind: "number" }] };
  const beam = mixesSky(labels, [0]) || Array.isArray(labels.beam) ? "stale" : undefined;
  return { ...withLabels(result, derive(labels, { history, beam })), x: result.x };
}
