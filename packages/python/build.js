// Bundles core, io's CF labels and the bridge into the one script that the wheel holds.
import { copyFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

await build({
  entryPoints: [here("src/index.ts")],
  outfile: here("nanvolve/generated/bundle.js"),
  bundle: true,
  format: "iife",
  globalName: "nanvolve",
  platform: "browser",
  target: "es2022",
  // Only a worker is found by this address, and none is started here.
  define: { "import.meta.url": "undefined" },
  logLevel: "warning",
});
copyFileSync(here("../../LICENSE"), here("nanvolve/generated/LICENSE"));
