// A tile under a box, whose packed rows are summed as they came.

import type { BoxTile } from "../backends/common/passes.js";
import { fillOutside, type Placement } from "../problem/geometry.js";
import { storeColumns } from "./samples.js";
import { inputIn } from "./slot.js";
import type { Workspace } from "./workspace.js";

export function computeBoxes(space: Workspace, place: Placement): void {
  const { plan, geometry, arena } = space;
  const { boundary, dataShape, isFloat32 } = plan.problem;
  const { left, packed } = place.columns;
  const sum = space.once.get(prepare);
  const columns = storeColumns(space, place);
  const rows = inputIn(space.slot, plan, geometry, place, 0);
  const last = dataShape.length - 1;
  const shape = [...geometry.padded.slice(0, last), packed];
  boundary.forEach((rule, axis) => {
    const from = -place.first[axis] - (axis === last ? left : 0);
    if (rule === "ignore") fillOutside(rows, shape, axis, from, from + dataShape[axis], Number.NaN);
  });
  space.onPath?.("box");
  space.outputs.forEach((output, index) => {
    sum(rows, index > 0 ? inputIn(space.slot, plan, geometry, place, index) : undefined, output, left, packed, columns);
    if (isFloat32) arena.routines.narrow(output, geometry.outputSize);
  });
}

const prepare = ({ passes }: Workspace) => passes.boxTile?.() as BoxTile;
