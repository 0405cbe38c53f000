// The labels of a result, from those of its source.

import type { NdArray } from "../arrays/types.js";
import type { Correlation } from "../noise/correlation.js";
import { COMPANIONS, type CompanionName, type Companions, mapCompanions } from "./companions.js";
import { withFields, without } from "./copies.js";
import { periodOfValues } from "./directions.js";
import { withTrueHeader } from "./headers.js";
import type { Beam, CellMethod, LabelledArray, Labels, Provenance } from "./types.js";
import { powerOfUnit } from "./units.js";

/** What one step did, besides moving samples. */
export interface LabelChange {
  /** The step's line in the history. */
  history: string;
  name?: string;
  unit?: string;
  /** The new beam, or "stale" if the step changed the resolution in a way that no beam describes. */
  beam?: Beam | Beam[] | "stale";
  /** The result's, where the step changed it: "beam" if that still says it all. */
  correlation?: Correlation | "beam";
  method?: CellMethod;
  /** Whether the step only took some samples, as they were. */
  isCut?: boolean;
  /** Whether the values are directions no longer, although they keep their unit. */
  isNoDirection?: boolean;
}

/** An array's provenance, which for one that was just read is each axis whole. */
export function provenanceOf({ provenance, shape }: Labels): Provenance {
  return provenance ?? { cuts: shape.map((_, axis) => ({ axis, first: 0, step: 1 })) };
}

export function derive(source: Labels, change: LabelChange): Labels {
  const { history, name = source.name, unit = source.unit, beam, correlation } = change;
  const provenance = withFields(provenanceOf(source), {});
  const labels: Labels = withFields(source, { name, unit, provenance });
  let line = history;
  if (!change.isCut) provenance.values = "changed";
  if (change.method) provenance.methods = [...(provenance.methods ?? []), change.method];
  if (unit !== source.unit) provenance.unit = "changed";
  if (unit !== source.unit || change.isNoDirection) delete labels.period;
  // The name that it keeps would otherwise make it a direction again.
  if (change.isNoDirection && change.name === undefined && periodOfValues(labels)) labels.period = 0;
  if (beam === "stale" && source.beam) {
    provenance.beam = "stale";
    line += "; the beam is stale";
  } else if (beam && beam !== "stale") {
    provenance.beam = "changed";
    labels.beam = beam;
  }
  if (correlation === "beam" || (correlation?.length === 0 && !labels.beam)) delete labels.correlation;
  else if (correlation) labels.correlation = correlation;
  labels.history = [...(source.history ?? []), line];
  return withTrueHeader(labels);
}

/** A result and its companions with their labels, in lists of their own. The coordinates are shared with the source. */
export function withLabels(result: NdArray & Companions, labels: Labels): LabelledArray {
  const { shape, coords, axisInfo } = labels;
  return Object.assign(
    { data: result.data },
    labels,
    { shape: [...shape], coords: [...coords], axisInfo: axisInfo.map((info) => ({ ...info })) },
    mapCompanions(result, (part, name) => withLabels({ data: part.data, shape }, companionLabels(labels, name))),
  );
}

/** The labels of an array's variance, coverage or clipped samples. */
export function companionLabels(labels: Labels, companion: CompanionName): Labels {
  const unit = COMPANIONS[companion].unitPower === 2 ? powerOfUnit(labels.unit, 2) : "";
  const name = labels.name ? `${labels.name}_${companion}` : companion;
  const provenance = withFields(provenanceOf(labels), { unit: "changed" as const });
  return withTrueHeader(Object.assign(without(labels, ["correlation", "period"]), { name, unit, provenance }));
}
