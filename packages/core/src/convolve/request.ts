import { flatten, toView, typedArrayName, type View } from "../arrays/input.js";
import { checkSize, formatShape, multiples, sizeOf, stridesOf } from "../arrays/shape.js";
import type { ArrayInput, NdArray } from "../arrays/types.js";
import { Memo } from "../engine/caches/memo.js";
import type { Capabilities } from "../engine/plan/capabilities.js";
import { type Plan, planOf } from "../engine/plan/plan.js";
import { INPUT_NAMES, type InputName, type Inputs } from "../engine/problem/inputs.js";
import type { Mode } from "../engine/problem/options.js";
import type { Problem } from "../engine/problem/problem.js";
import type { Request } from "../engine/problem/request.js";
import { surveyOf } from "../engine/problem/survey.js";
import { sumsToZero, totalsOf } from "../engine/problem/taps.js";
import { ArgumentError } from "../validation/errors.js";
import { option, say } from "../validation/messages.js";
import { inputsOf, outOf } from "./array-arguments.js";
import { axesOf } from "./axes-argument.js";
import { boundariesOf } from "./boundary-argument.js";
import { kernelOf, tapsGiven } from "./kernel-argument.js";
import type { ConvolveOptions } from "./options.js";

/** Rows shorter than this, such as a picture's colours, would leave the vector loops mostly idle. */
const SHORTEST_ROW = 12;

/** What a call's problem depends on. A kernel is often applied to many arrays, so the last few problems are remembered. */
type Form = [
  shape: number[],
  isFloat32: boolean,
  kernel: NdArray<Float64Array>,
  hasWeights: boolean,
  inSingles: InputName[],
  adjoining: number,
  options: Omit<ConvolveOptions, "mask" | "weights" | "variance" | "out" | "method" | "threads" | "onProgress">,
];

const forms = new Memo<Form, Pick<Request, "problem" | "shape" | "order">>(8, 2 ** 20);

export function requestOf(data: ArrayInput, kernelInput: ArrayInput, options: ConvolveOptions): Request {
  const values = toView(data, "data");
  const kernel = tapsGiven(kernelInput);
  const isFloat32 = typedArrayName(values.data) === "Float32Array";
  const { axes, boundary, coverage, fillValue, minCoverage, mode, nanTreatment, normalizeKernel, preserveNan } =
    options;
  const inputs = inputsOf(values, options);
  const inSingles = INPUT_NAMES.filter(
    (name) => name !== "values" && inputs[name] && typedArrayName(inputs[name].data) === "Float32Array",
  );
  const own = { axes, boundary, coverage, fillValue, minCoverage, mode, nanTreatment, normalizeKernel, preserveNan };
  const { problem, shape, order } = forms.get(
    [values.shape, isFloat32, kernel, options.weights !== undefined, inSingles, adjoiningAxes(inputs), own],
    problemOf,
  );
  const out =
    options.out === undefined
      ? undefined
      : outOf(options.out, shape, isFloat32 ? "Float32Array" : "Float64Array", inputs, kernel.data);
  if (order.length < shape.length || order.some((axis, place) => axis !== place)) {
    for (const name of INPUT_NAMES) {
      const view = inputs[name];
      if (view) inputs[name] = turned({ ...view, shape: joined(view.shape, order.length) }, order);
    }
  }
  const { method = "auto", threads = Number.POSITIVE_INFINITY, onProgress } = options;
  return { problem, inputs, shape: shape.slice(), order, out, method, threads, onProgress };
}

function problemOf([dataShape, isFloat32, taps, hasWeights, inSingles, adjoining, options]: Form) {
  const given = kernelOf(taps, options.normalizeKernel);
  const axes = axesOf(options.axes, given.shape.length, dataShape.length);
  const kernel = spread(given, axes, dataShape.length);
  const { mode = "same", fillValue = 0, minCoverage = 0, boundary = hasWeights ? "ignore" : "fill" } = options;
  const shape = resultShape(dataShape, kernel.shape, mode);
  // Last axes that the kernel does not run along make one long row.
  let rank = shape.length;
  while (rank > shape.length - adjoining + 1 && kernel.shape[rank - 1] === 1 && kernel.shape[rank - 2] === 1) rank--;
  const order = orderOf(joined(shape, rank), rank);
  const reorder = <Entry>(list: readonly Entry[]) => order.map((axis) => list[axis]);
  const problem: Problem = {
    dataShape: reorder(joined(dataShape, rank)),
    outShape: reorder(joined(shape, rank)),
    kernel: { data: flatten(turned(kernel, order), Float64Array), shape: reorder(kernel.shape) },
    totals: totalsOf(given.data),
    start: reorder(kernel.shape).map(
      (length) => ({ same: (length >> 1) + 1 - length, full: 1 - length, valid: 0 })[mode],
    ),
    fillValue,
    boundary: reorder(boundariesOf(boundary, axes, shape.length, fillValue)),
    nanTreatment: options.nanTreatment ?? "interpolate",
    preserveNan: options.preserveNan ?? false,
    minCoverage,
    coverage: options.coverage ?? false,
    isFloat32,
    inSingles,
  };
  checkCombinations(problem, hasWeights);
  return { problem, shape, order };
}

