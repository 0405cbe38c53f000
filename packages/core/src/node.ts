import { bulk } from "./backend/bulk.js";
import { nodeBulk } from "./backend/node-bulk.js";
import { withRelaxedSimd } from "./backend/node-flag.js";
import { unlockRelaxedSimdWith } from "./backend/wasm.js";
import { nodeHost } from "./threads/node-host.js";
import { pool } from "./threads/pool.js";

pool.host = nodeHost;
Object.assign(bulk, nodeBulk);
unlockRelaxedSimdWith(withRelaxedSimd);

export * from "./index.js";
