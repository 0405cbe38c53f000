// What the planner knows of a back end. Costs are in the nanoseconds of cost.ts.
import type { DirectLoop, DirectLoopModel } from "./direct-loop.js";

export type BackendName = "wasm-simd" | "javascript";

export interface Capabilities {
  readonly name: BackendName;
  /** The neighbours in a row that its loops take as one vector. */
  readonly lanes: number;
  /** The direct loop that takes any taps over any box of outputs. `density` is the share of taps that are not zero. */
  generalLoop(shape: readonly number[], box: readonly number[], density: number): DirectLoop;
  /** The direct loops that are quicker for some taps. Of two that cost the same, the earlier is taken. */
  readonly specialLoops: readonly DirectLoopModel[];
  /** An FFT's length is a power of two times one of these. */
  readonly fftOddFactors: readonly number[];
  /** Forward, multiply and backward for a pair of blocks. */
  fftCost(lengths: readonly number[]): number;
  /** Adding one sample's taps to the sums, or subtracting them, by a generated loop if the plan has one. */
  scatterCost(shape: readonly number[], isGenerated?: boolean): number;
  /** For each output of a pass that skips zeros: looking at its samples, and each tap that meets one. */
  readonly sparseCosts?: { output: number; tap: number };
  /** Present if it can generate loops for a plan. Only then has it the joint FFT, and the correction for few gaps. */
  readonly generation?: {
    /** A call with fewer products than this would feel the time that generating and compiling take. */
    fewestProducts: number;
    /** A subtraction of more taps than this is not generated. */
    mostSubtractedTaps: number;
  };
}
