// Takes a sky image, or each plane of a stack, from its own beam to another.

import { outerProduct } from "../../arrays/outer-product.js";
import { tiltedTaps } from "../../kernels/tilted-taps.js";
import { describeAxes } from "../../labels/axes.js";
import {
  type BeamInDegrees,
  beamArea,
  beamFromDegrees,
  beamInDegrees,
  describeBeam,
  powerOfBeamIn,
} from "../../labels/beam.js";
import {
  beamOfSquares,
  kernelBetween,
  mapped,
  ROUNDING,
  type Squares,
  squaresOf,
  times,
} from "../../labels/ellipses.js";
import { inverse, type SkyFrame, skyFrameOf } from "../../labels/projection.js";
import type { Beam, Labels } from "../../labels/types.js";
import { conversionFactor, convert, formatUnit, parseUnit, powerIn, quantityOf } from "../../labels/units.js";
import { ArgumentError, describe, warn } from "../../validation/errors.js";
import { call, literal, option, say, type Words } from "../../validation/messages.js";
import { optionsIn } from "../../validation/option-table.js";
import { checkOptions } from "../../validation/options.js";
import { type Settings, settingsOf } from "../options/settings.js";
import type { SmoothToOptions } from "../options/table.js";
import { MEAN_OPTIONS } from "../options/table.js";
import { convolutionStage } from "../stages/convolution.js";
import type { Recipe } from "../stages/smoothing.js";
import type { Stage } from "../stages/stage.js";
import { radiusOf, SIGMA_PER_FWHM, tapsOf } from "../stages/taps.js";
import { listedAxes } from "../widths/axes.js";
import { meaningOfSpans } from "../widths/meaning.js";
import { ellipseSpans, type Span, spansOn } from "../widths/shapes.js";
import { checkMeasurable, unusedStep } from "../widths/spans.js";
import { type Surface, surfaceOf } from "../widths/surface.js";
import { smallestAround } from "./common.js";
import { emptySkyOf, onEmptySky } from "./empty-sky.js";
import { planeByPlane, rescaling } from "./planes.js";
import { checkOneForEachPlane, presentBeams } from "./present.js";
import { perSolidAngle } from "./solid-angle.js";

/** The stage for a Gaussian with these sigmas, as `smooth` makes it. */
export type GaussianStage = (spans: Span[], axes: number[], settings: Settings) => Stage;

