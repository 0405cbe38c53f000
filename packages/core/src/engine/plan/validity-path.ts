import { sizeOf } from "../../arrays/shape.js";
import { paddedShapeOf } from "../problem/shapes.js";
import type { Capabilities } from "./capabilities.js";

/** Correcting the sums around a gap costs as much as this many more taps, and a tap as much as dividing this many outputs. */
const CORRECTED_GAP = 8;
const CORRECTED_TAP = 1.25;

/** How to find sum_valid(k); tile/validity.ts describes the paths. */
export interface ValidityPath {
  path: "dense" | "subtracted" | "mixed" | "sparse";
  cost: number;
}

/** What each path costs in a tile, whatever its gaps. A path that is not open costs Infinity. */
export interface ValidityCosts {
  dense: number;
  /** Subtracting one gap's taps: all of them, or those along every axis but the first. */
  perGap: number;
  perGapInPart: number;
  /** The pass along the first axis: in full, over no gap, and on top of that when gaps reach every sample. */
  mixedPass: number;
  sparseLeast: number;
  sparseMore: number;
  /** The share of a padded tile's runs of four vectors that one gap reaches. */
  reach: number;
  /** Correcting only the sums that one gap reaches, counted in outputs divided. */
  perCorrectedGap: number;
}

/** `firstPassCost` is Infinity unless the kernel has factors and none of its taps underflow. */
export function validityCosts(
  shape: readonly number[],
  tile: readonly number[],
  backend: Capabilities,
  passCost: number,
  firstPassCost: number,
  isGenerated: boolean,
): ValidityCosts {
  const perGap = (taps: readonly number[]) => backend.scatterCost(taps, isGenerated);
  const first = shape.findIndex((length) => length > 1);
  const rest = shape.slice(first + 1);
  const canMix = Number.isFinite(firstPassCost) && sizeOf(rest) > 1;
  const sparse = canMix && tile[first] >= 2 ? backend.sparseCosts : undefined;
  return {
    dense: passCost,
    perCorrectedGap: (CORRECTED_GAP + sizeOf(shape)) * CORRECTED_TAP,
    perGap: perGap(shape),
    perGapInPart: canMix ? perGap(rest) : 0,
    mixedPass: canMix ? firstPassCost : Number.POSITIVE_INFINITY,
    sparseLeast: sparse ? sparse.output * sizeOf(tile) : Number.POSITIVE_INFINITY,
    sparseMore: sparse ? sparse.tap * sizeOf(tile) * (shape[first] + 1) : 0,
    reach: sparse
      ? (sizeOf(rest) * (1 + (4 * backend.lanes - 1) / rest[rest.length - 1])) / sizeOf(paddedShapeOf(tile, shape))
      : 0,
  };
}

/** The cheapest path, in a tile with this many missing samples at random. */
export function validityPath(costs: ValidityCosts, missing: number): ValidityPath {
  const subtracted = missing * costs.perGap;
  const mixed = missing * costs.perGapInPart + costs.mixedPass;
  const sparse =
    missing * costs.perGapInPart + costs.sparseLeast + costs.sparseMore * (1 - Math.exp(-costs.reach * missing));
  const cost = Math.min(subtracted, costs.dense, mixed, sparse);
  if (cost === subtracted) return { path: "subtracted", cost };
  if (cost === costs.dense) return { path: "dense", cost };
  return { path: cost === mixed ? "mixed" : "sparse", cost };
}
