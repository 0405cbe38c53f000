// npm runs this before it packs the checkout, and when it installs nanvolve from git.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { main } from "./setup/commands.js";
import { buildLibraries, installNpmPackages } from "./setup/javascript.js";
import { root } from "./setup/paths.js";

await main(() => {
  // True only for `npm pack` in a fresh clone. Otherwise npm is itself installing, and must not be run again.
  if (!existsSync(join(root, "node_modules"))) installNpmPackages();
  buildLibraries();
});
