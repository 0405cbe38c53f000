// The correlation that labels imply, and what becomes of it when axes are cut or dropped.
import type { Correlation, CorrelationTerm } from "../noise/correlation.js";
import { atKnots, factorAt, gaussianTerms, stretched } from "../noise/terms.js";
import { type BeamInDegrees, beamArea, beamInDegrees } from "./beam.js";
import { RADIANS_PER_DEGREE } from "./cells.js";
import { inverse, type SkyFrame, skyFrameOf } from "./projection.js";
import type { AxisChange, Labels } from "./types.js";

/** A beam in pixels. */
export function termsOfBeam({ major, minor, angle }: BeamInDegrees, { axes, matrix }: SkyFrame): CorrelationTerm[] {
  const [sin, cos] = [Math.sin(angle * RADIANS_PER_DEGREE), Math.cos(angle * RADIANS_PER_DEGREE)];
  const [x, y] = inverse(matrix).map(([east, north]) => [
    major * (east * sin + north * cos),
    minor * (east * cos - north * sin),
  ]);
  const dot = (a: number[], b: number[]) => a[0] * b[0] + a[1] * b[1];
  return gaussianTerms(axes, [dot(y, y), dot(x, y), dot(x, x)]);
}

/** White noise seen through the beam. Beams that differ between planes are taken as the median one, stretched. */
export function correlationOfBeam(labels: Labels): Correlation | undefined {
  const frame = labels.beam && skyFrameOf(labels);
  if (!frame) return undefined;
  if (labels.provenance?.beam === "stale") return "unknown";
  const beams = [labels.beam ?? []].flat().map((beam) => beamInDegrees(beam));
  const known = beams.filter((beam) => beamArea(beam) > 0).sort((a, b) => beamArea(a) - beamArea(b));
  if (known.length === 0) return undefined;
  const typical = known[known.length >> 1];
  const terms = termsOfBeam(typical, frame);
  const along = labels.shape.findIndex((length, axis) => length === beams.length && !frame.axes.includes(axis));
  if (along < 0 || beams.length === 1) return terms;
  const factors = atKnots(beams.length, (plane) => Math.sqrt(beamArea(beams[plane]) / beamArea(typical)) || 1);
  return terms.map((term) => stretched(term, along, factors));
}

/**
 * The correlation on the axes that are `kept`. It is for `rebin` to say what its blocks do. Undefined where the array's beam
 * still says it all.
 */
export function correlationAfter(
  labels: Labels,
  changes: readonly (AxisChange | undefined)[],
  kept: readonly number[],
): Correlation | undefined {
  const losesSky = labels.axisInfo.some(({ role }, axis) => role === "sky" && !kept.includes(axis));
  const correlation = labels.correlation ?? (losesSky ? correlationOfBeam(labels) : undefined);
  if (!Array.isArray(correlation)) return correlation;
  return correlation.flatMap((given): CorrelationTerm[] => {
    const term = withStretchAfter(given, labels.shape, changes);
    const [own, other] = [...term.axes.keys()].filter((i) => kept.includes(term.axes[i]));
    if (own === undefined) return [];
    const stretch = term.stretch && { stretch: { ...term.stretch, axis: kept.indexOf(term.stretch.axis) } };
    if (other !== undefined || term.axes.length === 1)
      return [{ ...term, ...stretch, axes: term.axes.map((axis) => kept.indexOf(axis)) }];
    // A cut through an ellipse is narrower than its shadow, which is what a sum along the other axis leaves.
    const isCut = changes[term.axes[1 - own]]?.step === 1;
    const width = term.widths[own] * (isCut ? Math.sqrt(1 - (term.tilt ?? 0) ** 2) : 1);
    return width > 0 ? [{ axes: [kept.indexOf(term.axes[own])], widths: [width], ...stretch }] : [];
  });
}

function withStretchAfter(term: CorrelationTerm, shape: number[], changes: readonly (AxisChange | undefined)[]) {
  const change = term.stretch && changes[term.stretch.axis];
  if (!term.stretch || !change) return term;
  const { axis, factors } = term.stretch;
  const factorOf = (sample: number) => factorAt(factors, change.indexAt(sample) / (shape[axis] - 1));
  return stretched(term, axis, change.isDropped && change.step > 1 ? [1] : atKnots(change.coords.length, factorOf));
}
