import { formatShape, sizeOf } from "../../arrays/shape.js";
import { ArgumentError } from "../../validation/errors.js";
import { option, say } from "../../validation/messages.js";
import type { Tiling } from "../problem/geometry.js";
import type { InputName } from "../problem/inputs.js";
import { narrowed } from "../problem/narrow.js";
import type { Method } from "../problem/options.js";
import type { Problem } from "../problem/problem.js";
import { paddedShapeOf } from "../problem/shapes.js";
import type { Survey } from "../problem/survey.js";
import type { BackendName, Capabilities } from "./capabilities.js";
import { queueDepth } from "./cost.js";
import { checkFolds } from "./folds.js";
import { dataAllowsSingles, subtractingCost } from "./singles.js";
import { type Strategy, strategiesFor } from "./strategies.js";
import { validityPath } from "./validity-path.js";

export type OutputName = "values" | "variance" | "coverage";

/** All that a thread needs to compute any tile, as plain data. It never depends on the number of threads. */
export interface Plan extends Strategy, Tiling {
  backend: BackendName;
  inputs: InputName[];
  outputs: OutputName[];
  /** The data's typical magnitude, or 0 if it was not needed. */
  typical: number;
  /** Nanoseconds for one tile, roughly. */
  tileCost: number;
}

/** One thread's working memory must stay within reach of WebAssembly's 32-bit addresses. */
const MOST_WORKING_BYTES = 3 * 2 ** 30;
/** More than this is not kept between calls. Each further byte costs these nanoseconds, for its page and what is prepared in it. */
const KEPT_BYTES = 2 ** 27;
const FRESH_BYTE = 2;
/** Under a kernel this wide, repair takes about as long as the FFT. */
const REPAIR_WIDTH = 128;
/** Rough data sends most tiles of an FFT in float32 on to float64, which costs this many times as much. */
const DECLINED = 3;
/** The share of gaps that is assumed where it would not change the plan. */
const USUAL_GAPS = 0.01;

/** The plans that are open to a problem, whatever its samples. A problem that is remembered is the same object each time. */
const known = new WeakMap<Problem, { key: unknown[]; plans: Plan[] }>();

/** The cheapest plan by this method. Loops are generated for it if it has at least `fewestGenerated` products. */
export function planOf(
  problem: Problem,
  method: "auto" | Method,
  survey: Survey,
  backend: Capabilities,
  fewestGenerated = backend.generation?.fewestProducts ?? 0,
): Plan {
  const key = [method, backend, fewestGenerated, survey.inputs.length, ...survey.inputs];
  let entry = known.get(problem);
  if (!entry?.key.every((part, index) => part === key[index])) {
    entry = { key, plans: plansFor(narrowed(problem), method, survey.inputs, backend, fewestGenerated) };
    known.set(problem, entry);
  }
  const open = entry.plans.filter(
    (plan) => !plan.singles || dataAllowsSingles(plan.problem, survey.typicalMagnitude(), plan.fft !== undefined),
  );
  const cheapest = (gaps: number, isRough = false) => {
    const costOf = (plan: Plan) => totalCost(plan, gaps) * (isRough ? repairFactor(plan) : 1) + freshCost(plan);
    return open.reduce((a, b) => (costOf(b) < costOf(a) ? b : a));
  };
  // The data is looked at only where it could change the choice.
  const usual = cheapest(USUAL_GAPS);
  const gaps = cheapest(0) === usual && cheapest(1) === usual ? USUAL_GAPS : survey.gapShare();
  const ifSmooth = gaps === USUAL_GAPS ? usual : cheapest(gaps);
  const ifRough = repairFactor(ifSmooth) > 1 ? cheapest(gaps, true) : ifSmooth;
  const plan = { ...(ifRough !== ifSmooth && survey.isRough() ? ifRough : ifSmooth) };
  if (gaps !== USUAL_GAPS) plan.tileCost = totalCost(plan, gaps) / sizeOf(plan.grid);
  if (plan.fft) plan.typical = survey.typicalMagnitude();
  // A second transform has a program and a spectrum of its own, which a few tiles would not repay.
  if (plan.joint && !survey.hasScatteredGaps()) plan.joint = undefined;
  return plan;
}

