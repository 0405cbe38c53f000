// The inner loops that are generated for a plan.

import { sizeOf, stridesOf } from "../../../arrays/shape.js";
import type { Plan } from "../../plan/plan.js";
import type { Singles } from "../../plan/singles.js";
import { lineShape, paddedShapeOf, restShape } from "../../problem/shapes.js";
import type { Define, Program } from "./codegen/program.js";
import { blockProgramOf } from "./fft/block-program.js";
import { defineCorrection } from "./loops/correction.js";
import { emitSubtraction, MOST_SUBTRACTED_TAPS, subtractionName } from "./loops/subtraction.js";
import { entryOf } from "./loops/table.js";

/** With more taps than this, gaps are seldom few enough to repay generating a correction. */
const MOST_CORRECTED_TAPS = 130;

export function programsOf(plan: Plan): Program[] {
  const { fft, joint, problem, isGenerated, singles } = plan;
  const programs: Program[] = [];
  if (fft) programs.push(blockProgramOf(fft.lengths, problem.kernel, "blocks"));
  if (joint) programs.push(blockProgramOf(joint, problem.kernel, "joint"));
  if (isGenerated) programs.push(tapProgramOf(plan));
  if (singles && (fft || isGenerated))
    programs.push(fft ? blockProgramOf(fft.lengths, problem.kernel, "singles") : singlesProgramOf(plan, singles));
  return programs;
}

function tapProgramOf({ problem, tile, loops, method, hasPaddedOutputs }: Plan): Program {
  const { shape } = problem.kernel;
  const strides = stridesOf(paddedShapeOf(tile, shape));
  const { nonZero, hasNegative } = problem.totals;
  const corrects = hasPaddedOutputs && nonZero > 0 && !hasNegative && sizeOf(shape) <= MOST_CORRECTED_TAPS;
  return {
    key: `taps ${method} ${shape} ${strides} ${corrects} ${keyOf(loops)}`,
    emit(define) {
      defineLoops(define, method, loops, shape, strides);
      for (const taps of method === "separable" ? [shape, restShape(shape)] : [shape]) {
        if (sizeOf(taps) <= MOST_SUBTRACTED_TAPS)
          define(subtractionName(taps, 2), 4, (code) => emitSubtraction(code, taps, strides));
      }
      if (corrects) defineCorrection(define, shape, strides);
    },
  };
}

function singlesProgramOf({ problem, tile, method }: Plan, { loops, subtracted }: Singles): Program {
  const { shape } = problem.kernel;
  const strides = stridesOf(paddedShapeOf(tile, shape));
  return {
    key: `singles ${method} ${shape} ${strides} ${keyOf(loops)}`,
    emit(define) {
      defineLoops(define, method, loops, shape, strides);
      define(subtractionName(subtracted, 4), 4, (code) =>
        emitSubtraction(Object.assign(code, { laneCount: 4 }), subtracted, strides),
      );
    },
  };
}

const keyOf = (loops: Plan["loops"]) => loops.map((loop) => `${loop?.name} ${loop?.axis}`).join();

function defineLoops(
  define: Define,
  method: Plan["method"],
  loops: Plan["loops"],
  shape: number[],
  strides: number[],
): void {
  loops.forEach((loop, axis) => {
    const taps = method === "separable" ? lineShape(shape, axis) : shape;
    if (loop) entryOf(loop)?.define?.(define, taps, strides, loop);
  });
}
