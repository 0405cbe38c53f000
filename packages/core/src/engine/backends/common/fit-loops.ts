// The contracts of the loops of a least-squares fit. Those that fill a target may write one double past its end.
import type { Address } from "./address.js";
import type { Arena } from "./arena.js";

export interface FitRoutines {
  dotVectors(first: Address, second: Address, count: number): number;

  /** sum += factor · vector */
  addScaled(sum: Address, vector: Address, count: number, factor: number): void;

  /** amplitude · exp(−t² / 2), where t = (x − center) / sigma. The exponential is no less than e^−700. */
  fillBell(target: Address, xs: Address, count: number, amplitude: number, center: number, sigma: number): void;

  /** height · a t / (1 + b t²), where t = (x − center) / width; and that times t if `isByWidth`. */
  fillSlopes(
    target: Address,
    xs: Address,
    heights: Address,
    count: number,
    center: number,
    width: number,
    a: number,
    b: number,
    isByWidth: boolean,
  ): void;
}

export interface FitLoops {
  arena: Arena;
  routines: FitRoutines;
  close(): void;
}