/** How many of the last axes follow each other in memory, in every input. */
function adjoiningAxes(inputs: Inputs): number {
  const { shape } = inputs.values;
  const adjoins = (axis: number) =>
    Object.values(inputs).every(({ stride }) => stride[axis - 1] === stride[axis] * shape[axis]);
  let count = 1;
  while (shape.length > 2 && count < shape.length && adjoins(shape.length - count)) count++;
  return count;
}

/** The shape with the last axis taking in as many before it as leaves this `rank`. Those keep a length of 1. */
function joined(shape: number[], rank: number): number[] {
  return shape.map((length, axis) =>
    axis < rank - 1 ? length : axis < shape.length - 1 ? 1 : sizeOf(shape.slice(rank - 1)),
  );
}

function turned({ data, offset, shape, stride }: View, order: number[]): View {
  return { data, shape: order.map((axis) => shape[axis]), stride: order.map((axis) => stride[axis]), offset };
}

/** The kernel seen with the data's rank: of length 1 along the axes that it does not run along. */
function spread(kernel: NdArray<Float64Array>, axes: number[], rank: number): View {
  const shape: number[] = new Array(rank).fill(1);
  const stride: number[] = new Array(rank).fill(0);
  stridesOf(kernel.shape).forEach((step, own) => {
    shape[axes[own]] = kernel.shape[own];
    stride[axes[own]] = step;
  });
  return { data: kernel.data, shape, stride, offset: 0 };
}

function resultShape(dataShape: number[], kernelShape: number[], mode: Mode): number[] {
  const growth = { same: 0, full: 1, valid: -1 }[mode];
  const shape = dataShape.map((length, axis) => length + growth * (kernelShape[axis] - 1));
  if (shape.some((length) => length < 1)) {
    const rule = `is "valid", but the kernel, ${formatShape(kernelShape)}, is larger than the data, ${formatShape(dataShape)}`;
    throw new ArgumentError(
      "mode",
      mode,
      rule,
      say`use ${option("mode", "same")}`,
      say`use ${option("mode", "full")}`,
      "take a smaller kernel",
    );
  }
  checkSize("result", shape);
  return shape;
}

/** The axes that are left by joining, as they are, except that the longest goes last when rows are very short. */
function orderOf(shape: number[], rank: number): number[] {
  const order = [...multiples(rank - 1, 1), shape.length - 1];
  if (shape[shape.length - 1] >= SHORTEST_ROW) return order;
  const longest = shape.lastIndexOf(Math.max(...shape));
  return [...order.filter((axis) => axis !== longest), longest];
}

function checkCombinations({ totals, nanTreatment, fillValue, boundary }: Problem, hasWeights: boolean): void {
  const use = (name: string, value: string) => say`use ${option(name, value)}`;
  if (!Number.isFinite(totals.magnitude))
    throw new ArgumentError("kernel", totals.magnitude, "has taps so large that their sum overflows", "scale it down");
  if (nanTreatment === "renormalize" && sumsToZero(totals)) {
    const rule = 'is "renormalize", which needs a kernel that does not sum to zero';
    throw new ArgumentError("nanTreatment", nanTreatment, rule, use("nanTreatment", "interpolate"));
  }
  if (nanTreatment === "fill" && Number.isNaN(fillValue)) {
    const rule = say`is NaN, but ${option("nanTreatment", "fill")} needs a number for the gaps`;
    throw new ArgumentError("fillValue", fillValue, rule, say`${use("nanTreatment", "propagate")} to keep them`);
  }
  if (!hasWeights) return;
  if (totals.hasNegative) {
    const remedy = say`use ${option("mask")} to leave samples out`;
    throw new ArgumentError("weights", undefined, "need a kernel with no negative tap", remedy);
  }
  if (boundary.includes("fill")) {
    const rule = 'is "fill", but padding has no weights';
    throw new ArgumentError("boundary", "fill", rule, use("boundary", "ignore"), "take another boundary");
  }
  if (nanTreatment === "fill") {
    const rule = 'is "fill", but filled gaps have no weights';
    throw new ArgumentError("nanTreatment", nanTreatment, rule, use("nanTreatment", "interpolate"));
  }
}

/** The plan for a request, on a back end. */
export function planFor({ problem, method, inputs }: Request, backend: Capabilities, fewestGenerated?: number): Plan {
  return planOf(problem, method, surveyOf(inputs), backend, fewestGenerated);
}
