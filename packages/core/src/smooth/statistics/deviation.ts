// The standard deviation under any weights, from three means:
//   std² = (mean(d²) − mean(d)²) / (1 − sum(w²) / sum(w)²)      d = y − a level
// The last ratio is the variance of a mean of samples whose own variance is 1.
import { flatten, type View } from "../../arrays/input.js";
import { sizeOf } from "../../arrays/shape.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import type { Boundary } from "../../engine/problem/options.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import { evenAxis } from "../../engine/run/windows/axis.js";
import { gather } from "../../engine/run/windows/rows.js";
import { finish, resultTypeOf, type Stage, viewOf, workingBytesOf } from "../stages/stage.js";
import { type Planes, planesOf } from "./planes.js";
import { withGapsAsNan } from "./window.js";

/** Under this share of mean(d²), a variance has lost too many digits, and is taken again about a nearer level. */
const DOUBTFUL = 1e-8;
const MOST_LEVELS = 6;

/** `mean` has no negative tap. It `isEven` if its taps are the same at every place. */
export function deviationStage(mean: Stage, boundary: readonly Boundary[], isEven: boolean): Stage {
  return {
    axes: mean.axes,
    halo: mean.halo,
    dropsVariance: true,
    workingBytes: (shape) => 72 * sizeOf(shape) + workingBytesOf(mean, shape),
    run(block, first, options) {
      const { shape } = block.values;
      const margins = isEven ? marginsOf(mean, boundary, shape) : shape.map(() => 0);
      const values = withMargins(withGapsAsNan(block), margins, boundary);
      const weights = block.weights && withMargins(block.weights, margins, boundary);
      const start = first.map((index, axis) => index - margins[axis]);
      const plain = { preserveNan: false, minCoverage: 0, coverage: false, threads: options.threads };
      const meanOf = (data: Float64Array, more?: Partial<Inputs>, coverage = false) =>
        mean.run({ values: { ...values, data }, weights, ...more }, start, { ...plain, coverage });

      const ones = { data: Float64Array.of(1), shape: values.shape, stride: shape.map(() => 0), offset: 0 };
      const whole = meanOf(
        values.data as Float64Array,
        { variance: ones },
        options.coverage || options.minCoverage > 0,
      );
      const isFixed = mean.axes.some((axis) => boundary[axis] === "fill" && margins[axis] === 0);
      const data = variancesOf(
        values.data as Float64Array,
        whole.data as Float64Array,
        planesOf(values.shape, mean.axes),
        (d) => meanOf(d).data as Float64Array,
        isFixed,
      );
      const concentration = whole.variance?.data ?? [];
      for (let i = 0; i < data.length; i++)
        data[i] = concentration[i] < 1 - 1e-10 ? Math.sqrt(Math.max(data[i], 0) / (1 - concentration[i])) : Number.NaN;

      const offset = margins.reduce((at, margin, axis) => at + margin * values.stride[axis], 0);
      const inside = (part: View["data"]) => ({
        data: flatten({ data: part, shape, stride: values.stride, offset }, resultTypeOf(block.values)),
        shape: [...shape],
      });
      const result: ConvolveResult = inside(data);
      if (whole.coverage) result.coverage = inside(whole.coverage.data);
      options.onProgress?.(1);
      return finish(result, block, options);
    },
  };
}

/** mean(d²) − mean(d)². Each plane has its own level, unless that `isFixed` at 0. */
function variancesOf(
  values: Float64Array,
  means: Float64Array,
  planes: Planes,
  meanOf: (d: Float64Array) => Float64Array,
  isFixed: boolean,
) {
  const d = new Float64Array(values.length);
  const squares = meanOf(squared(values, d));
  const variances = new Float64Array(values.length);
  for (let i = 0; i < d.length; i++) variances[i] = squares[i] - means[i] * means[i];
  const isInDoubt = (at: number) =>
    variances[at] < DOUBTFUL * squares[at] && squares[at] > 1e-26 * means[at] * means[at];
  for (let round = 1; round < MOST_LEVELS && !isFixed; round++) {
    let hasDoubts = false;
    for (let i = 0; i < d.length && !hasDoubts; i++) hasDoubts = isInDoubt(i);
    if (!hasDoubts) break;
    for (const start of planes.starts) {
      const doubts: number[] = [];
      planes.forEach(start, (at) => isInDoubt(at) && doubts.push(at));
      // A flat region's own value leaves it exactly 0.
      const at = doubts[doubts.length >> 1];
      const level = (Math.abs(values[at] - means[at]) < 1e-4 * Math.abs(means[at]) ? values[at] : means[at]) ?? 0;
      planes.forEach(start, (own) => (d[own] = values[own] - level));
    }
    const first = meanOf(d);
    const second = meanOf(squared(d, d));
    for (let i = 0; i < d.length; i++) {
      if (!(second[i] < squares[i])) continue;
      squares[i] = second[i];
      variances[i] = second[i] - first[i] * first[i];
    }
  }
  return variances;
}

function squared(values: Float64Array, target: Float64Array): Float64Array {
  for (let i = 0; i < values.length; i++) target[i] = values[i] * values[i];
  return target;
}

/** Samples that a boundary adds are put in the array, so that each has a weight of its own and shares the level. */
function marginsOf(mean: Stage, boundary: readonly Boundary[], shape: number[]): number[] {
  const halos = mean.halo();
  const margins = shape.map((length, axis) => {
    const samples = halos[mean.axes.indexOf(axis)]?.samples ?? 0;
    const rule = boundary[axis];
    return rule === "ignore" || rule === "none" || (rule === "wrap" && 2 * samples < length) ? 0 : samples;
  });
  const fits = sizeOf(shape.map((length, axis) => length + 2 * margins[axis])) <= 2 ** 24 + 9 * sizeOf(shape);
  return fits ? margins : shape.map(() => 0);
}

function withMargins(view: View, margins: number[], boundary: readonly Boundary[]): View {
  const shape = view.shape.map((length, axis) => length + 2 * margins[axis]);
  if (margins.every((margin) => margin === 0)) return viewOf({ data: flatten(view, Float64Array), shape });
  const data = new Float64Array(sizeOf(shape));
  const axes = view.shape.map((length, axis) => evenAxis(length, 0, 0, boundary[axis]));
  gather(view, axes, { from: margins.map((margin) => -margin), shape }, data);
  return viewOf({ data, shape });
}
