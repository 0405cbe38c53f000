import { sizeOf } from "../arrays/shape.js";
import type { FloatArray } from "../arrays/types.js";
import { Arena } from "../backend/arena.js";
import { computeTile } from "../tile/compute.js";
import { Geometry } from "../tile/geometry.js";
import { Results } from "../tile/results.js";
import { Workspace } from "../tile/workspace.js";
import {
  advance,
  BELL,
  COMPUTED,
  countOf,
  depthOf,
  HAS_LEFT,
  IS_CLOSED,
  LOADED,
  nextParcel,
  ring,
  storedIn,
  storeOne,
  tileIn,
} from "./lane.js";
import { adoptModules } from "./modules.js";
import type { ShareMessage } from "./protocol.js";

/** A worker's part in a shared job. It ends when the job is closed, or when the keeper has the results to give. */
export function serveLane(message: ShareMessage, wakeCaller: () => void): FloatArray[] | undefined {
  try {
    adoptModules(message.plan, message.modules);
    return work(message, wakeCaller);
  } finally {
    advance(message.lane, HAS_LEFT);
  }
}

function work({ plan, memory, lane, keeper, keeps }: ShareMessage, wakeCaller: () => void): FloatArray[] | undefined {
  const geometry = new Geometry(plan);
  const space = new Workspace(plan, geometry, Arena.shared(memory), depthOf(lane));
  const results = keeps && new Results(plan, geometry, keeps.layout, []);
  for (;;) {
    const rung = countOf(lane, BELL);
    if (countOf(lane, IS_CLOSED) > 0) return undefined;
    if (results && storeOne(keeps.lanes, results)) {
      if (storedIn(keeps.lanes) === sizeOf(plan.grid)) return results.arrays;
      wakeCaller();
    } else if (countOf(lane, LOADED) > countOf(lane, COMPUTED)) {
      const parcel = nextParcel(lane, COMPUTED);
      space.turnTo(parcel);
      computeTile(space, geometry.placeOf(tileIn(lane, parcel)));
      advance(lane, COMPUTED);
      if (keeper) ring(keeper);
      else wakeCaller();
    } else Atomics.wait(lane.board, BELL, rung);
  }
}
