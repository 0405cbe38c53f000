import { withRelaxedSimd } from "./backend/node-flag.js";
import { unlockRelaxedSimdWith } from "./backend/wasm.js";
import { nodeHost } from "./threads/node-host.js";
import { pool } from "./threads/pool.js";

pool.host = nodeHost;
unlockRelaxedSimdWith(withRelaxedSimd);

export * from "./index.js";
