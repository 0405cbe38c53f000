import { createRequire } from "node:module";

/** Where this code lies. A bundler that makes CommonJS leaves `import.meta` empty. */
const here = import.meta.url ?? __filename;

/** Loads a module when it is first needed, so that importing stays quick. */
export const load = createRequire(here);
