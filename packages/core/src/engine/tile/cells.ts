// Repair by separable passes. The padded tile is cut into cells, and each pass takes only those that lie between a sample
// that is not zero and a doubt. Around a hole, that is a thin strip.

import { advance, rowStarts, sizeOf, stridesOf } from "../../arrays/shape.js";
import { backendNamed } from "../backends/choice.js";
import { type Address, offsetBy } from "../backends/common/address.js";
import { lineShape } from "../problem/shapes.js";
import type { Filter } from "./filters.js";
import { copyDoubts, indexOf, type Route } from "./windows.js";
import type { Workspace } from "./workspace.js";

/** A cell's sides: along a row, and along the other axes that have taps. The direct loops take eight at a time. */
const CELL_WIDTH = 16;
const CELL_HEIGHT = 8;

interface Grid {
  cell: number[];
  /** Cells along each axis, and the steps between them in a list of all. */
  counts: number[];
  steps: number[];
}

/** Sums the routes at the doubts if that costs less than `budget`, and tells whether it did. As for `sumWindows`. */
export function repairInCells(
  space: Workspace,
  filter: Filter,
  routes: Route[],
  count: number,
  budget: number,
): boolean {
  const { plan, geometry, scratch, arena } = space;
  const { shape } = plan.problem.kernel;
  // Finding the cells and clearing the buffers take a few nanoseconds for each sample.
  const overhead = 2 * routes.length * geometry.paddedSize;
  if (!plan.factors || plan.factors.underflows || geometry.width < CELL_WIDTH || budget < overhead) return false;
  const grid = space.once.get(gridOf);
  const corners = cornersByPass(space, grid, routes[routes.length - 1].source, count);
  const backend = backendNamed(plan.backend);
  const costs = corners.map(
    ({ length }, axis) => length * backend.generalLoop(lineShape(shape, axis), grid.cell, 1).cost,
  );
  if (overhead + routes.length * costs.reduce((a, b) => a + b) > budget) return false;

  const passes = filter.once.get(preparePasses);
  scratch.borrow("sums", (even) =>
    scratch.borrow("moreSums", (odd) => {
      for (const { source, target } of routes) {
        let from = source;
        passes.forEach((pass, axis) => {
          const to = axis % 2 === 0 ? even : odd;
          arena.f64.fill(0, to, to + geometry.paddedSize);
          for (const corner of corners[axis]) pass(offsetBy(from, corner), offsetBy(to, corner));
          from = to;
        });
        copyDoubts(space, from, target, count);
      }
    }),
  );
  return true;
}

function gridOf({ plan, geometry }: Workspace): Grid {
  const { shape } = plan.problem.kernel;
  const cell = shape.map((taps, axis) =>
    axis === shape.length - 1 ? CELL_WIDTH : Math.min(taps > 1 ? CELL_HEIGHT : 1, plan.tile[axis]),
  );
  const counts = geometry.padded.map((length, axis) => Math.ceil(length / cell[axis]));
  return { cell, counts, steps: stridesOf(counts) };
}

function preparePasses({ space, vectors }: Filter) {
  const { cell } = space.once.get(gridOf);
  return vectors.map((vector, axis) =>
    space.passes.direct(vector, lineShape(space.plan.problem.kernel.shape, axis), cell),
  );
}

/** For the pass along each axis, the position of each cell that it must sum. */
function cornersByPass(space: Workspace, grid: Grid, source: Address, count: number): number[][] {
  const { plan, geometry } = space;
  const { cell, counts } = grid;
  const { shape } = plan.problem.kernel;
  const reach = shape.map((taps, axis) => Math.ceil((taps - 1) / cell[axis]));
  const { filled, doubted } = markCells(space, grid, source, count);
  const needed = [doubted];
  for (let axis = shape.length - 1; axis > 0; axis--) needed.unshift(spread(needed[0], grid, axis, reach[axis], 1));
  let reached = filled;
  return needed.map((wanted, pass) => {
    reached = spread(reached, grid, pass, reach[pass], -1);
    const corners: number[] = [];
    const index = counts.map(() => 0);
    let at = 0;
    do {
      if (!(wanted[at] & reached[at++])) continue;
      // A cell that would leave the pass's outputs moves back. What it shares with the one before is right if that is needed.
      let corner = 0;
      for (let axis = 0; axis < index.length; axis++) {
        const length = axis <= pass ? plan.tile[axis] : geometry.padded[axis];
        corner += Math.min(index[axis] * cell[axis], length - cell[axis]) * geometry.strides[axis];
      }
      corners.push(corner);
    } while (advance(index, counts));
    return corners;
  });
}

/** Marks the cells that may hold a sample that is not zero, and those that hold a doubt. */
function markCells(space: Workspace, { cell, counts, steps }: Grid, source: Address, count: number) {
  const { padded, strides } = space.geometry;
  const runs = indexOf(space, source);
  const doubts = space.arena.integers(space.scratch.list("doubts"), count);
  const { i32 } = space.arena;
  const [filled, doubted] = [new Uint8Array(sizeOf(counts)), new Uint8Array(sizeOf(counts))];
  const width = padded[padded.length - 1];
  const row = padded.slice(1).fill(0);
  let next = 0;
  for (const start of rowStarts(padded, strides)) {
    let first = 0;
    for (let axis = 0; axis < row.length; axis++) first += Math.floor(row[axis] / cell[axis]) * steps[axis];
    for (let x = 0, at = first; x < width; x += CELL_WIDTH, at++)
      if (-i32[2 * runs + ((start + x) >> 2)] < start + Math.min(x + CELL_WIDTH, width)) filled[at] = 1;
    for (; next < count && doubts[next] < start + width; next++)
      doubted[first + Math.floor((doubts[next] - start) / CELL_WIDTH)] = 1;
    advance(row, padded);
  }
  return { filled, doubted };
}

/** Extends each mark over the `reach` cells after it along an axis, or with a `direction` of −1 before it. */
function spread(
  marks: Uint8Array,
  { counts, steps }: Grid,
  axis: number,
  reach: number,
  direction: 1 | -1,
): Uint8Array {
  const wider = new Uint8Array(marks.length);
  const [length, step] = [counts[axis], steps[axis]];
  for (let sheet = 0; sheet < marks.length; sheet += length * step) {
    for (let line = sheet; line < sheet + step; line++) {
      let at = direction > 0 ? line : line + (length - 1) * step;
      for (let i = 0, until = -1; i < length; i++, at += direction * step) {
        if (marks[at]) until = i + reach;
        if (i <= until) wider[at] = 1;
      }
    }
  }
  return wider;
}
