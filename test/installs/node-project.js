// nanvolve as a dependency of a user's own Node project, whose files are those in project/.
import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { npm, run } from "../../scripts/setup/commands.js";
import { root } from "../../scripts/setup/paths.js";
import { installInNewProject, outsideEnvironment } from "./tools.js";

/** Runs `npm pack` on one of the checkout's packages, and returns the tarball's path. */
export function pack(packageFolder, scratch) {
  const destination = mkdtempSync(join(scratch, "pack-"));
  npm(["pack", "--silent", "--pack-destination", destination], { cwd: join(root, packageFolder) });
  return join(destination, readdirSync(destination)[0]);
}

export function checkNodeProject(folder, spec) {
  installInNewProject(folder, [spec]);
  cpSync(join(root, "test/installs/project"), folder, { recursive: true });
  cpSync(join(root, "notebooks/data"), join(folder, "data"), { recursive: true });
  const node = (...args) => run(process.execPath, args, { cwd: folder, env: outsideEnvironment() });

  // A native binary inside the package would tie the tarball to the platform that packed it.
  const shipped = readdirSync(join(folder, "node_modules/nanvolve"), { recursive: true });
  assert.deepEqual(
    shipped.filter((path) => path.endsWith(".node")),
    [],
  );

  node("by-import.mjs");
  node("by-require.cjs");

  // Through NetCDF and Zarr, whose libraries are loaded only now.
  const nanvolve = (line) =>
    npm(["exec", "--no", "--", "nanvolve", ...line.split(" ")], { cwd: folder, env: outsideEnvironment() });
  nanvolve("smooth data/parkes-1904-66.fits --beam 30arcmin --out wide.nc --plot wide.png");
  nanvolve("smooth wide.nc --box 3 --out wider.zarr");
  nanvolve("info wider.zarr");

  // The kernel's own TypeScript 5.0 ignores `exports`, and the checkout's follows it.
  const flags = ["--noEmit", "--strict", "--target", "es2022", "--types", "node", "typed.mts"];
  const fromProject = createRequire(join(folder, "node_modules/tslab/"));
  node(fromProject.resolve("@tslab/typescript-for-tslab/lib/tsc.js"), ...flags, "--moduleResolution", "node");
  node(join(root, "node_modules/typescript/bin/tsc"), ...flags, "--module", "nodenext");
}