export function toBeam(labels: Labels, options: SmoothToOptions, gaussianStage: GaussianStage): [Recipe, Settings] {
  const frame = frameFor(labels, options);
  const { axes } = frame;
  const settings = settingsOf(labels, options, options.axes === undefined ? axes : listedAxes(labels, options.axes));
  const restored = options.from || options.beam === "common" ? undefined : restoredUnit(labels);
  const beams = restored ? [{ major: 0, minor: 0, angle: 0 }] : beamsFor(labels, options.from?.beam);
  const known = beams.filter((beam) => restored || beamArea(beam) > 0);
  const target =
    options.beam === "common" ? beamOfSquares(smallestAround(known.map(squaresOf))) : parseBeam(options.beam, "beam");
  const toPixels = inverse(frame.matrix);
  const surface = surfaceOf(labels) as Surface;
  checkMeasurable(surface, "beam", options.beam);
  const ellipses = beams.map((beam): Squares => {
    const onSky = known.includes(beam) ? kernelBetween(squaresOf(beam), squaresOf(target)) : ([0, 0, 0] as Squares);
    if (!onSky) throw tooFine(options.beam, target, known);
    return times(onSky, SIGMA_PER_FWHM ** 2);
  });
  const kernels = ellipses.map((squares) => upright(mapped(squares, toPixels)));
  const varying = ellipses.map((squares) => spansOn(surface, { squares }).filter(({ kind }) => kind === "grid"));
  const isOneKernel = varying.flat().length === 0;
  if (known.length < beams.length)
    warn("blank-planes", `${beams.length - known.length} of the ${beams.length} planes have no beam, and become NaN`);
  const [[a, b], [c, d]] = frame.matrix;
  const gains = restored
    ? [beamArea(target) / Math.abs(a * d - b * c)]
    : beams.map((beam) =>
        beamArea(beam) === 0 ? Number.NaN : (beamArea(target) / beamArea(beam)) ** powerOfBeamIn(labels.unit),
      );

  // A gain in the taps costs nothing, where a pass over the result would add a quarter to the time.
  const isInTaps = isOneKernel && settings.gaps !== "barrier" && kernels.every(isSmall);
  const stageUnder = (settled: Settings) =>
    planeByPlane(labels, axes, beams.length, (plane) =>
      isInTaps
        ? scaledStage(kernels[plane], gains[plane] || 1, axes, settled)
        : gaussianStage(varying[plane].length > 0 ? varying[plane] : ellipseSpans(axes, kernels[plane]), axes, settled),
    );
  const widest = kernels.reduce((most, own) => (own[0] + own[2] > most[0] + most[2] ? own : most));
  const sky = emptySkyOf({ ...labels, unit: restored ?? labels.unit }, axes, optionsIn(options, MEAN_OPTIONS), beams);
  const stage = onEmptySky(labels, sky, settings, stageUnder);
  const recipe: Recipe = {
    stage: restored && !isOneKernel ? perSolidAngle(stage, surface) : stage,
    rescale: rescaling(labels, isInTaps ? gains.map((gain) => gain / gain) : gains),
    kernel: inWords(known, target, mapped(times(widest, SIGMA_PER_FWHM ** -2), frame.matrix), gains),
    widths: meaningOfSpans(labels, ellipseSpans(axes, times(widest, SIGMA_PER_FWHM ** -2))),
    beams: options.from?.beam === undefined ? undefined : beams.map(beamFromDegrees),
    change: { beam: beamFromDegrees(target), unit: restored },
  };
  return [recipe, settings];
}

/** A map of fluxes in each pixel that has no beam is a model, such as CLEAN's. This is its unit once it is seen through one. */
function restoredUnit({ unit, beam }: Labels): string | undefined {
  if ([beam ?? []].flat().some((own) => beamArea(beamInDegrees(own)) > 0) || powerIn(unit, "pixel") !== -1)
    return undefined;
  const { factor, terms } = parseUnit(unit);
  if (!terms.some(({ symbol, power }) => power === 1 && conversionFactor(symbol, "Jy"))) return undefined;
  return formatUnit({
    factor,
    terms: terms.map((term) => (powerIn(term.symbol, "pixel") ? { ...term, symbol: "beam" } : term)),
  });
}

function frameFor(labels: Labels, { beam, axes, step }: SmoothToOptions): SkyFrame {
  const frame = skyFrameOf(labels);
  if (!frame) {
    const rule = `needs an image with a scale on the sky, but the axes are ${describeAxes(labels)}`;
    throw new ArgumentError(
      "beam",
      beam,
      rule,
      "give the header CTYPE and CDELT",
      say`use ${call("smooth")} with a width in samples`,
    );
  }
  if (step !== undefined) throw unusedStep(step);
  const named = axes === undefined ? frame.axes : listedAxes(labels, axes);
  if (named.length === 2 && frame.axes.every((axis) => named.includes(axis))) return frame;
  throw new ArgumentError("axes", axes, `is ${describe(axes)}, but a beam lies along both sky axes; leave it out`);
}

function beamsFor(labels: Labels, given: unknown): BeamInDegrees[] {
  const remedy = say`pass the present one, as in ${option("from.beam", "46 arcsec")}`;
  if (Array.isArray(given)) checkOneForEachPlane(labels, given, "from.beam");
  const beams =
    given === undefined
      ? presentBeams(labels, "data", remedy)
      : [given].flat().map((own) => parseBeam(own, "from.beam"));
  if (beams.some((beam) => beamArea(beam) > 0)) return beams;
  throw new ArgumentError("data", labels.beam, "has a beam of no size", remedy);
}

