// What diffusion cannot do.
import { formatShape } from "../../arrays/shape.js";
import { ArgumentError } from "../../validation/errors.js";
import { call, option, say, type Words } from "../../validation/messages.js";

/** This is a sigma of some 20,000 samples along one axis. Past it, round-off would spoil the sum. */
const FASTEST_RATE = 1e9;
/** Five doubles for each cell must fit WebAssembly's memory. */
const MOST_CELLS = 80_000_000;

export const KEEP = say`use ${option("gaps", "keep")}`;
const REBIN = say`${call("rebin")} first`;

export const refusal = (fault: string, ...remedies: Words[]) =>
  new ArgumentError("gaps", "barrier", `is "barrier", which ${fault}`, ...(remedies.length > 0 ? remedies : [KEEP]));

export function checkRate(rate: number): void {
  if (!(rate <= FASTEST_RATE))
    throw refusal("cannot diffuse over a width of tens of thousands of cells", "check the width's unit", REBIN);
}

export function checkCells(count: number): void {
  if (count > MOST_CELLS)
    throw refusal("cannot hold a plane of this many cells", say`use ${call("smoothFile")}`, REBIN);
}

export function infiniteSample(value: number, index: readonly number[]): ArgumentError {
  const rule = say`holds ${value} at ${formatShape(index)}, which ${option("gaps", "barrier")} would spread through its whole basin`;
  return new ArgumentError("data", value, rule, "mask it");
}
