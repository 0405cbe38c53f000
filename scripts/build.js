// Builds the libraries: one bundle for each entry point (a few files import much faster than a hundred), and declarations.
// Usage: node scripts/build.js [--no-types] [core] [io] [display] [root]
import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { inlineLibraries } from "./build-inline.js";
import { buildWasm } from "./build-wasm.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const folders = { core: "packages/core", io: "packages/io", display: "packages/display", root: "." };
const named = process.argv.slice(2).filter((word) => word in folders);
const withTypes = !process.argv.includes("--no-types");

for (const name of named.length > 0 ? named : Object.keys(folders)) {
  const folder = join(root, folders[name]);
  const entries = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).nanvolve?.entries ?? ["index"];
  if (withTypes) rmSync(join(folder, "dist"), { recursive: true, force: true });
  if (name === "core") await buildWasm();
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
    plugins: [inlineLibraries],
    logLevel: "warning",
  });
  // A workspace can be packed by itself, and the licence must travel with it.
  if (name !== "root") copyFileSync(join(root, "LICENSE"), join(folder, "dist/LICENSE"));
  if (withTypes) {
    execFileSync(process.execPath, [join(root, "node_modules/typescript/bin/tsc"), "-p", folder], { stdio: "inherit" });
  }
}
