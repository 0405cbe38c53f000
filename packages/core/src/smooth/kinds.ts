// Which kind of stage takes the mean for each span.
import { outerProduct } from "../arrays/outer-product.js";
import { sizeOf } from "../arrays/shape.js";
import type { NdArray } from "../arrays/types.js";
import { narrowedAlong } from "../engine/problem/narrow.js";
import { MAX_TAPS } from "../engine/problem/taps.js";
import { tiltedTaps } from "../kernels/tilted-taps.js";
import type { Labels } from "../labels/types.js";
import { barrierStage } from "./barrier/stage.js";
import { gridStage } from "./grid-kinds.js";
import type { Settings } from "./options/settings.js";
import { chain } from "./stages/chain.js";
import { convolutionStage } from "./stages/convolution.js";
import { responseOf } from "./stages/response.js";
import type { Stage } from "./stages/stage.js";
import { type Profile, radiusOf, tapsOf } from "./stages/taps.js";
import { withRunningMean } from "./statistics/running-mean.js";
import { tooWide } from "./uneven/nodes.js";
import { polynomialAlong } from "./uneven/polynomial-axis.js";
import { lineStage } from "./uneven/stage.js";
import { type Weighting, weightingOf } from "./uneven/weighting.js";
import type { Ruler } from "./widths/ruler.js";
import type { LineSpan, Span } from "./widths/shapes.js";

/** Kernels along several even axes are multiplied out for one call of the engine, up to this many taps. */
const MOST_JOINT_TAPS = 2 ** 22;

/** A Gaussian's spans hold sigmas, and a box's full widths. `axes` has those of width 0 too. */
export function stageOf(labels: Labels, profile: Profile, spans: Span[], axes: number[], settings: Settings): Stage {
  const isBarrier = settings.gaps === "barrier" && spans.length > 0;
  const stage = isBarrier
    ? barrierStage(labels, profile, spans, settings)
    : meanOf(labels, profile, spans, axes, settings);
  const own = profile === "box" && !isBarrier ? withRunningMean(stage, labels, spans, settings) : stage;
  return { ...own, response: () => responseOf(labels, profile, spans, settings), dropsVariance: isBarrier };
}

function meanOf(labels: Labels, profile: Profile, spans: Span[], axes: number[], settings: Settings): Stage {
  const { boundary } = settings;
  const even: { kernel: NdArray<Float64Array>; axes: number[] }[] = [];
  const others: Stage[] = [];
  /** Whether the engine can take this kernel too. Past the joint limit it would be given weights, which padding lacks. */
  const hasRoomFor = ({ width, axes: [axis] }: LineSpan) =>
    even.length === 0 ||
    !boundary.includes("fill") ||
    sizeOf(even.flatMap(({ kernel }) => kernel.shape)) *
      (2 * Math.min(radiusOf(profile, width as number), labels.shape[axis]) + 1) <=
      MOST_JOINT_TAPS;
  for (const span of spans) {
    if (span.kind === "grid")
      others.push(
        gridStage(labels, profile, span, settings, (flat) => meanOf(labels, profile, flat, span.axes, settings)),
      );
    else if (span.kind === "tilted")
      even.push({ kernel: tiltedTaps(span.squares, settings.has.weights), axes: span.axes });
    else if (!suitsEngine(labels, profile, span, settings) || !hasRoomFor(span))
      others.unshift(
        alongLine(labels, span.axes[0], span.ruler, weightingOf(profile, span.width, span.ruler), settings),
      );
    else {
      const data = tapsOf(profile, span.width as number);
      const [axis] = span.axes;
      const kernel = narrowedAlong({ data, shape: [data.length] }, 0, labels.shape[axis], boundary[axis]);
      even.push({ kernel, axes: span.axes });
    }
  }
  if (spans.length === 0) even.push({ kernel: { data: Float64Array.of(1), shape: [1] }, axes: [axes[0]] });
  const kernels = even.map(({ kernel }) => kernel);
  const isJoint = even.length > 1 && sizeOf(kernels.flatMap(({ shape }) => shape)) <= MOST_JOINT_TAPS;
  const parts = isJoint ? [{ kernel: outerProduct(kernels), axes: even.flatMap((part) => part.axes) }] : even;
  return chain([...parts.map((part) => convolutionStage(part.kernel, part.axes, boundary)), ...others]);
}

/** A kernel this much longer than its axis is mostly padding, which the sums along a line need not visit. */
const LONGEST_PADDING = 2048;

function suitsEngine(labels: Labels, profile: Profile, span: LineSpan, { order, boundary }: Settings): boolean {
  const [axis] = span.axes;
  if (span.ruler.positions || typeof span.width !== "number" || order > 0) return false;
  const radius = radiusOf(profile, span.width);
  if (boundary[axis] === "ignore") return radius < Math.min(labels.shape[axis] + LONGEST_PADDING, MAX_TAPS / 2);
  if (radius >= MAX_TAPS / 2) throw tooWide(boundary[axis]);
  return true;
}

/** The mean or the local polynomial along one axis, with any spacing. */
export function alongLine(labels: Labels, axis: number, ruler: Ruler, weighting: Weighting, settings: Settings): Stage {
  const polynomial = polynomialAlong(labels, axis, ruler, settings);
  return lineStage({
    axis,
    length: labels.shape[axis],
    ruler,
    weighting,
    boundary: settings.boundary[axis],
    polynomial,
  });
}
