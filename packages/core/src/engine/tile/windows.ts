// Direct sums at the outputs that are in doubt, which are in the list "doubts".

import type { Address } from "../backends/common/address.js";
import type { Filter } from "./filters.js";
import type { Workspace } from "./workspace.js";

export interface Route {
  source: Address;
  target: Address;
}

/** Sums one source, or two at no more cost. The first must be zero wherever the last is. */
export function sumWindows(space: Workspace, filter: Filter, routes: Route[], count: number, isAdded = false): void {
  const [first, second = first] = routes;
  const taps = filter.once.get(storeWithMargins);
  space.arena.routines.sumWindows(
    first.source,
    second.source,
    first.target,
    second.target,
    isAdded,
    indexOf(space, second.source),
    space.scratch.list("doubts"),
    count,
    taps,
    ...space.kernelRows,
  );
}

/** Indexes the zeros of a padded tile, as `indexRuns` does. The index lasts until the next one is made. */
export function indexOf(space: Workspace, address: Address): Address {
  const index = space.scratch.list("runs");
  space.arena.routines.indexRuns(address, space.geometry.paddedSize, index);
  return index;
}

function storeWithMargins({ space: { arena, plan }, taps }: Filter): Address {
  const { shape } = plan.problem.kernel;
  const width = shape[shape.length - 1];
  const length = (taps.length / width) * (width + 8);
  const address = arena.allocate(length);
  const stored = arena.doubles(address, length).fill(0);
  for (let row = 0; row * width < taps.length; row++)
    stored.set(taps.subarray(row * width, (row + 1) * width), row * (width + 8) + 8);
  return address;
}

export function copyDoubts({ arena, scratch }: Workspace, from: Address, to: Address, count: number): void {
  const list = scratch.list("doubts");
  const { f64, i32 } = arena;
  for (let i = 0; i < count; i++) f64[to + i32[2 * list + i]] = f64[from + i32[2 * list + i]];
}
