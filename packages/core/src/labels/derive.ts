// The labels of a result, from those of its source.

import type { NdArray } from "../arrays/types.js";
import { withHeaderRules } from "./headers.js";
import { forgetConvolving } from "./left-behind.js";
import type { Beam, LabelledArray, Labels, Provenance } from "./types.js";

/** What one step did, besides moving samples. */
export interface LabelChange {
  /** The step's line in the history. */
  history: string;
  name?: string;
  unit?: string;
  /** The new beam, or "stale" if the step changed the resolution in a way that no beam describes. */
  beam?: Beam | Beam[] | "stale";
}

/** An array's provenance, which for one that was just read is each axis whole. */
export function provenanceOf({ provenance, shape }: Labels): Provenance {
  return provenance ?? { cuts: shape.map((_, axis) => ({ axis, first: 0, step: 1 })) };
}

export function derive(source: Labels, { history, name = source.name, unit = source.unit, beam }: LabelChange): Labels {
  const provenance = { ...provenanceOf(source) };
  const labels: Labels = { ...source, name, unit, provenance };
  let line = history;
  if (unit !== source.unit) provenance.unit = "changed";
  if (beam === "stale" && source.beam) {
    provenance.beam = "stale";
    line += "; the beam is stale";
  } else if (beam && beam !== "stale") {
    provenance.beam = "changed";
    labels.beam = beam;
  }
  labels.history = [...(source.history ?? []), line];
  return withHeaderRules(labels, "toHeader");
}

/** A result with its labels, in lists of its own. The coordinates themselves are shared with the source. */
export function withLabels({ data }: NdArray, labels: Labels): LabelledArray {
  const { shape, coords, axisInfo } = labels;
  forgetConvolving(data);
  return { data, ...labels, shape: [...shape], coords: [...coords], axisInfo: axisInfo.map((info) => ({ ...info })) };
}
