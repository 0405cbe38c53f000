// The inner loops that are written for a plan.
import { sizeOf, stridesOf } from "../arrays/shape.js";
import type { Program } from "../codegen/program.js";
import { blockProgramOf } from "../fft/block-program.js";
import { defineCorrection } from "../methods/correction.js";
import { writeSubtraction } from "../methods/subtraction.js";
import { writeSum } from "../methods/unrolled.js";
import { lineShape, planeOf, restShape } from "./cost.js";
import { isWrittenLoop } from "./direct-loop.js";
import type { Plan } from "./plan.js";
import { MOST_WRITTEN_SUBTRACTIONS } from "./validity-way.js";

/** With more taps than this, gaps are seldom few enough to repay the writing of a correction. */
const MOST_CORRECTED_TAPS = 130;

export const sumName = (shape: readonly number[]) => `sum ${shape}`;
export const subtractionName = (shape: readonly number[]) => `subtract ${shape}`;

export function programsOf(plan: Plan): Program[] {
  const { backend, fft, joint, problem, isWritten } = plan;
  const programs: Program[] = [];
  if (fft && backend === "wasm-simd") programs.push(blockProgramOf(fft.lengths, problem.kernel, "blocks"));
  if (joint) programs.push(blockProgramOf(joint, problem.kernel, "joint"));
  if (isWritten) programs.push(tapProgramOf(plan));
  return programs;
}

function tapProgramOf({ problem, tile, loops, factors, isInPlace }: Plan): Program {
  const { shape } = problem.kernel;
  const strides = stridesOf(planeOf(tile, shape));
  const { nonZero, hasNegative } = problem.totals;
  const corrects = isInPlace && nonZero > 0 && !hasNegative && sizeOf(shape) <= MOST_CORRECTED_TAPS;
  return {
    key: `taps ${shape} ${strides} ${corrects} ${loops.map((loop) => `${loop?.name} ${loop?.axis}`)}`,
    write(define) {
      loops.forEach((loop, axis) => {
        const taps = factors ? lineShape(shape, axis) : shape;
        if (loop && isWrittenLoop(loop)) define(sumName(taps), 6, (code) => writeSum(code, taps, strides, loop));
      });
      for (const taps of factors ? [shape, restShape(shape)] : [shape]) {
        if (sizeOf(taps) <= MOST_WRITTEN_SUBTRACTIONS)
          define(subtractionName(taps), 4, (code) => writeSubtraction(code, taps, strides));
      }
      if (corrects) defineCorrection(define, shape, strides);
    },
  };
}
