import { sizeOf } from "../arrays/shape.js";
import type { Backend } from "../backend/wasm.js";
import { LastKernel } from "../convolve/last-kernel.js";
import type { Problem, Request } from "../convolve/request.js";
import type { Method } from "../convolve/types.js";
import { ArgumentError } from "../validation/errors.js";
import { fftCost, lineShape, planeOf, transferCost } from "./cost.js";
import { type DirectLoop, directLoops } from "./direct-loop.js";
import { type Factors, factorize } from "./factorize.js";
import { type FftLayout, fftLayout, jointLengths } from "./fft-layout.js";
import { slabThickness, suitsPlaneLayout, tileShape } from "./tiling.js";
import { MOST_WRITTEN_SUBTRACTIONS, type ValidityCosts, validityCosts } from "./validity-way.js";

/** One way to cut up and sum the problem. */
export interface Strategy {
  method: Method;
  /** Outputs in a tile. Every tile has this shape, so the last on an axis may overhang the result. */
  tile: number[];
  /** Nanoseconds to sum one plane of one tile. */
  passCost: number;
  /** The other nanoseconds: for each input of a tile, for each form of the kernel in a call, and for a tile's gaps. */
  costs: { transfer: number; spectrum: number; validity: ValidityCosts };
  /** Whether the sums are many enough to repay writing loops for this kernel and tile. */
  isWritten: boolean;
  /** Whether outputs are laid out like the plane, so that plain sums need no packing. */
  isInPlace: boolean;
  /** The direct method's loop, or the separable method's for each axis that has several taps. */
  loops: (DirectLoop | undefined)[];
  factors?: Factors;
  fft?: FftLayout;
  /** The lengths of one transform over the whole tile, for its values and their validity together. */
  joint?: number[];
}

/** Below this many nanoseconds for each output, no FFT can win and none is laid out. */
const CHEAPEST_FFT = 2;

/** Writing and compiling loops takes some milliseconds, which a call with fewer products than this would feel. */
export const FEWEST_WRITTEN = 2 ** 25;

const kept = new LastKernel<readonly Strategy[]>();
/** Beside the sums of a larger kernel, planning takes no time. */
const MOST_KEPT_TAPS = 2 ** 16;

/** The strategies that the request's method allows, each with its best tile. They do not depend on the samples. */
export function strategiesFor(request: Request, backend: Backend, fewestWritten: number): readonly Strategy[] {
  const { kernel, outShape, isFloat32 } = request.problem;
  const key = `${outShape} ${kernel.shape} ${request.method} ${backend} ${isFloat32} ${fewestWritten}`;
  const known = kept.recall(key, kernel.data);
  if (known) return known;
  const strategies = workOut(request, backend, fewestWritten);
  if (kernel.data.length <= MOST_KEPT_TAPS) kept.keep(key, kernel.data, strategies);
  return strategies;
}

function workOut({ problem, method }: Request, backend: Backend, fewestWritten: number): Strategy[] {
  const { kernel, outShape, totals } = problem;
  const repaysWriting = (productsPerOutput: number) =>
    backend === "wasm-simd" && sizeOf(outShape) * productsPerOutput >= fewestWritten;
  const strategies: Strategy[] = [];
  if (method === "auto" || method === "direct") {
    const isWritten = repaysWriting(kernel.data.length);
    const loopFor = directLoops(kernel.data, kernel.shape, backend, isWritten);
    const tile = tileShape(outShape, kernel.shape, (box) => loopFor(box).cost);
    const loop = loopFor(tile);
    strategies.push(
      priced(problem, backend, { method: "direct", tile, passCost: loop.cost, isWritten, loops: [loop] }),
    );
  }
  if (method === "separable" || (method === "auto" && Math.max(...kernel.shape) < kernel.data.length)) {
    // Either tolerance is a small part of the accuracy promised, and well above the round-off in a computed kernel.
    const factors = factorize(kernel, totals.isWhole, problem.isFloat32 ? 1e-6 : 1e-11);
    const products = kernel.shape.reduce((sum, taps) => sum + taps);
    if (factors) strategies.push(separable(problem, factors, backend, repaysWriting(products)));
    else if (method === "separable") {
      throw new ArgumentError(
        "method",
        method,
        'is "separable", but the kernel is not an outer product of 1-D kernels; use "auto", "direct" or "fft"',
      );
    }
  }
  if (
    method === "fft" ||
    (method === "auto" && strategies.every(({ passCost, tile }) => passCost > CHEAPEST_FFT * sizeOf(tile)))
  ) {
    const fft = fftLayout(outShape, kernel.shape, backend);
    const { tile, passCost } = fft;
    // The FFT itself is always written. Subtracting gaps is worth writing only for few taps.
    const isWritten = kernel.data.length <= MOST_WRITTEN_SUBTRACTIONS && repaysWriting(16);
    // Sums of whole taps are rounded, and signed taps take more sums than two.
    const mayJoin = !totals.isWhole && !totals.hasNegative && repaysWriting(16);
    const joint = mayJoin ? jointLengths(fft, kernel.shape) : undefined;
    strategies.push(priced(problem, backend, { method: "fft", tile, passCost, isWritten, loops: [], fft, joint }));
  }
  return strategies;
}

function separable(problem: Problem, factors: Factors, backend: Backend, isWritten: boolean): Strategy {
  const { shape } = problem.kernel;
  const choosers = factors.vectors.map((vector, axis) =>
    directLoops(vector, lineShape(shape, axis), backend, isWritten),
  );
  const loopsFor = (tile: number[]) => {
    const box = planeOf(tile, shape);
    return shape.map((taps, axis) => {
      box[axis] = tile[axis];
      return taps > 1 ? choosers[axis](box) : undefined;
    });
  };
  const costOf = (tile: number[], loops: Strategy["loops"]) => {
    const thickness = slabThickness(tile, shape, loops[0]?.height);
    const repeats = (thickness * Math.ceil(tile[0] / thickness)) / tile[0];
    return repeats * loops.reduce((cost, loop) => cost + (loop?.cost ?? 0), 0);
  };
  const tile = tileShape(problem.outShape, shape, (box) => costOf(box, loopsFor(box)));
  const loops = loopsFor(tile);
  const first = factors.underflows ? undefined : choosers[shape.findIndex((taps) => taps > 1)];
  const strategy = { method: "separable", tile, passCost: costOf(tile, loops), isWritten, loops, factors } as const;
  return priced(problem, backend, strategy, first?.(tile).cost);
}

function priced(
  { kernel, outShape }: Problem,
  backend: Backend,
  { method, tile, passCost, isWritten, loops, factors, fft, joint }: Omit<Strategy, "costs" | "isInPlace">,
  firstPassCost = Number.POSITIVE_INFINITY,
): Strategy {
  const costs = {
    transfer: transferCost(tile, kernel.shape, outShape),
    spectrum: fft ? fftCost(fft.lengths, backend) : 0,
    validity: validityCosts(kernel.shape, tile, backend, passCost, firstPassCost, isWritten),
  };
  // Sums that may need repair are kept apart from the outputs.
  const isInPlace = !fft && !factors?.underflows && suitsPlaneLayout(tile, kernel.shape);
  return { method, tile, passCost, costs, isWritten, isInPlace, loops, factors, fft, joint };
}
