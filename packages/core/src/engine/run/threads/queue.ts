// How many tiles a worker is given in increment.

import { queueDepth } from "../../plan/cost.js";
import type { Plan } from "../../plan/plan.js";
import type { PoolWorker } from "./pool.js";

/** The worker that should get the next of the `waiting` tiles, unless all have enough. */
export function leastLoaded<Queue>(
  queues: ReadonlyMap<PoolWorker, Queue>,
  lengthOf: (queue: Queue) => number,
  plan: Plan,
  waiting: number,
): PoolWorker | undefined {
  let chosen: PoolWorker | undefined;
  // Near the end, a long queue would leave the other threads with nothing to do.
  let fewest = Math.min(queueDepth(plan.tileCost), Math.ceil(waiting / (queues.size + 1)));
  for (const [worker, queue] of queues) {
    const length = lengthOf(queue);
    if (worker.isReady && length < fewest) [chosen, fewest] = [worker, length];
  }
  return chosen;
}
