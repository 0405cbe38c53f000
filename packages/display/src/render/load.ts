import { loaderFor } from "@nanvolve/core/node-internal";

/** Loads a dependency at its first use, synchronously. Together they would add half a second to every import. */
export const load = loaderFor("@nanvolve/display", import.meta.url);
