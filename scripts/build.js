// Builds the libraries: one bundle for each entry point (a few files import much faster than a hundred), and declarations.
// Usage: node scripts/build.js [--no-types] [--source-maps] [core] [io] [display] [root]
import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildWasm } from "./build-wasm.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const folders = { core: "packages/core", io: "packages/io", display: "packages/display", root: "." };
const named = process.argv.slice(2).filter((word) => word in folders);
const withTypes = !process.argv.includes("--no-types");

/** Empties `dist`, but for the declarations if they are not to be made again. */
function clear(dist) {
  if (withTypes) rmSync(dist, { recursive: true, force: true });
  if (!existsSync(dist)) return;
  for (const file of readdirSync(dist, { recursive: true })) if (/\.c?js(\.map)?$/.test(file)) rmSync(join(dist, file));
}

// Declarations may now lag behind the bundles, so the next set-up must not skip its build.
if (!withTypes) rmSync(join(root, ".cache/setup/libraries"), { force: true });

for (const name of named.length > 0 ? named : Object.keys(folders)) {
  const folder = join(root, folders[name]);
  const entries = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).nanvolve?.entries ?? ["index"];
  clear(join(folder, "dist"));
  await buildWasm(name);
  await build({
    absWorkingDir: folder,
    entryPoints: entries.map((entry) => `src/${entry}.ts`),
    outdir: "dist",
    outbase: "src",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "neutral",
    target: "es2022",
    packages: "external",
    // Such a file loads libraries at first use, by a `require` that must stay as it is.
    loader: { ".cjs": "copy" },
    sourcemap: process.argv.includes("--source-maps"),
    logLevel: "warning",
  });
  // A workspace can be packed by itself, and the licence must travel with it.
  if (name !== "root") copyFileSync(join(root, "LICENSE"), join(folder, "dist/LICENSE"));
  if (withTypes) {
    execFileSync(process.execPath, [join(root, "node_modules/typescript/bin/tsc"), "-p", folder], { stdio: "inherit" });
  }
}
