// gaps: "barrier": the Gaussian as diffusion, which no gap lets through.

import { sizeOf } from "../../arrays/shape.js";
import { defaultBackend } from "../../engine/backends/choice.js";
import { globeOf } from "../../grids/globe.js";
import type { Labels } from "../../labels/types.js";
import { ArgumentError } from "../../validation/errors.js";
import { call, option, say, type Words } from "../../validation/messages.js";
import { checkBoundary } from "../grid-kinds.js";
import type { Settings } from "../options/settings.js";
import { flat, gapsOf, resultTypeOf, type Stage, WHOLE_AXIS } from "../stages/stage.js";
import type { Profile } from "../stages/taps.js";
import type { GridSpan, LineSpan, Span } from "../widths/spans.js";
import { coefficientsOf, Diffusion, fastestRate } from "./diffusion.js";
import { cellsAt, evenAxis, type Grid, type GridAxis, sphereGrid } from "./grid.js";
import { Planes } from "./planes.js";

/** What the sum of polynomials may leave out, as a share of the data. */
const TOLERANCE = { float64: 1e-13, float32: 1e-8 };
/** This is a sigma of some 20,000 samples along one axis. Past it, round-off would spoil the sum. */
const FASTEST_RATE = 1e9;
/** Five doubles for each cell must fit WebAssembly's memory. */
const MOST_CELLS = 80_000_000;

const KEEP = say`use ${option("gaps", "keep")}`;

const refusal = (fault: string, ...remedies: Words[]) =>
  new ArgumentError("gaps", "barrier", `is "barrier", which ${fault}`, ...(remedies.length > 0 ? remedies : [KEEP]));

/** `spans` must not be empty. */
export function barrierStage(labels: Labels, profile: Profile, spans: readonly Span[], settings: Settings): Stage {
  checkSettings(profile, settings);
  const lines: GridAxis[] = [];
  let sphere: Grid | undefined;
  for (const span of spans) {
    if (span.kind === "tilted") throw refusal("diffuses along the axes, but this Gaussian is tilted on the grid");
    if (span.kind === "grid") sphere = onSphere(labels, span, settings);
    else lines.push(alongLine(labels, span, settings));
  }
  const grid: Grid = { ...sphere, axes: [...lines.sort((a, b) => a.axis - b.axis), ...(sphere?.axes ?? [])] };
  // A grid with no two cells side by side has nothing to do, but the polynomials need a scale.
  const rate = Math.max(fastestRate(grid), 1e-100);
  if (!(rate <= FASTEST_RATE))
    throw refusal(
      "cannot diffuse over a width of tens of thousands of cells",
      "check the width's unit",
      say`${call("rebin")} first`,
    );
  const coefficients = {
    float64: coefficientsOf(rate, TOLERANCE.float64),
    float32: coefficientsOf(rate, TOLERANCE.float32),
  };

  return {
    axes: grid.axes.map(({ axis }) => axis),
    // Each step reaches one cell further.
    halo: () =>
      grid.axes.map(({ cellOf, wraps }) => (cellOf ? WHOLE_AXIS : { samples: coefficients.float64.length - 1, wraps })),
    run(block, _, { onProgress }) {
      const { shape } = block.values;
      const Type = resultTypeOf(block.values);
      const part = { ...grid, axes: grid.axes.map((own) => within(own, shape[own.axis])) };
      const lengths = part.axes.map(({ cells }, own) => (own === part.axes.length - 1 ? cells + 3 : cells));
      if (sizeOf(lengths) > MOST_CELLS)
        throw refusal(
          `takes planes of up to ${MOST_CELLS} cells`,
          say`use ${call("smoothFile")}`,
          say`${call("rebin")} first`,
        );
      const [values, gaps] = [flat(block.values), gapsOf(block)];
      const data = new Type(sizeOf(shape)).fill(Number.NaN);
      const loops = defaultBackend().surfaceLoops();
      const diffusion = new Diffusion(loops, part);
      const planes = new Planes(part, diffusion, shape);
      const { length } = planes.starts;
      const every = Math.ceil(length / 100);
      planes.starts.forEach((start, plane) => {
        const report = (share: number) => plane % every === 0 && onProgress?.((plane + share) / length);
        planes.load(start, values, gaps);
        diffusion.run(rate, Type === Float32Array ? coefficients.float32 : coefficients.float64, report);
        planes.store(start, data, gaps);
        if (plane < length - 1) report(1);
      });
      loops.close();
      onProgress?.(1);
      return { data, shape: [...shape] };
    },
  };
}

/** An axis as a block of this length holds it. A part of a circle has two ends. */
function within(axis: GridAxis, length: number): GridAxis {
  return axis.cellOf || length === axis.cells ? axis : { ...axis, cells: length, wraps: false };
}

function checkSettings(profile: Profile, { has, clip, coverage, minCoverage }: Settings): void {
  if (profile === "box")
    throw refusal("needs a Gaussian, not a box", say`pass ${option("fwhm")} or ${option("sigma")}`);
  const clashes = { weights: has.weights, clip: clip !== undefined, coverage, minCoverage: minCoverage > 0 };
  const [clash] = Object.entries(clashes).find(([, isGiven]) => isGiven) ?? [];
  if (clash)
    throw new ArgumentError(clash, undefined, say`cannot go with ${option("gaps", "barrier")}`, "leave it out", KEEP);
}

function alongLine(
  { shape, axisInfo }: Labels,
  { axes: [axis], ruler, width }: LineSpan,
  settings: Settings,
): GridAxis {
  const { name } = axisInfo[axis];
  const rule = settings.boundary[axis];
  if (typeof width !== "number") throw refusal(`needs one width in samples, but it varies along ${name}`);
  const cells = ruler.positions && ruler.isOnGrid ? cellsAt(ruler.positions) : undefined;
  if (ruler.positions && !cells)
    throw refusal(`needs an even grid, but ${name} is uneven or repeats`, "give the width in samples", KEEP);
  // Reflecting at an edge is the same as letting nothing past it.
  if (rule !== "ignore" && rule !== "reflect" && rule !== "wrap") {
    const fault = say`is "${rule}", but with ${option("gaps", "barrier")} nothing flows past an edge`;
    throw new ArgumentError("boundary", rule, fault, 'use "ignore"', '"wrap"');
  }
  return { ...evenAxis(axis, shape[axis], width, rule === "wrap"), ...cells };
}

function onSphere(labels: Labels, { surface: { axes, grid }, shape }: GridSpan, settings: Settings): Grid {
  const width = Math.sqrt(shape.squares?.[0] ?? 0);
  const globe = globeOf(labels, axes);
  const [latitude, longitude] = axes.map((axis) => labels.axisInfo[axis].name);
  checkBoundary(grid, settings);
  if (globe.meridians.step === undefined) throw refusal(`needs evenly spaced longitudes, but ${longitude} is uneven`);
  if (globe.latitudes.some((value, row) => value === globe.latitudes[row - 1]))
    throw refusal(`needs one row for each latitude, but ${latitude} repeats`);
  return sphereGrid(globe, axes, labels.shape[axes[0]], width);
}
