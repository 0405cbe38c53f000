import { sizeOf } from "../../arrays/shape.js";
import { ArgumentError } from "../../validation/errors.js";
import type { Tiling } from "../problem/geometry.js";
import type { Method } from "../problem/options.js";
import type { Problem } from "../problem/problem.js";
import { lineShape, paddedShapeOf } from "../problem/shapes.js";
import { BOX_COSTS, type Box, boxOf, boxTile } from "./boxes.js";
import type { Capabilities, DirectLoop } from "./capabilities.js";
import { transferCost } from "./cost.js";
import { directLoops } from "./direct-loop.js";
import { type Factors, factorize } from "./factorize.js";
import { type FftLayout, fftLayout, jointLengths } from "./fft-layout.js";
import { fftSinglesOf, type Singles, singlesOf } from "./singles.js";
import { slabThickness, suitsPaddedOutputs, tileShape } from "./tiling.js";
import { type ValidityCosts, validityCosts } from "./validity-path.js";

/** One way to cut up and sum the problem. */
export interface Strategy extends Pick<Tiling, "tile" | "hasPaddedOutputs"> {
  method: Method;
  /** Nanoseconds to sum one padded tile of one tile. */
  passCost: number;
  /** The other nanoseconds: for each input of a tile, for each form of the kernel in a call, and for a tile's gaps. */
  costs: { transfer: number; spectrum: number; validity: ValidityCosts };
  /** Whether the sums are many enough to repay generating loops for this kernel and tile. */
  isGenerated: boolean;
  /** The direct method's loop, or the separable method's for each axis that has several taps. */
  loops: (DirectLoop | undefined)[];
  /** The separable method sums with these, and the FFT repairs with them. */
  factors?: Factors;
  singles?: Singles;
  box?: Box;
  fft?: FftLayout;
  /** The lengths of one transform over the whole tile, for its values and their validity together. */
  joint?: number[];
}

/** Below this many nanoseconds for each output, no FFT can win and none is laid out. */
const CHEAPEST_FFT = 2;
/** An FFT in float32 has a second program to generate. It counts as this many products for each output. */
const SINGLE_FFT_PRODUCTS = 128;

/** Fewer outputs than this gain little from float32, and so keep the digits of float64. */
const FEWEST_SINGLES = 4096;

/** The strategies that the method allows, each with its best tile. They do not depend on the samples. */
export function strategiesFor(
  problem: Problem,
  method: "auto" | Method,
  backend: Capabilities,
  fewestGenerated: number,
): Strategy[] {
  const { kernel, outShape, totals } = problem;
  const repaysGenerating = (productsPerOutput: number) =>
    backend.generation !== undefined && sizeOf(outShape) * productsPerOutput >= fewestGenerated;
  const strategies: Strategy[] = [];
  if (method === "auto" || method === "direct")
    strategies.push(...directly(problem, undefined, backend, repaysGenerating(kernel.data.length)));
  const mayFactorize =
    method === "separable" || (method !== "direct" && Math.max(...kernel.shape) < kernel.data.length);
  // Either tolerance is a small part of the accuracy promised, and well above the round-off in a computed kernel.
  const factors = mayFactorize ? factorize(kernel, totals.isWhole, problem.isFloat32 ? 1e-6 : 1e-11) : undefined;
  if (method === "separable" || method === "auto") {
    const products = kernel.shape.reduce((sum, taps) => sum + taps);
    if (factors) strategies.push(...directly(problem, factors, backend, repaysGenerating(products)));
    else if (method === "separable") {
      throw new ArgumentError(
        "method",
        method,
        'is "separable", but the kernel is not an outer product of 1-D kernels',
        'use "auto", "direct" or "fft"',
      );
    }
  }
  const box = backend.sweepsBoxes && method !== "fft" ? boxOf(problem, factors) : undefined;
  if (box) {
    const tile = boxTile(problem, box);
    const { across, along, leadIn } = BOX_COSTS;
    const rows = box.across.taps > 1 ? across + (leadIn * box.across.taps) / tile[box.axis] : 0;
    const passCost = sizeOf(tile) * (rows + along);
    const swept = { tile, passCost, isGenerated: false, loops: [], box };
    strategies.push(priced(problem, backend, { method: factors ? "separable" : "direct", ...swept }));
  }
  if (
    method === "fft" ||
    (method === "auto" && strategies.every(({ passCost, tile, box }) => box || passCost > CHEAPEST_FFT * sizeOf(tile)))
  ) {
    const fft = fftLayout(outShape, kernel.shape, backend);
    const { tile, passCost } = fft;
    // The FFT itself is always generated. Subtracting gaps is worth generating only for few taps.
    const isGenerated = kernel.data.length <= (backend.generation?.mostSubtractedTaps ?? 0) && repaysGenerating(16);
    // Sums of whole taps are rounded, and signed taps take more sums than two.
    const mayJoin = !totals.isWhole && !totals.hasNegative && repaysGenerating(16);
    const joint = mayJoin ? jointLengths(fft, kernel.shape, backend) : undefined;
    strategies.push(
      priced(problem, backend, { method: "fft", tile, passCost, isGenerated, loops: [], factors, fft, joint }),
    );
    const inSingles = problem.isFloat32 && backend.singleLoops && repaysGenerating(SINGLE_FFT_PRODUCTS);
    const fours = inSingles ? fftLayout(outShape, kernel.shape, backend, 4) : undefined;
    const singles = fours && fftSinglesOf(problem, fours);
    if (fours && singles) {
      // A tile that is not summed in float32 takes its blocks two at a time.
      const own = { tile: fours.tile, passCost: 2 * fours.passCost, isGenerated: false, loops: [], factors, singles };
      strategies.push(priced(problem, backend, { method: "fft", ...own, fft: fours }));
    }
  }
  return strategies;
}

