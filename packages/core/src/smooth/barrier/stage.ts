// gaps: "barrier": the Gaussian as diffusion, which no gap lets through.

import { sizeOf } from "../../arrays/shape.js";
import { directionOf } from "../../arrays/spacing/order.js";
import { defaultBackend } from "../../engine/backends/choice.js";
import { cellsIn } from "../../grids/cells.js";
import { globeOf } from "../../grids/globe.js";
import type { Box } from "../../grids/grid.js";
import { closesAlong } from "../../grids/survey.js";
import { continuous } from "../../labels/cells.js";
import type { Squares } from "../../labels/ellipses.js";
import type { Labels } from "../../labels/types.js";
import { ArgumentError } from "../../validation/errors.js";
import { option, say } from "../../validation/messages.js";
import type { Settings } from "../options/settings.js";
import { checkBoundary, halosOf } from "../scattered/edges.js";
import { widthsOf } from "../scattered/kernel.js";
import { flat, gapsOf, resultTypeOf, type Stage, WHOLE_AXIS } from "../stages/stage.js";
import type { Profile } from "../stages/taps.js";
import type { GridSpan, LineSpan, Span, TiltedSpan } from "../widths/shapes.js";
import { coefficientsOf, Diffusion, fastestRate } from "./diffusion.js";
import { cellsAt, evenAxis, type Grid, type GridAxis, sphereGrid } from "./grid.js";
import { checkCells, checkRate, KEEP, refusal } from "./limits.js";
import { flatNetwork, networkOn } from "./network.js";
import { networkStage } from "./network-stage.js";
import { Planes } from "./planes.js";

/** What the sum of polynomials may leave out, as a share of the data. */
const TOLERANCE = { float64: 1e-13, float32: 1e-8 };

/** Diffusion carries under 1e-10 of a spike past this many sigma. */
const FAR = 7;

/** `spans` must not be empty. */
export function barrierStage(labels: Labels, profile: Profile, spans: readonly Span[], settings: Settings): Stage {
  checkSettings(profile, settings);
  const skewed = spans.find((span) => span.kind === "tilted" || (span.kind === "grid" && !isEvenGlobe(labels, span)));
  if (skewed && skewed.kind !== "line") return throughNetwork(labels, skewed, spans, settings);
  const lines = spans.flatMap((span) => (span.kind === "line" ? alongLine(labels, span, settings) : []));
  const [sphere] = spans.flatMap((span) => (span.kind === "grid" ? onSphere(labels, span, settings) : []));
  const grid: Grid = { ...sphere, axes: [...lines.sort((a, b) => a.axis - b.axis), ...(sphere?.axes ?? [])] };
  // A grid with no two cells side by side has nothing to do, but the polynomials need a scale.
  const rate = Math.max(fastestRate(grid), 1e-100);
  checkRate(rate);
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
      checkCells(sizeOf(lengths));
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
  if (typeof width !== "number") throw refusal(`needs one width in samples, but it varies along ${name}`);
  const cells = ruler.positions && ruler.isOnGrid ? cellsAt(ruler.positions) : undefined;
  if (ruler.positions && !cells)
    throw refusal(`needs an even grid, but ${name} is uneven or repeats`, "give the width in samples", KEEP);
  return { ...evenAxis(axis, shape[axis], width, wrapsAlong(axis, settings)), ...cells };
}

/** Reflecting at an edge is the same as letting nothing past it. */
function wrapsAlong(axis: number, { boundary }: Settings): boolean {
  const rule = boundary[axis];
  if (rule === "ignore" || rule === "reflect" || rule === "wrap") return rule === "wrap";
  const fault = say`is "${rule}", but with ${option("gaps", "barrier")} nothing flows past an edge`;
  throw new ArgumentError("boundary", rule, fault, 'use "ignore"', '"wrap"');
}

const isEvenGlobe = (labels: Labels, { surface }: GridSpan) =>
  surface.kind === "globe" && globeOf(labels, surface.axes).meridians.step !== undefined;

function throughNetwork(
  labels: Labels,
  span: GridSpan | TiltedSpan,
  spans: readonly Span[],
  settings: Settings,
): Stage {
  if (spans.length > 1)
    throw refusal(
      "takes no other axis beside cells that differ or are skewed",
      "smooth along that axis in a call of its own",
      KEEP,
    );
  if (span.kind === "tilted") {
    const { axes, squares } = span;
    const wraps = axes.map((axis) => wrapsAlong(axis, settings));
    const networkIn = ({ shape }: Box) =>
      flatNetwork(
        shape,
        squares,
        wraps.map((own, i) => own && shape[i] === labels.shape[axes[i]]),
      );
    return networkStage(axes, networkIn, () =>
      [squares[0], squares[2]].map((square, own) => ({
        samples: Math.ceil(FAR * Math.sqrt(square)) + 8,
        wraps: wraps[own],
      })),
    );
  }
  const {
    surface: { grid },
    shape,
  } = span;
  const wraps = grid.axes.map(
    (axis, own) => wrapsAlong(axis, settings) && grid.tolerance !== undefined && !closesAlong(grid, own),
  );
  if (grid.tolerance === undefined)
    checkBoundary(grid, {
      ...settings,
      boundary: settings.boundary.map((rule) => (rule === "reflect" ? "ignore" : rule)),
    });
  const unordered =
    grid.kind === "globe"
      ? grid.axes.find((axis) => directionOf(continuous(labels.coords[axis], labels.axisInfo[axis])) === 0)
      : undefined;
  if (unordered !== undefined)
    throw refusal(
      `needs uneven longitudes and their latitudes in order, but ${labels.axisInfo[unordered].name} is not`,
    );
  const reach = FAR * Math.max(...(shape.lengths ?? widthsOf(shape.squares as Squares)));
  return networkStage(
    grid.axes,
    (box) => networkOn(cellsIn(grid, box), shape, wraps),
    () => halosOf(grid, reach).map((halo, own) => (wraps[own] ? WHOLE_AXIS : halo)),
  );
}

function onSphere(labels: Labels, { surface: { axes, grid }, shape }: GridSpan, settings: Settings): Grid {
  const width = Math.sqrt(shape.squares?.[0] ?? 0);
  const globe = globeOf(labels, axes);
  const latitude = labels.axisInfo[axes[0]].name;
  checkBoundary(grid, settings);
  if (globe.latitudes.some((value, row) => value === globe.latitudes[row - 1]))
    throw refusal(`needs one row for each latitude, but ${latitude} repeats`);
  return sphereGrid(globe, axes, labels.shape[axes[0]], width);
}
