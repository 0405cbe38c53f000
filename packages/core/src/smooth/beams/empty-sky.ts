// Values per beam are fluxes of sources, and a mean of the valid samples would mirror a source across an edge. So past the
// array's edge, and in blanks that are wider than the beam, the sky is empty. Smaller gaps are interpolated.

import type { View } from "../../arrays/input.js";
import { advance, positionOf, sizeOf, stridesOf } from "../../arrays/shape.js";
import type { FloatArray } from "../../arrays/types.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import type { Boundary } from "../../engine/problem/options.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import { newResult } from "../../engine/run/transfer/results.js";
import { type BeamInDegrees, beamInDegrees, powerOfBeamIn } from "../../labels/beam.js";
import { mapped, squaresOf } from "../../labels/ellipses.js";
import { inverse, skyFrameOf } from "../../labels/projection.js";
import type { Labels } from "../../labels/types.js";
import type { Settings } from "../options/settings.js";
import type { SmoothOptions } from "../options/table.js";
import { finish, flat, type Stage, type StageOptions, viewOf, workingBytesOf } from "../stages/stage.js";
import { withGapsAsNan } from "../statistics/window.js";
import { planeNumbering, planesOf } from "./present.js";
import { bridgeGaps, fillGaps, type Gaps, gapsIn } from "./small-gaps.js";

export interface EmptySky {
  axes: [y: number, x: number];
  /** For the one beam or for each plane's, its FWHM in pixels along y and along x. */
  widths: [number, number][];
}

/** Undefined where the plain mean is wanted. `beams` are the present ones, if they are not the data's own. */
export function emptySkyOf(
  labels: Labels,
  mixed: readonly number[],
  options: SmoothOptions,
  beams?: BeamInDegrees[],
): EmptySky | undefined {
  // A boundary says what lies outside, and the other options ask for a level or a trend, which is no flux.
  const { boundary, clip, order, derivative, gaps, period, align, statistic = "mean" } = options;
  if (boundary !== undefined || clip || order || derivative || period || statistic !== "mean") return undefined;
  if (gaps === "barrier" || align === "trailing") return undefined;
  const frame = (beams || labels.beam) && powerOfBeamIn(labels.unit) === 1 ? skyFrameOf(labels) : undefined;
  if (!frame?.axes.some((axis) => mixed.includes(axis))) return undefined;
  const present = beams ?? [labels.beam ?? []].flat().map((beam) => beamInDegrees(beam, "data.beam"));
  const widths = present.map((beam): [number, number] => {
    const [yy, , xx] = mapped(squaresOf(beam), inverse(frame.matrix));
    return [Math.sqrt(yy), Math.sqrt(xx)];
  });
  return { axes: frame.axes, widths };
}

/** A kernel that reaches further is not padded with zeros, which would be most of the work. */
const MOST_PADDING = 1000;

