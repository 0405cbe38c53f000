import { sizeOf } from "../../arrays/shape.js";
import type { FloatArray } from "../../arrays/types.js";
import { backendNamed } from "../backends/choice.js";
import { Geometry } from "../problem/geometry.js";
import { computeTile } from "../tile/compute.js";
import { Workspace } from "../tile/workspace.js";
import type { ShareMessage } from "./threads/protocol.js";
import {
  BELL,
  COMPUTED,
  countOf,
  depthOf,
  HAS_LEFT,
  IS_CLOSED,
  increment,
  LOADED,
  nextSlot,
  storedIn,
  storeOne,
  tileIn,
  wake,
} from "./threads/ring.js";
import { Results } from "./transfer/results.js";

/** A worker's part in a shared job. It ends when the job is closed, or when the collector has the results to give. */
export function serveRing(message: ShareMessage, wakeCaller: () => void): FloatArray[] | undefined {
  try {
    return work(message, wakeCaller);
  } finally {
    increment(message.ring, HAS_LEFT);
  }
}

function work(
  { plan, modules, memory, ring, collector, collects }: ShareMessage,
  wakeCaller: () => void,
): FloatArray[] | undefined {
  const geometry = new Geometry(plan);
  const backend = backendNamed(plan.backend);
  backend.adoptModules(plan, true, modules);
  const space = new Workspace(plan, backend.sharing?.open(plan, geometry, memory), depthOf(ring));
  const results = collects && new Results(plan, geometry, collects.layout, []);
  for (;;) {
    const rung = countOf(ring, BELL);
    if (countOf(ring, IS_CLOSED) > 0) return undefined;
    if (results && storeOne(collects.rings, results)) {
      if (storedIn(collects.rings) === sizeOf(plan.grid)) return results.arrays;
      wakeCaller();
    } else if (countOf(ring, LOADED) > countOf(ring, COMPUTED)) {
      const slot = nextSlot(ring, COMPUTED);
      space.useSlot(slot);
      computeTile(space, geometry.placementOf(tileIn(ring, slot)));
      increment(ring, COMPUTED);
      if (collector) wake(collector);
      else wakeCaller();
    } else Atomics.wait(ring.counters, BELL, rung);
  }
}
