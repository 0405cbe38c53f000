// What `rebin` and `collapse` share: from blocks and weights to a result, with its companions and labels.

import type { View } from "../arrays/input.js";
import { outerProduct } from "../arrays/outer-product.js";
import { positionOf, stridesOf } from "../arrays/shape.js";
import type { ArrayInput, FloatArray, NdArray } from "../arrays/types.js";
import type { ErrorOptions } from "../convolve/options.js";
import type { Blocks } from "../engine/backends/common/stack.js";
import { lazily } from "../engine/caches/once.js";
import type { Inputs } from "../engine/problem/inputs.js";
import { COMPANION_NAMES, COMPANIONS, type Companions, companionsOf } from "../labels/companions.js";
import { withFields } from "../labels/copies.js";
import { completesCycle } from "../labels/cycles.js";
import { derive, type LabelChange, withLabels } from "../labels/derive.js";
import { periodOfValues } from "../labels/directions.js";
import { regrid } from "../labels/regrid.js";
import type { Labels } from "../labels/types.js";
import { noiseOf } from "../smooth/stages/noise.js";
import { resultTypeOf } from "../smooth/stages/stage.js";
import { unitVectorsOf, writeDirections } from "../smooth/statistics/angles.js";
import { measurementOf } from "../variance/arguments.js";
import { binned } from "../variance/memory.js";
import { type AxisBlocks, changeByBlocks } from "./axis-blocks.js";
import { sumBlocks } from "./block-sums.js";

/** One axis by its name or number, or a list of them. */
export type Axes = string | number | readonly (string | number)[];

/** A factor in each sample's weight, row-major over these axes. */
export interface Weight {
  axes: readonly number[];
  data: Float64Array;
}

export interface BinningRecipe {
  /** For each axis that is binned. */
  blocks: (AxisBlocks | undefined)[];
  /** Whether those axes are dropped, each being one block. */
  drops: boolean;
  weights: Weight[];
  isMean: boolean;
  change: LabelChange;
}

/** A call that is planned from labels alone. */
export interface Binning {
  /** The result's. */
  labels(): Labels;
  givesVariance: boolean;
  /** Where the blocks start. */
  starts: Blocks;
  /** Whether the binned axes are dropped. */
  drops: boolean;
  /** Bins a part of the array that holds whole blocks, and whose first sample has the index `first`. */
  run(block: Inputs & Companions<View>, first: readonly number[]): NdArray & Companions;
}

export function binningOf(labels: Labels, recipe: BinningRecipe, options: ErrorOptions): Binning {
  const { blocks, drops, isMean, change } = recipe;
  const factors = labels.shape.map((_, axis) => blocks[axis]?.factor ?? 1);
  const axes = [...factors.keys()].filter((axis) => blocks[axis]);
  const noise = noiseOf(labels, options.correlation, {
    axes,
    summing: () => ({ blocks: factors, starts: blocks.map((own) => own?.starts) }),
    wraps: (axis) => completesCycle(labels.coords[axis], labels.axisInfo[axis]),
  });
  const hasVariance = options.variance !== undefined && options.variance !== false;
  const givesVariance = hasVariance && noise.correlation !== "unknown";
  const weights = lazily(() => productOf(recipe.weights, labels.shape));
  const starts = blocks.map((own) => own?.starts);

  return {
    givesVariance,
    starts,
    drops,
    labels() {
      const isAsBeam = noise.isOfBeam && axes.every((axis) => labels.axisInfo[axis].role !== "sky");
      const before = drops ? noise.correlation : binned(noise.correlation, labels, factors);
      const changes = blocks.map((own, axis) => own && changeByBlocks(labels, axis, own, drops));
      const after = regrid(withFields(labels, { correlation: before }), changes);
      const history = hasVariance ? `${change.history}; ${noise.words}` : change.history;
      const along = labels.axisInfo.flatMap(({ name }, axis) => (blocks[axis] ? name : []));
      const method = { along, statistic: recipe.isMean ? "mean" : "sum" };
      return derive(
        after,
        withFields(change, { history, method, correlation: isAsBeam ? ("beam" as const) : after.correlation }),
      );
    },
    run(given, first) {
      const { values } = given;
      const within = starts.map((own, axis) => own && startsWithin(own, first[axis], values.shape[axis]));
      const w =
        recipe.weights.length > 0
          ? { ...weights(), shape: values.shape, offset: positionOf(first, weights().stride) }
          : undefined;
      const { block, finish } = noise.prepare(
        { values, ...(w && { weights: w }), ...(givesVariance && { variance: given.variance }) },
        first,
      );
      const isFloat32 = resultTypeOf(values) === Float32Array;
      const found = sumBlocks(values, within, { isMean, isFloat32, weights: w, variance: block.variance });
      const kept = drops ? found.shape.filter((_, axis) => !blocks[axis]) : found.shape;
      const shaped = (data: FloatArray): NdArray => ({ data, shape: kept.length > 0 ? [...kept] : [1] });
      const result: NdArray & Companions = shaped(found.data);
      const period = isMean ? periodOfValues(labels) : 0;
      if (period) {
        const [x, y] = unitVectorsOf(values, period).map(
          (part) => sumBlocks(part, within, { isMean, isFloat32: false, weights: w }).data,
        );
        writeDirections(x, y, period, result.data, found.variance);
      }
      for (const name of COMPANION_NAMES) {
        const rule = COMPANIONS[name].binned;
        if (rule === "propagated" && found.variance) result[name] = shaped(found.variance);
        if (rule === "propagated" || !given[name]) continue;
        const { data } = sumBlocks(given[name], within, { isMean: true, isFloat32 });
        result[name] = shaped(data.map((share) => (rule === "any" ? Number(share > 0) : share || 0)));
      }
      return finish(result);
    },
  };
}

function startsWithin(starts: Int32Array, first: number, length: number): Int32Array {
  if (length === starts[starts.length - 1]) return starts;
  return starts.slice(starts.indexOf(first), starts.indexOf(first + length) + 1).map((start) => start - first);
}

/** The weights as one array, which has no stride along the axes that none depends on. */
function productOf(weights: readonly Weight[], shape: number[]): View {
  const axes = weights.flatMap((weight) => weight.axes);
  const { data } = outerProduct(weights.map((weight) => ({ data: weight.data, shape: [weight.data.length] })));
  const strides = stridesOf(axes.map((axis) => shape[axis]));
  return { data, shape, stride: shape.map((_, axis) => strides[axes.indexOf(axis)] ?? 0), offset: 0 };
}

/** Bins a whole array in memory. */
export function applyBinning<Options extends ErrorOptions>(
  array: ArrayInput,
  options: Options,
  plan: (labels: Labels, options: Options, isPlain: boolean) => Binning,
): NdArray {
  const { inputs, labels, isPlain } = measurementOf(array, options, "array");
  const binning = plan(labels, withFields(options, { variance: inputs.variance }), isPlain);
  const others = companionsOf(array, labels.shape, "array");
  const result = binning.run(
    Object.assign(others, inputs),
    labels.shape.map(() => 0),
  );
  if (!isPlain) return withLabels(result, binning.labels());
  const correlation = result.variance && binning.labels().correlation;
  return correlation ? Object.assign(result, { correlation }) : result;
}
