// The entry of a worker thread under Node.

import { workerData } from "node:worker_threads";
import { MORE_KINDS } from "./engine/run/piece-kinds.js";
import { serve } from "./engine/run/serve.js";
import type { NodeWorkerData } from "./engine/run/threads/node-host.js";
import { bulk } from "./engine/run/transfer/bulk.js";
import { nodeBulk } from "./engine/run/transfer/node-bulk.js";
import { sumTilePiece } from "./smooth/scattered/pieces.js";
import { smoothBand } from "./smooth/sphere/piece.js";

Object.assign(bulk, nodeBulk);
Object.assign(MORE_KINDS, { rings: smoothBand, nodes: sumTilePiece });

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
