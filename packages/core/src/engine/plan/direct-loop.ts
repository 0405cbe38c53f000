// Chooses among a back end's inner loops for one pass of a direct sum.

import { isSymmetric, totalsOf } from "../problem/taps.js";
import type { Capabilities, DirectLoop } from "./capabilities.js";
import { lowRankOf } from "./low-rank.js";

/** Gives the cheapest loop for one pass of these taps over any box of outputs. In float32 there may be none, which costs Infinity. */
export function directLoops(
  taps: Float64Array,
  shape: readonly number[],
  backend: Capabilities,
  mayGenerate: boolean,
  inSingles: boolean,
  mayInterpolate: boolean,
): (box: readonly number[]) => DirectLoop {
  const { nonZero, hasNegative, isSigned } = totalsOf(taps);
  // With no positive tap, the special loops would sum zeros to −0.
  const isOrdinary = nonZero > 0 && (isSigned || !hasNegative);
  const models = (isOrdinary && (inSingles ? backend.singleLoops : backend.specialLoops)) || [];
  const line = shape.includes(taps.length) ? shape.indexOf(taps.length) : undefined;
  const isBox = line !== undefined && taps[1] > 0 && taps.subarray(1, -1).every((tap) => tap === taps[1]);
  const pass = {
    shape,
    symmetricAxis: isSymmetric(taps) ? line : undefined,
    boxAxis: isBox ? line : undefined,
    lowRank: mayInterpolate && models.length > 0 ? lowRankOf(taps) : undefined,
    mayGenerate,
  };
  return (box) => {
    let best = backend.generalLoop(shape, box, nonZero / taps.length);
    if (inSingles) best.cost = Number.POSITIVE_INFINITY;
    for (const model of models) for (const loop of model.offers(pass, box)) if (loop.cost < best.cost) best = loop;
    return best;
  };
}
