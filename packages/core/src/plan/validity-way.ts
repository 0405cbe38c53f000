import { sizeOf } from "../arrays/shape.js";
import type { Backend } from "../backend/wasm.js";
import { planeOf, scatterCost } from "./cost.js";

/** For one output of a sparse pass: looking at its samples, and each tap that meets one that is not zero. */
const SPARSE_OUTPUT = 0.6;
const SPARSE_TAP = 0.075;

/** A subtraction of more taps than this is not written out. */
export const MOST_WRITTEN_SUBTRACTIONS = 800;

/** How to find sum_valid(k); tile/validity.ts describes the ways. */
export interface ValidityWay {
  way: "dense" | "subtracted" | "mixed" | "sparse";
  cost: number;
}

/** What each way costs in a tile, whatever its gaps. A way that is not open costs Infinity. */
export interface ValidityCosts {
  dense: number;
  /** Subtracting one gap's taps: all of them, or those along every axis but the first. */
  perGap: number;
  perGapInPart: number;
  /** The pass along the first axis: in full, over no gap, and on top of that when gaps reach every sample. */
  mixedPass: number;
  sparseLeast: number;
  sparseMore: number;
  /** The share of a plane's runs of eight samples that one gap reaches. */
  reach: number;
}

/** `firstPassCost` is Infinity unless the kernel has factors and none of its taps underflow. */
export function validityCosts(
  shape: readonly number[],
  tile: readonly number[],
  backend: Backend,
  passCost: number,
  firstPassCost: number,
  isWritten: boolean,
): ValidityCosts {
  const perGap = (taps: readonly number[]) =>
    isWritten && sizeOf(taps) <= MOST_WRITTEN_SUBTRACTIONS ? 3 + 0.2 * sizeOf(taps) : scatterCost(taps, backend);
  const first = shape.findIndex((length) => length > 1);
  const rest = shape.slice(first + 1);
  const canMix = Number.isFinite(firstPassCost) && sizeOf(rest) > 1;
  const canSkip = canMix && backend === "wasm-simd" && tile[first] >= 2;
  return {
    dense: passCost,
    perGap: perGap(shape),
    perGapInPart: canMix ? perGap(rest) : 0,
    mixedPass: canMix ? firstPassCost : Number.POSITIVE_INFINITY,
    sparseLeast: canSkip ? SPARSE_OUTPUT * sizeOf(tile) : Number.POSITIVE_INFINITY,
    sparseMore: canSkip ? SPARSE_TAP * sizeOf(tile) * (shape[first] + 1) : 0,
    reach: canSkip ? (sizeOf(rest) * (1 + 7 / rest[rest.length - 1])) / sizeOf(planeOf(tile, shape)) : 0,
  };
}

/** The cheapest way, in a tile with this many missing samples at random. */
export function validityWay(costs: ValidityCosts, missing: number): ValidityWay {
  const subtracted = missing * costs.perGap;
  const mixed = missing * costs.perGapInPart + costs.mixedPass;
  const sparse =
    missing * costs.perGapInPart + costs.sparseLeast + costs.sparseMore * (1 - Math.exp(-costs.reach * missing));
  const cost = Math.min(subtracted, costs.dense, mixed, sparse);
  if (cost === subtracted) return { way: "subtracted", cost };
  if (cost === costs.dense) return { way: "dense", cost };
  return { way: cost === mixed ? "mixed" : "sparse", cost };
}
