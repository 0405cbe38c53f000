// A statistic of the valid samples in a window, for any block.
import { flatten, type View } from "../../arrays/input.js";
import { sameShape, sizeOf, stridesOf } from "../../arrays/shape.js";
import type { FloatArray } from "../../arrays/types.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import type { Boundary } from "../../engine/problem/options.js";
import { rangeOf, type WindowStatistic } from "../../engine/problem/windows.js";
import { evenAxis, type WindowAxis } from "../../engine/run/windows/axis.js";
import { planWindows, runWindows, type WindowPlan } from "../../engine/run/windows/run.js";
import { flat, gapsOf, resultTypeOf, type StageOptions, viewOf } from "../stages/stage.js";
import { tooWide } from "../uneven/nodes.js";
import { type Extent, isEven, unevenAxis, windowAxisOf } from "./extents.js";

export interface Window {
  extents: Extent[];
  /** Where the window is not all of its box, 1 for each sample in it. It is row-major, in the order of the data's axes. */
  footprint?: Uint8Array;
  /** One rule for each of the data's axes. */
  boundary: readonly Boundary[];
}

/** A window that repeats the data may have this many samples. */
const LARGEST_AREA = 2 ** 25;

/** The plan for each window's last block, since a smoothing is often applied to many alike. */
const latest = new WeakMap<Window, { first: number[]; hasShares: boolean; axes: WindowAxis[]; plan: WindowPlan }>();

export function statisticOf(
  statistic: WindowStatistic,
  window: Window,
  values: View,
  first: readonly number[],
  { preserveNan = false, threads, onProgress }: Partial<StageOptions>,
): FloatArray {
  const hasShares = statistic === "sum" || statistic === "std";
  let kept = latest.get(window);
  if (kept?.hasShares !== hasShares || !sameShape(kept.plan.shape, values.shape) || !sameShape(kept.first, first)) {
    const axes = axesOf(window, values.shape, first, hasShares);
    kept = { first: [...first], hasShares, axes, plan: planWindows(values.shape, axes, window.footprint) };
    if (kept.plan.tiles === 1) latest.set(window, kept);
  }
  const isFloat32 = resultTypeOf(values) === Float32Array;
  const result = runWindows(kept.plan, { statistic, values, isFloat32, keepsGaps: preserveNan, threads, onProgress });
  for (let axis = 0; axis < window.boundary.length; axis++)
    if (window.boundary[axis] === "none") zeroEdges(result, values, axis, kept.axes[axis], preserveNan);
  return result;
}

function axesOf(
  { extents, footprint, boundary }: Window,
  shape: number[],
  first: readonly number[],
  hasShares: boolean,
): WindowAxis[] {
  const axes = shape.map((count, axis) => {
    const extent = extents.find((own) => own.axis === axis);
    if (!extent) return evenAxis(count);
    const stretch = { first: first[axis], count, boundary: boundary[axis] };
    if (footprint) return evenAxis(count, (extent.width as number) >> 1, (extent.width as number) >> 1, boundary[axis]);
    const isMostlyPadding =
      isEven(extent) && boundary[axis] === "ignore" && (extent.width as number) > Math.max(count, 64);
    return isMostlyPadding
      ? unevenAxis(extent, stretch, hasShares && !extent.trailing)
      : windowAxisOf(extent, stretch, hasShares);
  });
  if (sizeOf(axes.map(({ size }) => size)) > Math.max(LARGEST_AREA, 4 * sizeOf(shape)))
    throw tooWide(boundary.find((rule) => rule !== "ignore") ?? "ignore");
  return axes;
}

/** Under the boundary "none", an output is 0 where its window leaves the array. */
function zeroEdges(result: FloatArray, values: View, axis: number, windows: WindowAxis, keepsGaps: boolean): void {
  const { from, slide } = windows.slide(0, windows.count);
  const [start, end] = windows.ownNodes;
  const samples = flat(values);
  const [stride, length] = [stridesOf(values.shape)[axis], values.shape[axis]];
  for (let i = 0; i < windows.count; i++) {
    const [low, high] = rangeOf(slide, i);
    const { starts, places } = slide.table?.parts ?? {};
    const reached = [low, high - 1, ...(places?.subarray(starts?.[i], starts?.[i + 1]) ?? [])];
    if (reached.every((place) => from + place >= start && from + place < end)) continue;
    for (let row = windows.sampleAt(start + i) * stride; row < result.length; row += length * stride)
      for (let at = row; at < row + stride; at++) if (!(keepsGaps && Number.isNaN(samples[at]))) result[at] = 0;
  }
}

/** The block's values, with NaN at every gap. It may be the block's own view. */
export function withGapsAsNan(block: Inputs): View {
  const { values, mask, weights } = block;
  if (!mask && !weights) return values;
  const gaps = gapsOf(block);
  const data = flatten(values, resultTypeOf(values)).slice();
  for (let i = 0; i < data.length; i++) if (gaps[i]) data[i] = Number.NaN;
  return viewOf({ data, shape: values.shape });
}

/** How many valid samples each window holds, with their shares. Filled padding is not counted. */
export function countOf(window: Window, block: Inputs, first: readonly number[], threads?: number): FloatArray {
  const gaps = gapsOf(block);
  for (let i = 0; i < gaps.length; i++) gaps[i] ^= 1;
  const { shape } = block.values;
  return statisticOf("sum", window, { data: gaps, shape, stride: stridesOf(shape), offset: 0 }, first, { threads });
}
