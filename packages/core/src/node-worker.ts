// The entry of a worker thread under Node.
import { workerData } from "node:worker_threads";
import { bulk } from "./backend/bulk.js";
import { nodeBulk } from "./backend/node-bulk.js";
import type { NodeWorkerData } from "./threads/node-host.js";
import { serve } from "./threads/serve.js";

Object.assign(bulk, nodeBulk);

const { port, bell, posted }: NodeWorkerData = workerData;

function ring(): void {
  Atomics.add(bell, 0, 1);
  Atomics.notify(bell, 0);
}

port.on(
  "message",
  serve((message, transfer) => {
    port.postMessage(message, transfer);
    Atomics.add(posted, 0, 1);
    ring();
  }, ring),
);
