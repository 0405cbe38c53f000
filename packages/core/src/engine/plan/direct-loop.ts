// Chooses among a back end's inner loops for one pass of a direct sum.

import { isSymmetric, totalsOf } from "../problem/taps.js";
import type { Capabilities } from "./capabilities.js";

/** A chosen loop, as plain data. */
export interface DirectLoop {
  /** Its entry in the back end's table. */
  name: string;
  /** The loop slides along this axis, over `height` rows or vectors at a time. */
  axis: number;
  height: number;
  cost: number;
}

/** The taps of one pass. */
export interface PassTaps {
  shape: readonly number[];
  /** The axis that all the taps lie along, if they are a symmetric line. */
  symmetricAxis?: number;
  /** Whether the call is large enough to have loops generated for it. */
  mayGenerate: boolean;
}

/** One entry of a back end's table of loops. */
export interface DirectLoopModel {
  readonly name: string;
  /** The ways in which it can sum these taps over a box of outputs, each with its cost. */
  offers(taps: PassTaps, box: readonly number[]): DirectLoop[];
}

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
