// Chooses among a back end's inner loops for one pass of a direct sum.

import { isSymmetric, totalsOf } from "../problem/taps.js";
import type { Capabilities, DirectLoop } from "./capabilities.js";

/** Gives the cheapest loop for one pass of these taps over any box of outputs. */
export function directLoops(
  taps: Float64Array,
  shape: readonly number[],
  backend: Capabilities,
  mayGenerate: boolean,
): (box: readonly number[]) => DirectLoop {
  const { nonZero, hasNegative, isSigned } = totalsOf(taps);
  // With no positive tap, the special loops would sum zeros to −0.
  const models = nonZero > 0 && (isSigned || !hasNegative) ? backend.specialLoops : [];
  const line = isSymmetric(taps) ? shape.indexOf(taps.length) : -1;
  const pass = { shape, symmetricAxis: line < 0 ? undefined : line, mayGenerate };
  return (box) => {
    let best = backend.generalLoop(shape, box, nonZero / taps.length);
    for (const model of models) for (const loop of model.offers(pass, box)) if (loop.cost < best.cost) best = loop;
    return best;
  };
}
