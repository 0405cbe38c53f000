// Makes any stage propagate a variance rightly, whatever the correlation of the noise.
import { sizeOf } from "../../arrays/shape.js";
import { lazily } from "../../engine/caches/once.js";
import { type LabelChange, provenanceOf } from "../../labels/derive.js";
import type { Beam, Labels } from "../../labels/types.js";
import { seenThrough } from "../../variance/memory.js";
import type { Settings } from "../options/settings.js";
import { type Noise, noiseOf, VARIANCE_DROPPED } from "./noise.js";
import { type Stage, workingBytesOf } from "./stage.js";

export interface Errors {
  stage: Stage;
  givesVariance: boolean;
  /** For a caller that takes the sums itself. */
  prepare: Noise["prepare"];
  /** The same change, with what became of the variance in its history, and the result's correlation. */
  changeWith(change: LabelChange): LabelChange;
}

export function errorsOf(
  labels: Labels,
  { stage, beams }: { stage: Stage; beams?: Beam[] },
  settings: Pick<Settings, "correlation" | "boundary" | "threads"> & { has: { variance: boolean } },
): Errors {
  const { has, boundary, threads } = settings;
  const present = beams ? { ...labels, beam: beams, provenance: { ...provenanceOf(labels), beam: undefined } } : labels;
  if (beams?.length === 1) present.beam = beams[0];
  const noise = lazily(() =>
    noiseOf(present, settings.correlation, {
      axes: stage.axes,
      summing: (plane) => ({ kernel: stage.response?.(plane) ?? [] }),
      isByPlane: stage.isByPlane,
      wraps: (axis) => boundary[axis] === "wrap",
      threads,
    }),
  );
  // A wrong option is refused whether or not there is a variance.
  if (settings.correlation !== undefined) noise();
  const isAble =
    has.variance && !stage.dropsVariance && (stage.response !== undefined || noise().correlation.length === 0);
  const givesVariance = isAble && noise().correlation !== "unknown";
  const isCorrelated = givesVariance && noise().correlation.length > 0;
  const prepare: Noise["prepare"] = givesVariance
    ? noise().prepare
    : ({ variance: _, ...block }) => ({ block, finish: (result) => result });
  const propagating: Stage = {
    ...stage,
    halo: () =>
      stage
        .halo()
        .map((halo, own) => ({ ...halo, samples: halo.samples + (isCorrelated ? noise().reach(stage.axes[own]) : 0) })),
    workingBytes: (shape) => workingBytesOf(stage, shape) + (isCorrelated ? 48 * sizeOf(shape) : 0),
    run(given, first, options) {
      const { block, finish } = prepare(given, first, {
        of: (errors) => stage.run(errors, first, { preserveNan: false, minCoverage: 0, coverage: false, threads }),
        fillsGaps: !options.preserveNan,
      });
      return finish(stage.run(block, first, options));
    },
  };
  const seen = lazily(() => {
    const response = stage.response?.();
    return { correlation: response ? seenThrough(noise().correlation, response) : ("unknown" as const) };
  });
  return {
    givesVariance,
    prepare,
    stage: has.variance ? propagating : stage,
    changeWith: (change) => ({
      ...change,
      history: has.variance ? `${change.history}; ${isAble ? noise().words : VARIANCE_DROPPED}` : change.history,
      // Plain data never asks.
      get correlation() {
        const isOnSky = stage.axes.every((axis) => labels.axisInfo[axis].role === "sky");
        if (noise().isOfBeam && isOnSky && typeof change.beam === "object") return "beam";
        return seen().correlation;
      },
    }),
  };
}