/** The direct method, or with `factors` the separable one; and the same in float32, if that is open to it. */
function directly(
  problem: Problem,
  factors: Factors | undefined,
  backend: Capabilities,
  isGenerated: boolean,
): Strategy[] {
  const { kernel, outShape, totals } = problem;
  const { shape } = kernel;
  const pricer = (inSingles: boolean) => {
    // Under taps of both signs, the slightest mismatch would pass for a gap.
    const mayInterpolate = factors !== undefined && isGenerated && !inSingles && !totals.hasNegative;
    const choosers = (factors?.vectors ?? [kernel.data]).map((taps, axis) =>
      directLoops(taps, factors ? lineShape(shape, axis) : shape, backend, isGenerated, inSingles, mayInterpolate),
    );
    const passOver = (tile: number[]) => {
      const box = paddedShapeOf(tile, shape);
      const loops = factors
        ? shape.map((taps, axis) => {
            box[axis] = tile[axis];
            return taps > 1 ? choosers[axis](box) : undefined;
          })
        : [choosers[0](tile)];
      const thickness = factors ? slabThickness(tile, shape, loops[0]?.height) : tile[0];
      const repeats = (thickness * Math.ceil(tile[0] / thickness)) / tile[0];
      return { loops, passCost: repeats * loops.reduce((cost, loop) => cost + (loop?.cost ?? 0), 0) };
    };
    const tile = tileShape(outShape, shape, backend.lanes, (box) => passOver(box).passCost, inSingles ? 1 / 2 : 1);
    return { choosers, passOver, tile };
  };
  const doubles = pricer(false);
  const first = factors && !factors.underflows ? doubles.choosers[shape.findIndex((taps) => taps > 1)] : undefined;
  const method = factors ? "separable" : "direct";
  const over = (tile: number[], singles?: Singles) =>
    priced(
      problem,
      backend,
      { method, tile, ...doubles.passOver(tile), isGenerated, factors, singles },
      first?.(tile).cost,
    );
  const isLarge = isGenerated || sizeOf(outShape) >= FEWEST_SINGLES;
  if (!problem.isFloat32 || !isLarge || kernel.data.length === 1) return [over(doubles.tile)];
  const { passOver, tile } = pricer(true);
  // Addresses count doubles, so the last slab of floats must start at an even row.
  if (factors && slabThickness(tile, shape) < tile[0]) tile[0] += tile[0] % 2;
  const { loops, passCost } = passOver(tile);
  const singles = Number.isFinite(passCost) ? singlesOf(problem, tile, loops, passCost, factors) : undefined;
  return singles ? [over(doubles.tile), over(tile, singles)] : [over(doubles.tile)];
}

function priced(
  { kernel, outShape }: Problem,
  backend: Capabilities,
  {
    method,
    tile,
    passCost,
    isGenerated,
    loops,
    factors,
    singles,
    box,
    fft,
    joint,
  }: Omit<Strategy, "costs" | "hasPaddedOutputs">,
  firstPassCost = Number.POSITIVE_INFINITY,
): Strategy {
  const costs = {
    transfer: transferCost(tile, kernel.shape, outShape, singles ? 1 / 2 : 1),
    spectrum: fft ? backend.fftCost(fft.lengths) : 0,
    validity: validityCosts(kernel.shape, tile, backend, passCost, firstPassCost, isGenerated),
  };
  // Sums that may need repair are kept apart from the outputs.
  const hasPaddedOutputs = !fft && !singles && !box && !factors?.underflows && suitsPaddedOutputs(tile, kernel.shape);
  return { method, tile, passCost, costs, isGenerated, hasPaddedOutputs, loops, factors, singles, box, fft, joint };
}
