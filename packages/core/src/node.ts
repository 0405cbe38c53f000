import { unlockRelaxedSimdWith } from "./engine/backends/wasm/runtime/build.js";
import { withRelaxedSimd } from "./engine/backends/wasm/runtime/node-flag.js";
import { nodeHost } from "./engine/run/threads/node-host.js";
import { pool } from "./engine/run/threads/pool.js";
import { bulk } from "./engine/run/transfer/bulk.js";
import { nodeBulk } from "./engine/run/transfer/node-bulk.js";

pool.host = nodeHost;
Object.assign(bulk, nodeBulk);
unlockRelaxedSimdWith(withRelaxedSimd);

export * from "./index.js";