function parseBeam(given: unknown, name: string): BeamInDegrees {
  const refuse = (rule: Words) => new ArgumentError(name, given, say`is ${describe(given)}, ${rule}`);
  const quantity = typeof given === "string" ? quantityOf(given) : undefined;
  const width = (quantity && convert(quantity, "deg")) ?? 0;
  if (width > 0 && Number.isFinite(width)) return { major: width, minor: width, angle: 0 };
  if (typeof given !== "object" || given === null || Array.isArray(given))
    throw refuse(
      say`but must be an angle such as "60 arcsec"${name === "beam" ? ', "common"' : ""} or an ellipse such as ${literal({ major: "60 arcsec", minor: "40 arcsec", angle: 30 })}`,
    );
  checkOptions(name, given, ["major", "minor", "angle"]);
  const beam = beamInDegrees(given as Beam, name);
  if (beam.minor > beam.major) throw refuse("whose minor is wider than its major; swap them, and turn the angle by 90");
  if (beam.minor === 0) throw refuse("whose minor is 0; give it a width");
  return beam;
}

function tooFine(given: unknown, target: BeamInDegrees, beams: BeamInDegrees[]): ArgumentError {
  const widest = beams.reduce((most, beam) =>
    Math.max(beam.major, beam.minor) > Math.max(most.major, most.minor) ? beam : most,
  );
  const arcsec = (width: number) => `${Number((3600 * width).toPrecision(6))} arcsec`;
  const { major, minor, angle } = beamOfSquares(smallestAround([target, ...beams].map(squaresOf)));
  const nearest =
    target.major === target.minor || major === minor
      ? arcsec(Math.max(widest.major, widest.minor, target.major))
      : { major: arcsec(major), minor: arcsec(minor), angle: Number(angle.toFixed(5)) };
  const own = beams.length > 1 ? `beams, which reach ${describeBeam(widest)}` : `beam of ${describeBeam(widest)}`;
  const rule = `is ${describeBeam(target)}, which is finer than the data's ${own}`;
  const smallest = beams.length > 1 ? say`, and ${option("beam", "common")} is the smallest` : "";
  return new ArgumentError("beam", given, rule, say`the nearest that works is ${option("beam", nearest)}${smallest}`);
}

/** A tilt within the rounding of a beam is dropped, since an upright kernel separates and is several times as fast. */
function upright([yy, xy, xx]: Squares): Squares {
  if (Math.abs(xy) > ROUNDING * Math.max(yy, xx)) return [yy, xy, xx];
  const kept = (square: number) => (square > ROUNDING ** 2 * Math.max(yy, xx) ? square : 0);
  return [kept(yy), 0, kept(xx)];
}

/** Past this many taps, an upright kernel is better not multiplied out. */
const MOST_TAPS = 2 ** 22;

const isSmall = ([yy, , xx]: Squares) =>
  4 * radiusOf("gaussian", Math.sqrt(yy)) * radiusOf("gaussian", Math.sqrt(xx)) <= MOST_TAPS;

function scaledStage(squares: Squares, gain: number, axes: [number, number], { boundary, has }: Settings): Stage {
  const lineOf = (square: number) => {
    const data = tapsOf("gaussian", Math.sqrt(square));
    return { data, shape: [data.length] };
  };
  const { data, shape } =
    squares[1] === 0 ? outerProduct([lineOf(squares[0]), lineOf(squares[2])]) : tiltedTaps(squares, has.weights);
  return convolutionStage({ data: data.map((tap) => gain * tap), shape }, axes, boundary);
}

function inWords(beams: BeamInDegrees[], target: BeamInDegrees, kernel: Squares, gains: number[]): string {
  const isOne = beams.length === 1;
  const from =
    beamArea(beams[0]) === 0 ? "a model, restored" : isOne ? `beam ${describeBeam(beams[0])}` : `${beams.length} beams`;
  const factor = gains.length === 1 ? Number(gains[0].toPrecision(6)) : "the ratio of beam areas";
  const scaling = gains.some((gain) => gain > 1) ? `; values scaled by ${factor}` : "";
  const words = `${from} to ${describeBeam(target)}, by a Gaussian of FWHM ${isOne ? "" : "up to "}${describeBeam(beamOfSquares(kernel))}`;
  // A history in ASCII comes back from any file as it was written.
  return words.replaceAll("×", "x").replaceAll("°", " deg") + scaling;
}
