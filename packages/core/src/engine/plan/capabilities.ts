// What the planner knows of a back end. Costs are in the nanoseconds of cost.ts.

import type { LowRank } from "./low-rank.js";

export type BackendName = "wasm-simd" | "javascript";

export interface Capabilities {
  readonly name: BackendName;
  /** The neighbours in a row that its loops take as one vector. */
  readonly lanes: number;
  /** The direct loop that takes any taps over any box of outputs. `density` is the share of taps that are not zero. */
  generalLoop(shape: readonly number[], box: readonly number[], density: number): DirectLoop;
  /** The direct loops that are quicker for some taps. Of two that cost the same, the earlier is taken. */
  readonly specialLoops: readonly DirectLoopModel[];
  /** Generated loops that sum in float32, on twice the lanes. */
  readonly singleLoops?: readonly DirectLoopModel[];
  /** Whether it has the one sweep for a box and its gaps. */
  readonly sweepsBoxes?: boolean;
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
  /** The same, if they are a line that is flat but for its two ends. */
  boxAxis?: number;
  /** Present if they are a smooth line, and may be matched to nearly all their digits instead of all. */
  lowRank?: LowRank;
  /** Whether the call is large enough to have loops generated for it. */
  mayGenerate: boolean;
}

/** One entry of a back end's table of loops. */
export interface DirectLoopModel {
  readonly name: string;
  /** The ways in which it can sum these taps over a box of outputs, each with its cost. */
  offers(taps: PassTaps, box: readonly number[]): DirectLoop[];
}
