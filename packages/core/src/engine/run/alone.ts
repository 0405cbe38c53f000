// A call that takes no other thread. Preparing a workspace takes longer than a small call's sums, so the last few are kept.

import { sizeOf } from "../../arrays/shape.js";
import type { Plan } from "../plan/plan.js";
import type { ConvolveResult, Request } from "../problem/request.js";
import { Workspace } from "../tile/workspace.js";
import { computeLocally } from "./transfer/local.js";
import { Transfer } from "./transfer/transfer.js";

/** Before another workspace is made, the older ones are given up until they are fewer than this, and have these bytes. */
const MOST_KEPT = 4;
const MOST_KEPT_BYTES = 2 ** 24;
/** A larger workspace is not kept at all. */
const LARGEST_KEPT = 96 * 2 ** 20;

/** One that is in use is not among them, so neither a nested call nor an interrupted one can spoil it. */
const kept: Workspace[] = [];

export function runAlone(request: Request, plan: Plan): ConvolveResult {
  const space = workspaceFor(plan);
  const transfer = new Transfer(request, space.plan, space.geometry);
  const tiles = sizeOf(plan.grid);
  for (let tile = 0; tile < tiles; tile++) {
    computeLocally(transfer, space, tile);
    request.onProgress?.((tile + 1) / tiles);
  }
  if (bytesOf(space) <= LARGEST_KEPT) kept.push(space);
  return transfer.result();
}

const bytesOf = ({ arena }: Workspace) => arena.f64.byteLength;

function workspaceFor(plan: Plan): Workspace {
  // Plans of one origin share their grid, and differ only in what the data has decided.
  const index = kept.findIndex((space) => space.plan.grid === plan.grid && space.plan.joint === plan.joint);
  if (index >= 0) {
    const [space] = kept.splice(index, 1);
    space.plan.typical = plan.typical;
    return space;
  }
  giveUpWorkspaces(MOST_KEPT - 1);
  return new Workspace({ ...plan });
}

/** Returns their arenas to the pool, where other work finds them. */
export function giveUpWorkspaces(most = MOST_KEPT): void {
  while (kept.length > most || kept.reduce((sum, space) => sum + bytesOf(space), 0) > MOST_KEPT_BYTES)
    kept.shift()?.close();
}