/** `build` gives the mean under some settings. */
export function onEmptySky(
  labels: Labels,
  sky: EmptySky | undefined,
  settings: Settings,
  build: (settings: Settings) => Stage,
): Stage {
  const mean = build(settings);
  if (!sky) return mean;
  const paddedBy = (padding: Boundary) =>
    build({
      ...settings,
      has: { ...settings.has, weights: false },
      boundary: settings.boundary.map((rule, axis) => (sky.axes.includes(axis) && rule === "ignore" ? padding : rule)),
    });
  const isOnSky = mean.axes.every((axis) => sky.axes.includes(axis));
  const isVast =
    sky.widths.length === 1 && mean.halo().some(({ samples }) => samples > MOST_PADDING && samples < Infinity);
  const sum = isOnSky && !isVast && !settings.has.weights ? paddedBy("fill") : undefined;
  const acrossPlanes = isOnSky ? undefined : paddedBy("extend");
  // Gaps are bridged only along the axes that are smoothed.
  const longest = sky.widths.map((pair) =>
    pair.map((width, own) => (mean.axes.includes(sky.axes[own]) ? Math.floor(width + 1e-6) : 0)),
  );
  const margins = [0, 1].map((own) => longest.reduce((most, pair) => Math.max(most, pair[own]), 0));

  /** The gaps of each plane that has any, and the longest that are bridged there. */
  const gapsByPlane = (block: Inputs, first: readonly number[]): PlaneGaps[] => {
    const { shape } = block.values;
    const samples = flat(withGapsAsNan(block));
    const [planes, strides, numberOf] = [planesOf(labels, shape), stridesOf(shape), planeNumbering(labels, first)];
    const plane = { shape: sky.axes.map((axis) => shape[axis]), strides: sky.axes.map((axis) => strides[axis]) };
    const index = shape.map(() => 0);
    const found: PlaneGaps[] = [];
    do {
      const gaps = gapsIn(samples, { ...plane, start: positionOf(index, strides) });
      if (gaps.runs.length > 0) found.push({ gaps, longest: longest[numberOf(index)] ?? longest[0] });
    } while (advance(index, planes));
    return found;
  };

  return {
    ...mean,
    edges: "empty sky past edges and in wide blanks",
    halo: () =>
      mean
        .halo()
        .map((halo, own) => ({ ...halo, samples: halo.samples + (margins[sky.axes.indexOf(mean.axes[own])] ?? 0) })),
    workingBytes: (shape) => (sum ? 33 : 49) * sizeOf(shape) + workingBytesOf(mean, shape),
    run(block, first, options) {
      const { preserveNan, minCoverage, coverage, threads } = options;
      const plain: StageOptions = { preserveNan: false, minCoverage: 0, coverage: false, threads };
      const planes = gapsByPlane(block, first);
      const needsCoverage = coverage || minCoverage > 0 || (planes.length > 0 && !preserveNan);
      if (!sum) {
        const result = mean.run(block, first, options);
        const coverageOf = (stage: Stage, values: View) =>
          stage.run({ values }, first, { ...plain, coverage: true }).coverage?.data as FloatArray;
        const shares = coverageOf(mean, bridged(block.values, planes, Number.NaN, false));
        // The ends of a spectrum and its blank channels are no empty sky, so what they take from the kernel is given back.
        const whole = acrossPlanes && coverageOf(acrossPlanes, blankPlanesOf(block.values.shape, planes));
        return dimmed(result, whole ? shares.map((share, i) => share / whole[i]) : shares);
      }
      const inputs: Inputs = { values: bridged(block.values, planes, 0, true) };
      if (block.variance) inputs.variance = bridged(block.variance, planes, 0, false);
      const result = sum.run(inputs, first, { ...options, ...plain });
      for (const part of preserveNan ? [result, result.variance] : [])
        if (part) for (const { gaps } of planes) fillGaps(part.data, gaps, Number.NaN);
      if (!needsCoverage) return result;
      const { data: means, coverage: shares } = mean.run({ values: block.values, mask: block.mask }, first, {
        ...plain,
        coverage: true,
      });
      // Deep in a blank, where the kernel reaches no sample, nothing is known.
      for (const data of [result.data, result.variance?.data])
        if (data) for (let i = 0; i < data.length; i++) if (Number.isNaN(means[i])) data[i] = Number.NaN;
      return finish({ ...result, coverage: shares }, block, { ...options, preserveNan: false });
    },
  };
}

interface PlaneGaps {
  gaps: Gaps;
  longest: number[];
}

/** The samples with their small gaps bridged, and `blank` in the rest. */
function bridged(view: View, planes: PlaneGaps[], blank: number, isCurved: boolean): View {
  if (planes.length === 0) return view;
  const samples = flat(view);
  const data =
    samples.buffer === view.data.buffer ? newResult(samples.length, samples instanceof Float32Array) : samples;
  if (data !== samples) data.set(samples);
  for (const { gaps, longest } of planes) {
    fillGaps(data, gaps, blank);
    bridgeGaps(data, gaps, longest, isCurved);
  }
  return viewOf({ data, shape: view.shape });
}

/** NaN in the planes that have no sample, and 0 in all others. */
function blankPlanesOf(shape: number[], planes: PlaneGaps[]): View {
  const data = new Float64Array(sizeOf(shape));
  for (const { gaps } of planes) {
    const count = gaps.runs.reduce((sum, column, i) => sum + [0, -column, column][i % 3], 0);
    if (count === sizeOf(gaps.shape)) fillGaps(data, gaps, Number.NaN);
  }
  return viewOf({ data, shape });
}

/** A mean of the samples, times the share of the kernel that lies on them, is the sum over a sky that is empty elsewhere. */
function dimmed(result: ConvolveResult, shares: FloatArray): ConvolveResult {
  const { data, variance } = result;
  for (let i = 0; i < data.length; i++) data[i] *= shares[i];
  if (variance) for (let i = 0; i < data.length; i++) variance.data[i] *= shares[i] ** 2;
  return result;
}
