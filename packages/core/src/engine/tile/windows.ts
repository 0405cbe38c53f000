// Direct sums at the outputs that are in doubt, which are in the list "doubts".

import { backendNamed } from "../backends/choice.js";
import type { Address } from "../backends/common/address.js";
import type { Plan } from "../plan/plan.js";
import type { Filter } from "./filters.js";
import type { Workspace } from "./workspace.js";

export interface Route {
  source: Address;
  target: Address;
}

/** A tap of a window that is summed directly, beside one that is scattered; and looking at one of its rows, in nanoseconds. */
const WINDOW_TAP = 0.6;
const WINDOW_ROW = 0.15;

/** Nanoseconds for one window, if this share of its samples is not zero. */
export function windowCost({ backend, problem: { kernel } }: Plan, share: number): number {
  const rows = kernel.data.length / kernel.shape[kernel.shape.length - 1];
  return WINDOW_ROW * rows + share * WINDOW_TAP * backendNamed(backend).scatterCost(kernel.shape);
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

/** Adds to every sum what a source gives, one sample at a time. */
export function scatterSamples(space: Workspace, filter: Filter, source: Address, target: Address): void {
  const { arena, geometry, kernelRows } = space;
  const [taps, one] = filter.once.get(storeForScattering);
  const runs = indexOf(space, source);
  const { f64, i32 } = arena;
  for (let at = 0; at < geometry.paddedSize; at = Math.max(at + 1, -i32[2 * runs + (at >> 2)])) {
    if (f64[source + at] === 0) continue;
    i32[2 * one] = at;
    arena.routines.scatterTaps(target, geometry.span, one, 1, f64[source + at], taps, ...kernelRows, false);
  }
}

const storeForScattering = ({ space: { arena }, taps }: Filter) => [
  arena.storeDoubles(taps),
  arena.allocateIntegers(1),
];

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
