// Which FITS axis each axis of an array is, and how it has been cut since it was read.
import type { AxisCut } from "@nanvolve/core/internal";
import type { Header } from "../../contents/types.js";
import { keptNumbers } from "./axes.js";
import { withCut } from "./cuts.js";

/** The FITS number of each axis that `cuts` describe. Undefined if they are not the axes of the stored shape. */
export function numbersOf(cuts: readonly AxisCut[], stored: readonly number[] | undefined): number[] | undefined {
  const numbers = stored ? keptNumbers(stored) : cuts.map((_, axis) => cuts.length - axis);
  return numbers.length === cuts.length ? numbers : undefined;
}

/** The header after those of the cuts that are even. */
export function withCuts(header: Header, cuts: readonly AxisCut[], numbers: readonly number[]): Header {
  return cuts.reduce((cut, own, axis) => (Number.isNaN(own.first) ? cut : withCut(cut, numbers[axis], own)), header);
}
