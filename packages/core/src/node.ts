import { nodeHost } from "./threads/node-host.js";
import { pool } from "./threads/pool.js";

pool.host = nodeHost;

export * from "./index.js";
