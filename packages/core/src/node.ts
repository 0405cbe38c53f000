import { unlockRelaxedSimdWith } from "./engine/backends/wasm/runtime/build.js";
import { addressSpace } from "./engine/backends/wasm/runtime/memory.js";
import { withRelaxedSimd } from "./engine/backends/wasm/runtime/node-flag.js";
import { isLimited, memoriesWithinLimit } from "./engine/backends/wasm/runtime/node-limit.js";
import { nodeHost } from "./engine/run/threads/node-host.js";
import { pool } from "./engine/run/threads/pool.js";
import { bulk } from "./engine/run/transfer/bulk.js";
import { nodeBulk } from "./engine/run/transfer/node-bulk.js";

pool.host = nodeHost;
Object.assign(addressSpace, { memories: memoriesWithinLimit, isLimited });
Object.assign(bulk, nodeBulk);
unlockRelaxedSimdWith(withRelaxedSimd);

export * from "./index.js";
