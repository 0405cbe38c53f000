// Which kind of stage takes the mean for each span, and what that does to a beam.
import { sizeOf } from "../arrays/shape.js";
import type { NdArray } from "../arrays/types.js";
import { axesWithRole } from "../labels/axes.js";
import type { Labels } from "../labels/types.js";
import { ArgumentError } from "../validation/errors.js";
import type { Settings } from "./options/settings.js";
import { chain } from "./stages/chain.js";
import { convolutionStage } from "./stages/convolution.js";
import type { Recipe } from "./stages/smoothing.js";
import type { Stage } from "./stages/stage.js";
import { outerProduct, type Profile, tapsOf, tiltedTaps } from "./stages/taps.js";
import type { Span } from "./widths/spans.js";

/** Kernels along several even axes are multiplied out for one call of the engine, up to this many taps. */
const MOST_JOINT_TAPS = 2 ** 22;

/** A Gaussian's spans hold sigmas, and a box's full widths. `axes` has those of width 0 too. */
export function stageOf(labels: Labels, profile: Profile, spans: Span[], axes: number[], settings: Settings): Stage {
  const { boundary } = settings;
  if (settings.gaps === "barrier") throw new ArgumentError("gaps", "barrier", 'is "barrier", which is not built yet');
  const even: { kernel: NdArray<Float64Array>; axes: number[] }[] = [];
  const others: Stage[] = [];
  for (const span of spans) {
    if (span.kind === "sphere")
      throw new ArgumentError("axes", labels.axisInfo, "span a sphere, which is not built yet");
    if (span.kind === "tilted") even.push({ kernel: tiltedTaps(span.squares), axes: span.axes });
    else if (span.ruler.positions || typeof span.width !== "number" || settings.order > 0)
      throw new ArgumentError("axes", span.axes, "are uneven, which is not built yet");
    else {
      const data = tapsOf(profile, span.width);
      even.push({ kernel: { data, shape: [data.length] }, axes: span.axes });
    }
  }
  if (spans.length === 0) even.push({ kernel: { data: Float64Array.of(1), shape: [1] }, axes: [axes[0]] });
  const kernels = even.map(({ kernel }) => kernel);
  const isJoint = even.length > 1 && sizeOf(kernels.flatMap(({ shape }) => shape)) <= MOST_JOINT_TAPS;
  const parts = isJoint ? [{ kernel: outerProduct(kernels), axes: even.flatMap((part) => part.axes) }] : even;
  return chain([...parts.map((part) => convolutionStage(part.kernel, part.axes, boundary)), ...others]);
}

/** What smoothing along `axes` does to the beam and the values. `gaussian` has the spans of a Gaussian, in sigmas. */
export function beamEffectOf(
  labels: Labels,
  axes: readonly number[],
  _gaussian?: Span[],
): Pick<Recipe, "change" | "rescale"> {
  return axesWithRole(labels, "sky").some((axis) => axes.includes(axis)) ? { change: { beam: "stale" } } : {};
}
