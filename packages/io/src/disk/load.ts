import { loaderFor } from "@nanvolve/core/node-internal";

/** Loads a module when it is first needed, so that importing stays quick. */
export const load = loaderFor("@nanvolve/io", import.meta.url);