function plansFor(
  problem: Problem,
  method: "auto" | Method,
  inputs: InputName[],
  backend: Capabilities,
  fewestGenerated: number,
): Plan[] {
  const outputs: OutputName[] = ["values"];
  if (inputs.includes("variance")) outputs.push("variance");
  if (problem.coverage) outputs.push("coverage");
  const plans = strategiesFor(problem, method, backend, fewestGenerated)
    .filter((strategy) => !(strategy.singles || strategy.box) || hasPlainOptions(problem, inputs, strategy))
    .map((strategy): Plan => {
      const grid = problem.outShape.map((length, axis) => Math.ceil(length / strategy.tile[axis]));
      const plan = { ...strategy, problem, backend: backend.name, grid, inputs, outputs, typical: 0, tileCost: 0 };
      plan.tileCost = totalCost(plan, USUAL_GAPS) / sizeOf(grid);
      return plan;
    })
    .filter((plan) => workingBytes(plan) <= MOST_WORKING_BYTES);
  if (plans.length === 0) {
    const rule = say`has shape ${formatShape(problem.kernel.shape)}, which needs more than 3 GiB of working memory with ${option("method", method)}`;
    throw new ArgumentError("kernel", problem.kernel.shape, rule, "crop it", say`try another ${option("method")}`);
  }
  if (inputs.includes("variance")) checkFolds(plans.find(({ factors }) => factors) ?? plans[0]);
  // Plans that cost more than another whatever the gaps, even after its repairs, need not be weighed again.
  const isBeaten = (plan: Plan, other: Plan) =>
    !other.singles &&
    [0, USUAL_GAPS, 0.1, 1].every(
      (gaps) =>
        totalCost(other, gaps) * repairFactor(other) + freshCost(other) < totalCost(plan, gaps) + freshCost(plan),
    );
  return plans.filter((plan) => !plans.some((other) => isBeaten(plan, other)));
}

/** Whether the options are among those that the short paths have: that of float32, and that of a box. */
function hasPlainOptions(problem: Problem, inputs: InputName[], { singles }: Strategy): boolean {
  const { nanTreatment, boundary, fillValue, preserveNan, outShape, dataShape, isFloat32 } = problem;
  // A boundary that repeats samples would add products of taps to a variance.
  const repeats = boundary.some((rule, axis) => problem.kernel.shape[axis] > 1 && rule !== "fill" && rule !== "ignore");
  const takesVariance = !repeats && (singles?.takesVariance ?? true);
  return (
    inputs.every((name) => name === "values" || (name === "variance" && takesVariance)) &&
    !problem.coverage &&
    problem.minCoverage === 0 &&
    (nanTreatment === "interpolate" || nanTreatment === "renormalize") &&
    !boundary.includes("none") &&
    (!isFloat32 || Object.is(Math.fround(fillValue), fillValue)) &&
    !(preserveNan && sizeOf(outShape) > sizeOf(dataShape))
  );
}

/** What repair multiplies the cost by on rough data. It counts only against a separable plan, which needs none. */
function repairFactor({ fft, factors, singles, problem }: Plan): number {
  if (fft && singles) return DECLINED;
  if (!fft || !factors || factors.underflows || problem.isFloat32) return 1;
  return 1 + Math.max(...problem.kernel.shape) / REPAIR_WIDTH;
}

const freshCost = (plan: Plan) => FRESH_BYTE * Math.max(0, workingBytes(plan) - KEPT_BYTES);

/** Nanoseconds on one thread, if this share of the samples is missing. */
function totalCost(plan: Plan, gaps: number): number {
  const { problem, tile, grid, passCost, costs, fft, inputs, singles } = plan;
  if (plan.box) return sizeOf(grid) * inputs.length * (passCost + costs.transfer / 2);
  const padded = paddedShapeOf(tile, problem.kernel.shape);
  if (singles && (singles.takesGaps || (gaps === 0 && !problem.boundary.includes("ignore")))) {
    const divisors = gaps === 0 ? 0 : Math.min(singles.passCost, subtractingCost(singles, gaps * sizeOf(padded)));
    return sizeOf(grid) * (inputs.length * (singles.passCost + costs.transfer) + divisors) + costs.spectrum;
  }
  const isSigned = problem.totals.isSigned && gaps > 0 && problem.nanTreatment === "interpolate";
  const valuePasses = (isSigned ? 2 : 1) * (inputs.includes("variance") ? 2 : 1);
  const gapCost = inputs.includes("weights")
    ? passCost
    : problem.nanTreatment === "fill"
      ? 0
      : validityPath(costs.validity, gaps * sizeOf(padded)).cost;
  const perTile =
    valuePasses * passCost + (isSigned ? 2 : 1) * gapCost + (singles ? 3 : inputs.length) * costs.transfer;
  return sizeOf(grid) * perTile + (fft ? 15000 + valuePasses * costs.spectrum : 0);
}

/** An estimate of one thread's memory, for data that has gaps. Infinities and outliers take some buffers more. */
export function workingBytes(plan: Plan): number {
  const { problem, tile, passCost, hasPaddedOutputs, fft, joint, box, inputs, outputs } = plan;
  const { kernel, totals } = problem;
  const padded = sizeOf(paddedShapeOf(tile, kernel.shape));
  const kernels = (totals.isSigned ? 2 : 1) * outputs.length + 1;
  const slot = inputs.length * padded + outputs.length * (hasPaddedOutputs ? padded : sizeOf(tile));
  // The sums, and the buffers that deal with gaps.
  const buffers = box ? padded : (kernels + 3) * padded;
  const transforms = (fft ? (2 + 3 * (kernels - 1)) * sizeOf(fft.lengths) : 0) + (joint ? 5 * sizeOf(joint) : 0);
  // A plan is weighed before its tile's cost is known. One pass costs less, so this queue is at least as deep.
  return 8 * (queueDepth(passCost) * slot + buffers + transforms + 3 * kernels * kernel.data.length);
}
