import { createRequire } from "node:module";

/** Loads a dependency at its first use, synchronously. Together they would add half a second to every import. */
export const load = createRequire(import.meta.url);
