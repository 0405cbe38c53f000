// What smoothing does to a beam, and to values per beam.

import { axesWithRole, roleOf } from "../../labels/axes.js";
import { beamArea, beamFromDegrees, checkOneBeamAlong, powerOfBeamIn } from "../../labels/beam.js";
import { beamOfSquares, mapped, plus, type Squares, squaresOf } from "../../labels/ellipses.js";
import { type SkyFrame, skyFrameOf } from "../../labels/projection.js";
import type { Labels } from "../../labels/types.js";
import { ArgumentError } from "../../validation/errors.js";
import { call, say } from "../../validation/messages.js";
import type { Recipe } from "../stages/smoothing.js";
import { SIGMA_PER_FWHM } from "../stages/taps.js";
import { type Span, typicalSpansOf } from "../widths/shapes.js";
import { rescaling } from "./planes.js";
import { presentBeams } from "./present.js";

/** `axes` are those that are mixed. `spans` are the kernel's, in sigmas if it `isGaussian`. */
export function beamEffectOf(
  labels: Labels,
  axes: readonly number[],
  spans: readonly Span[] = [],
  isGaussian = false,
): Pick<Recipe, "change" | "rescale"> {
  checkOneBeamAlong(labels, axes, "smoothing");
  // Without a pair of sky axes, any axis of unknown meaning may run across the sky, as a slice's offset does.
  const hasPair = axesWithRole(labels, "sky").length === 2;
  const roles = axes.map((axis) => roleOf(labels.axisInfo[axis]));
  if (!roles.some((role) => role === "sky" || (!role && !hasPair))) return {};
  const frame = skyFrameOf(labels);
  const onSky = spans.filter((span) => frame?.axes.includes(span.axes[0]));
  const kernel = frame && isGaussian ? squaresOnSky(onSky, frame) : undefined;
  if (!labels.beam) {
    if (!kernel || powerOfBeamIn(labels.unit) === 0) return {};
    const rule = `is in ${labels.unit} but has no beam, so its values cannot be taken to the new one`;
    const remedy = say`give the present beam, as in ${call("smoothTo", { beam: "60 arcsec", "from.beam": "46 arcsec" })}`;
    throw new ArgumentError("data", undefined, rule, remedy, "give it a header with BMAJ, or another unit");
  }
  if (!frame || !kernel || labels.provenance?.beam === "stale") return { change: { beam: "stale" } };
  const before = presentBeams(labels, "data", "");
  const after = before.map((beam) =>
    beamArea(beam) > 0 ? beamOfSquares(plus(squaresOf(beam), kernel, SIGMA_PER_FWHM ** -2)) : beam,
  );
  const beams = after.map(beamFromDegrees);
  const power = powerOfBeamIn(labels.unit);
  const gains = after.map((beam, plane) => (beamArea(beam) / beamArea(before[plane]) || 1) ** power);
  return {
    change: { beam: Array.isArray(labels.beam) ? beams : beams[0] },
    ...(power > 0 && { rescale: rescaling(labels, gains) }),
  };
}

/** Undefined unless the kernel is one ellipse. One in samples is taken at the image's centre. */
function squaresOnSky(spans: readonly Span[], { axes, matrix }: SkyFrame): Squares | undefined {
  const squares: Squares = [0, 0, 0];
  for (const span of spans) {
    if (span.kind === "grid" && span.shape.squares) return span.shape.squares;
    for (const own of span.kind === "grid" ? typicalSpansOf(span) : [span]) {
      if (own.kind === "tilted") return mapped(own.squares, matrix);
      if (own.ruler.positions || typeof own.width !== "number") return undefined;
      squares[2 * axes.indexOf(own.axes[0])] = own.width ** 2;
    }
  }
  return mapped(squares, matrix);
}
