// The padding of axes whose boundary is "ignore". It is missing, as gaps are, but edges.ts can mostly allow for it without a list.

import type { FloatArray } from "../../arrays/types.js";
import type { Address } from "../backends/common/address.js";
import { fillOutside, type Placement } from "../problem/geometry.js";
import type { Workspace } from "./workspace.js";

/** Whether the tile has such padding, and `subtractPadding` serves its kernel. */
export function leavesPadding({ plan: { problem, factors }, geometry }: Workspace, { first }: Placement): boolean {
  const { boundary, dataShape, totals } = problem;
  if (totals.hasNegative || totals.nonZero === 0 || factors?.underflows) return false;
  const isPadded = (axis: number) => first[axis] < 0 || first[axis] + geometry.padded[axis] > dataShape[axis];
  return boundary.some((rule, axis) => rule === "ignore" && isPadded(axis));
}

/** Puts a `mark` in that padding. */
export function markIgnoredPadding(space: Workspace, { first }: Placement, values: FloatArray, mark: number): void {
  const { boundary, dataShape } = space.plan.problem;
  boundary.forEach((rule, axis) => {
    const from = -first[axis];
    if (rule === "ignore") fillOutside(values, space.geometry.padded, axis, from, from + dataShape[axis], mark);
  });
}

/** Appends the positions of that padding to a list that has `listed` entries, and gives its new length. */
export function listPadding(
  { arena, geometry, plan }: Workspace,
  { first }: Placement,
  list: Address,
  listed: number,
): number {
  const { boundary, dataShape } = plan.problem;
  const { padded, strides } = geometry;
  const { i32 } = arena;
  const last = boundary.lastIndexOf("ignore");
  let next = 2 * list + listed;
  const append = (from: number, to: number) => {
    for (let position = from; position < to; position++) i32[next++] = position;
  };
  const visit = (axis: number, start: number) => {
    const within = (index: number) => Math.max(0, Math.min(padded[axis], index - first[axis]));
    const isIgnored = boundary[axis] === "ignore";
    const from = isIgnored ? within(0) : 0;
    const to = isIgnored ? within(dataShape[axis]) : padded[axis];
    append(start, start + from * strides[axis]);
    for (let index = from; axis < last && index < to; index++) visit(axis + 1, start + index * strides[axis]);
    append(start + to * strides[axis], start + padded[axis] * strides[axis]);
  };
  if (last >= 0) visit(0, 0);
  return next - 2 * list;
}
