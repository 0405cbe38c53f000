// A kernel's shape on a surface, and the spans that it comes to there.
import type { Grid } from "../../grids/grid.js";
import { isRound, mapped, type Squares } from "../../labels/ellipses.js";
import { inverse, type LocalMatrix } from "../../labels/projection.js";
import { evenRuler, type Ruler } from "./ruler.js";
import { pixelSizesOf, type Surface } from "./surface.js";

/** In the surface's unit. A box of one width has both forms: it is a square where it can keep to the axes, and otherwise a disc. */
export interface Shape {
  /** An ellipse's squared widths, north and east. */
  squares?: Squares;
  /** Widths along the axes of y and of x. */
  lengths?: [y: number, x: number];
}

/** Along one axis. The width is in the ruler's positions: one number, or one for each output. */
export interface LineSpan {
  kind: "line";
  axes: [number];
  ruler: Ruler;
  width: number | Float64Array;
  /** Whether the user counted samples, whatever their coordinates. */
  isInSamples?: boolean;
}

/** An ellipse that is tilted on an even grid: its squared widths [yy, xy, xx], in samples. */
export interface TiltedSpan {
  kind: "tilted";
  axes: [y: number, x: number];
  squares: [number, number, number];
}

/** A distance on a grid whose cells differ, so that no one kernel in samples serves. Its shape is in degrees of a great circle. */
export interface GridSpan {
  kind: "grid";
  /** Those of the surface's axes that it runs along. */
  axes: number[];
  surface: Surface & { grid: Grid };
  shape: Shape;
}

export type Span = LineSpan | TiltedSpan | GridSpan;

/** North may turn this many degrees over a grid that keeps one kernel. */
const MOST_TURN = 1;

/** One kernel in samples where that is true enough everywhere, and otherwise a span that follows the grid. */
export function spansOn(surface: Surface, shape: Shape): Span[] {
  const { grid, survey, matrix } = surface;
  const flat = spansInCells(surface.axes, shape, matrix);
  if (!grid || flat.length === 0 || keepsOneKernel(grid, survey, shape)) return flat;
  const axes = surface.axes.filter((_, own) => shape.lengths?.[own] !== 0);
  return [{ kind: "grid", axes, surface: { ...surface, grid }, shape }];
}

function keepsOneKernel({ tolerance = -1 }: Grid, survey: Surface["survey"], { squares, lengths }: Shape): boolean {
  if (!survey || survey.stretch > tolerance) return false;
  return survey.turn <= MOST_TURN || Boolean(lengths) || isRound(squares as Squares);
}

/** The shape on cells that all have this matrix. */
export function spansInCells(
  axes: [number, number],
  { squares, lengths }: Shape,
  matrix: LocalMatrix,
): (LineSpan | TiltedSpan)[] {
  if (!lengths) return ellipseSpans(axes, mapped(squares as Squares, inverse(matrix)));
  const sizes = pixelSizesOf(matrix);
  return lengths.flatMap((length, own) => (length > 0 ? evenSpan(axes[own], length / sizes[own]) : []));
}

/** Those at a grid's centre. */
export const typicalSpansOf = ({ surface, shape }: GridSpan) => spansInCells(surface.axes, shape, surface.matrix);

/** An ellipse in pixels, as two lines if it is upright. */
export function ellipseSpans(axes: [number, number], squares: Squares): (LineSpan | TiltedSpan)[] {
  const [yy, xy, xx] = squares;
  if (Math.abs(xy) > 1e-6 * Math.max(yy, xx)) return [{ kind: "tilted", axes, squares }];
  return [yy, xx].flatMap((square, own) => (square > 1e-20 ? evenSpan(axes[own], Math.sqrt(square)) : []));
}

export function evenSpan(axis: number, width: number | Float64Array): LineSpan {
  return { kind: "line", axes: [axis], ruler: evenRuler(1), width };
}
